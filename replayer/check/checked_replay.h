// A replay on the software device, which holds all that it executes against the rules. docs/check.md lists them.
#pragma once

#include "replayer/check/findings.h"
#include "replayer/playback/replay.h"

namespace vkreel::checking {

struct CheckResult {
  Findings findings;
  uint64_t frames = 0;     // of the range, that were checked to their end
  uint64_t lastFrame = 0;  // that was played to its end
  uint64_t draws = 0;
  std::string failure;  // why the replay stopped early, if it did
};

// Throws Error if the trace cannot be opened, lacks the frames, or there is no software device.
CheckResult checkTrace(const std::string& tracePath, ReplayOptions options);

}  // namespace vkreel::checking
