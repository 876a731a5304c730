// Where a process's trace and screenshots go.
#pragma once

#include <optional>
#include <string>

#include "format/container/file.h"
#include "format/frame_range.h"

namespace vkreel::layer {

// What the environment asks for. It is read when the first instance is made, and the paths are made absolute, because
// programs change their working folder.
struct OutputRequest {
  std::string trace;
  std::string traceList;
  bool overwrites = false;
  std::string screenshotFolder;
  FrameRange screenshotFrames;
  std::optional<FrameRange> frames;
  bool waitsForTriggers = false;

  static OutputRequest fromEnvironment();
};

struct Output {
  File file;
  std::string path;
  std::string screenshotFolder;  // empty for none

  // Creates the requested trace or, if that exists, NAME-2.vkreel and so on. Throws Error.
  static Output claim(const OutputRequest& request);
};

std::string programName();

}  // namespace vkreel::layer
