#pragma once

#include <map>
#include <optional>
#include <span>
#include <unordered_map>

#include "format/wire/byte_buffer.h"
#include "generated/vulkan.h"

namespace vkreel::playback {

// Between the device addresses that buffers had at capture and those that they have now.
class AddressMap {
 public:
  // Returns whether the buffer is new to the map.
  bool add(VkBuffer buffer, uint64_t captured, uint64_t size, uint64_t replayed);
  void remove(VkBuffer buffer);
  bool contains(VkBuffer buffer) const { return byBuffer_.contains(buffer); }
  // Whether any buffer has had another address than at capture.
  bool hasMoved() const { return hasMoved_; }

  // An address just past a buffer's end counts as the buffer's, if no other holds it.
  std::optional<uint64_t> translate(uint64_t captured) const { return forward_.find(captured); }

  // Translates what looks like an address: eight bytes, at a multiple of four, that point into a buffer that has
  // moved. `accept(offset, captured, replayed)` is asked before each one is changed. Returns whether any was.
  template <class Accept>
  bool translateIn(std::span<uint8_t> bytes, Accept accept) const {
    return hasMoved_ && forward_.replaceIn(bytes, accept);
  }
  // The other way, for bytes that start at a multiple of four in a buffer of the replay.
  bool restoreIn(std::span<uint8_t> bytes) const {
    return hasMoved_ && backward_.replaceIn(bytes, [](auto...) { return true; });
  }

 private:
  struct Range {
    uint64_t size;
    uint64_t target;
  };
  using Ranges = std::multimap<uint64_t, Range>;

  struct Direction {
    Ranges::iterator add(uint64_t source, const Range& range);
    std::optional<uint64_t> find(uint64_t source) const;

    template <class Accept>
    bool replaceIn(std::span<uint8_t> bytes, Accept accept) const {
      bool hasChanged = false;
      for (size_t at = 0; at + 8 <= bytes.size(); at += 4) {
        const auto value = load<uint64_t>(&bytes[at]);
        if (value < lowest || value > highest) continue;
        const uint64_t moved = find(value).value_or(value);
        if (moved == value || !accept(at, value, moved)) continue;
        store(&bytes[at], moved);
        hasChanged = true;
        at += 4;
      }
      return hasChanged;
    }

    Ranges ranges;  // buffers may overlap
    uint64_t longest = 0;
    uint64_t lowest = UINT64_MAX;
    uint64_t highest = 0;
  };

  Direction forward_;
  Direction backward_;
  std::unordered_map<VkBuffer, std::pair<Ranges::iterator, Ranges::iterator>> byBuffer_;
  bool hasMoved_ = false;
};

}  // namespace vkreel::playback
