#include "format/frame_range.h"

#include <algorithm>

#include "format/error.h"
#include "format/numbers.h"

namespace vkreel {

FrameRange FrameRange::parse(std::string_view text) {
  const std::string problem = "\"" + std::string(text) + "\" is not a range of frames: ";
  const auto number = [&](std::string_view digits) {
    const std::optional<uint64_t> value = parseWhole<uint64_t>(digits);
    if (!value) throw Error(problem + "write A-B, A or A-");
    if (*value == 0) throw Error(problem + "frames count from 1");
    return *value;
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

FrameRange FrameRange::within(uint64_t firstHeld, uint64_t lastHeld) const {
  return {std::max(first, firstHeld), std::min(last, lastHeld)};
}

std::string FrameRange::text() const {
  if (last < first) return "no frames";
  if (last == first) return "frame " + std::to_string(first);
  return "frames " + std::to_string(first) + (last == kOpen ? " onwards" : " to " + std::to_string(last));
}

void FrameRange::checkAgainst(uint64_t firstHeld, uint64_t lastHeld) const {
  const uint64_t highest = last == kOpen ? first : last;
  if (isEverything() || (first >= firstHeld && highest <= lastHeld)) return;
  const std::string held = firstHeld == 1 ? countText(lastHeld, "frame") : FrameRange{firstHeld, lastHeld}.text();
  throw Error("there is no frame " + std::to_string(first < firstHeld ? first : highest) + ": the trace has " + held);
}

}  // namespace vkreel
