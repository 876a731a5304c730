// Cuts frames out of a trace, behind a snapshot of all that was alive before them.
#pragma once

#include "replayer/playback/replay.h"

namespace vkreel {

// The options give the frames to keep, and the device that replays the earlier ones. If `firstCall` is not 0, the
// snapshot also takes in the first frame's calls before that one. `output` is replaced only by a whole trace.
// Throws Error.
void cutTrace(const std::string& input, const std::string& output, const ReplayOptions& options,
              uint64_t firstCall = 0);

}  // namespace vkreel
