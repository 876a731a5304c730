#pragma once

#include <map>
#include <optional>
#include <span>
#include <unordered_map>

#include "format/wire/byte_buffer.h"
#include "generated/vulkan.h"

namespace vkreel::playback {

// From the device addresses that buffers had at capture to those that they have now.
class AddressMap {
 public:
  // Returns whether the buffer is new to the map.
  bool add(VkBuffer buffer, uint64_t captured, uint64_t size, uint64_t replayed);
  void remove(VkBuffer buffer);

  // An address just past a buffer's end counts as the buffer's, if no other holds it.
  std::optional<uint64_t> translate(uint64_t captured) const;

  // Translates what looks like an address: eight bytes, at a multiple of four, that point into a buffer that has
  // moved. `accept(offset, captured, replayed)` is asked before each one is changed. Returns whether any was.
  template <class Accept>
  bool translateIn(std::span<uint8_t> bytes, Accept accept) const {
    bool hasChanged = false;
    for (size_t at = 0; hasMoved_ && at + 8 <= bytes.size(); at += 4) {
      const auto value = load<uint64_t>(&bytes[at]);
      if (value < lowest_ || value > highest_) continue;
      const uint64_t moved = translate(value).value_or(value);
      if (moved == value || !accept(at, value, moved)) continue;
      store(&bytes[at], moved);
      hasChanged = true;
      at += 4;
    }
    return hasChanged;
  }

 private:
  struct Range {
    uint64_t size;
    uint64_t replayed;
  };
  using Ranges = std::multimap<uint64_t, Range>;

  Ranges ranges_;  // buffers may overlap
  std::unordered_map<VkBuffer, Ranges::iterator> byBuffer_;
  uint64_t longest_ = 0;
  uint64_t lowest_ = UINT64_MAX;
  uint64_t highest_ = 0;
  bool hasMoved_ = false;
};

}  // namespace vkreel::playback
