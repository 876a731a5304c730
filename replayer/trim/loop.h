#pragma once

#include "replayer/playback/replay.h"

namespace vkreel {

// Like replay(). If several rounds would each need earlier frames, those are played once, into a snapshot in a
// temporary file. If that cannot be made, or would lack something, it warns, and each round plays them.
ReplayResult replayFromSnapshot(const std::string& tracePath, const ReplayOptions& options);

}  // namespace vkreel
