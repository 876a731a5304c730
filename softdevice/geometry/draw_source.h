// The arguments of draws, and the buffers that they may be in, which are read when the command runs.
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

// The arguments of one draw, whichever command it comes from.
struct DrawCall {
  enum Kind : uint8_t { kVertices, kIndexed, kMesh, kMeshNv, kClusters };

  // From the structure that the indirect form of its command reads.
  static DrawCall read(Kind kind, std::span<const uint8_t> bytes, uint64_t offset) {
    if (kind == kIndexed) return {kind, readOrZero<DrawRange>(bytes, offset)};
    if (kind == kVertices) {
      const auto [count, instances, first, firstInstance] = readOrZero<VkDrawIndirectCommand>(bytes, offset);
      return {kind, {count, instances, first, 0, firstInstance}};
    }
    if (kind != kMeshNv) return {.kind = kind, .grid = readOrZero<GroupCount>(bytes, offset)};
    const auto [count, first] = readOrZero<VkDrawMeshTasksIndirectCommandNV>(bytes, offset);
    return {kind, {.first = first}, {count, 1, 1}};
  }

  static size_t sizeOf(Kind kind) {
    constexpr size_t kWords[] = {4, 5, 3, 2, 3};
    return kWords[kind] * sizeof(uint32_t);
  }

  bool isMesh() const { return kind == kMesh || kind == kMeshNv; }

  Kind kind = kVertices;
  DrawRange range;
  GroupCount grid = {};
  uint32_t drawIndex = 0;
};

struct IndirectDraws {
  void forEach(const std::function<void(const DrawCall&)>& visit) const {
    const uint32_t count = countBytes ? std::min(readOrZero<uint32_t>(*countBytes, 0), maxCount) : maxCount;
    for (uint64_t i = 0; i < count && i * stride < arguments.size(); ++i) {
      DrawCall call = DrawCall::read(kind, arguments, i * stride);
      call.drawIndex = i;
      visit(call);
    }
  }

  DrawCall::Kind kind = DrawCall::kVertices;
  std::span<const uint8_t> arguments;
  uint32_t stride = 0;
  uint32_t maxCount = 0;
  std::optional<std::span<const uint8_t>> countBytes;
};

}  // namespace vkreel::soft
