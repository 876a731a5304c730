#pragma once

#include <optional>

#include "replayer/playback/replay.h"
#include "replayer/text/value_writer.h"

namespace vkreel {

struct TrimOptions {
  std::string input;
  std::string output;
  std::string device = "soft";
  FrameRange frames;
  std::optional<FrameRange> draws;
};

int runTrim(const TrimOptions& options, Notation notation);

}  // namespace vkreel
