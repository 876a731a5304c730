#pragma once

#include <optional>

#include "replayer/listing/value_writer.h"
#include "replayer/playback/replay.h"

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
