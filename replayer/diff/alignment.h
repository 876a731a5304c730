// Pairs the commands of two frames by what they are, since handles, addresses and numbers mean nothing across runs.
#pragma once

#include "replayer/diff/side.h"

namespace vkreel::diff {

// A draw, a dispatch, a transfer, or the start or end of a pass, on one side or on both.
struct Step {
  bool has(size_t side) const { return nodes[side] != observer::kNone; }

  Both<uint32_t> nodes = {observer::kNone, observer::kNone};
  // A side that lacks the step stays where the one before it ended.
  Both<analysis::Instant> before;
  Both<analysis::Instant> after;
  uint32_t twin = observer::kNone;  // the node of the other side that is the same command in another place
};

// The last step is empty, and stands for the end of the frames. It moves the devices' memory.
std::vector<Step> alignFrames(Sides& sides, Both<uint32_t> devices);

}  // namespace vkreel::diff
