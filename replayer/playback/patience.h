// How long a replay waits for the device. A damaged trace can wait for something that never comes.
#pragma once

#include "format/registry/device_calls.h"

namespace vkreel::playback {

inline constexpr uint64_t kPatience = 300'000'000'000;  // nanoseconds
// For waits that the replay can go on without.
inline constexpr uint64_t kBriefPatience = 5'000'000'000;

[[noreturn]] inline void throwTimeout() { throw Error("the device did not finish in time (VK_TIMEOUT)"); }

inline void checkWait(VkResult result, const char* command) {
  check(result, command);
  if (result == VK_TIMEOUT) throwTimeout();
}

}  // namespace vkreel::playback
