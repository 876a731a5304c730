#pragma once

#include <cstdint>
#include <string_view>

namespace vkreel {

// Frames `first` to `last`, both included. Frames count from 1.
struct FrameRange {
  static constexpr uint64_t kOpen = UINT64_MAX;

  uint64_t first = 1;
  uint64_t last = kOpen;

  // Reads "A-B", "A" or "A-". Throws Error for anything else.
  static FrameRange parse(std::string_view text);

  bool contains(uint64_t frame) const { return frame >= first && frame <= last; }
  // Throws Error, giving the count, if the range names a frame that a trace of `frames` frames does not have.
  void checkAgainst(uint64_t frames) const;
};

}  // namespace vkreel
