#include "format/frame_range.h"

#include <charconv>

#include "format/error.h"

namespace vkreel {

FrameRange FrameRange::parse(std::string_view text) {
  const std::string problem = "\"" + std::string(text) + "\" is not a range of frames: ";
  const auto number = [&](std::string_view digits) {
    uint64_t value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc() || end != digits.data() + digits.size()) throw Error(problem + "write A-B, A or A-");
    if (value == 0) throw Error(problem + "frames count from 1");
    return value;
  };
  const size_t dash = text.find('-');
  FrameRange range{number(text.substr(0, dash))};
  if (dash == std::string_view::npos) {
    range.last = range.first;
  } else if (dash + 1 < text.size()) {
    range.last = number(text.substr(dash + 1));
  }
  if (range.last < range.first) throw Error(problem + "it ends before it starts");
  return range;
}

void FrameRange::checkAgainst(uint64_t frames) const {
  if (last == kOpen && first == 1) return;
  const uint64_t highest = last == kOpen ? first : last;
  if (highest > frames) {
    throw Error("there is no frame " + std::to_string(highest) + ": the trace has " + std::to_string(frames) +
                (frames == 1 ? " frame" : " frames"));
  }
}

}  // namespace vkreel
