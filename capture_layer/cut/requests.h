// Asking a waiting layer for a capture.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace vkreel::layer {

struct CutOutcome {
  std::string path;  // of a finished file; empty if there is none
  uint64_t firstFrame = 0;
  uint64_t frames = 0;  // fewer than were asked for, if the program ended first
  std::string error;    // why there is no file
};

struct CutRequest {
  uint64_t frames = 1;
  // Optional. Called once, on one of the program's threads, so it must not block or call Vulkan.
  std::function<void(const CutOutcome&)> onDone;
};

// Any thread may call it. The capture starts with the next frame, or after those that were asked for earlier.
// False if this process's layer does not wait for triggers.
bool requestCut(CutRequest request);

}  // namespace vkreel::layer
