// Which frames a comparison covers. A trace that was cut from a run has only some of that run's numbers.
#pragma once

#include "format/container/trace_reader.h"
#include "replayer/diff/diff.h"

namespace vkreel::diff {

struct FramePairing {
  Both<FrameRange> frames;  // closed and not empty; the first of one goes with the first of the other
  std::string note;         // if that is not what a user would assume
};

// Both throw Error if the range that was asked for names other frames than there are.
FramePairing pairFrames(const Options& options, const TraceReader& first, const TraceReader& second);
FrameRange framesToCompare(const std::string& trace, FrameRange wanted);

}  // namespace vkreel::diff
