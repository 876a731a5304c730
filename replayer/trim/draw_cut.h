// Cuts some draws of one frame out of a trace, behind a snapshot of what they read.
#pragma once

#include "replayer/playback/replay.h"

namespace vkreel {

struct KeptDraws {
  std::vector<uint64_t> numbers;   // that the new trace's draws had in the old one
  std::vector<std::string> notes;  // where the result is not simply what was asked for
};

// The options give the frame. The Vulkan loader must offer the software device and no layers. `output` is replaced only
// by a whole trace. Throws Error.
KeptDraws cutDraws(const std::string& input, const std::string& output, const ReplayOptions& options, FrameRange draws);

}  // namespace vkreel
