#pragma once

#include <optional>

#include "format/container/file.h"

namespace vkreel::layer {

// Keeps this process's number of frames where `vkreel capture` finds it after a kill. Without one it does nothing.
class FrameCount {
 public:
  explicit FrameCount(const std::string& traceList);

  void set(uint64_t frames);

 private:
  File file_;
  std::optional<uint64_t> place_;
};

}  // namespace vkreel::layer
