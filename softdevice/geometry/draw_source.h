// Draws whose arguments are in a buffer, which is read when the command runs.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "softdevice/geometry/draw.h"

namespace vkreel::soft {

template <class T>
T readOrZero(std::span<const uint8_t> bytes, uint64_t offset) {
  T value = {};
  if (offset + sizeof value <= bytes.size()) std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

struct IndirectDraws {
  // Gives each draw with its DrawIndex.
  void forEach(const std::function<void(const DrawRange&, uint32_t)>& visit) const {
    const uint32_t count = countBytes ? std::min(readOrZero<uint32_t>(*countBytes, 0), maxCount) : maxCount;
    for (uint64_t i = 0; i < count && i * stride < arguments.size(); ++i) {
      if (isIndexed) {
        const auto draw = readOrZero<VkDrawIndexedIndirectCommand>(arguments, i * stride);
        visit({draw.indexCount, draw.instanceCount, draw.firstIndex, draw.vertexOffset, draw.firstInstance}, i);
      } else {
        const auto draw = readOrZero<VkDrawIndirectCommand>(arguments, i * stride);
        visit({draw.vertexCount, draw.instanceCount, draw.firstVertex, 0, draw.firstInstance}, i);
      }
    }
  }

  bool isIndexed = false;
  std::span<const uint8_t> arguments;
  uint32_t stride = 0;
  uint32_t maxCount = 0;
  std::optional<std::span<const uint8_t>> countBytes;
};

}  // namespace vkreel::soft
