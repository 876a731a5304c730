#pragma once

#include <cstdint>
#include <string>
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
  bool isEverything() const { return first == 1 && last == kOpen; }
  uint64_t count() const { return last < first ? 0 : last - first + 1; }
  // The frames that are also among those. If there are none, it ends before it starts.
  FrameRange within(uint64_t firstHeld, uint64_t lastHeld) const;
  // As in "frame 60", "frames 60 to 62" or "no frames".
  std::string text() const;
  // Throws Error, saying which frames the trace has, if the range names another.
  void checkAgainst(uint64_t firstHeld, uint64_t lastHeld) const;
};

}  // namespace vkreel
