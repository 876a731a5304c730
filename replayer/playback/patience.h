// How long a replay waits for the device. A damaged trace can wait for something that never comes.
#pragma once

#include "format/device/device_calls.h"

namespace vkreel::playback {

// In nanoseconds. A fuzzer shortens them before its first replay.
struct WaitLimits {
  uint64_t full = 300'000'000'000;
  uint64_t brief = 5'000'000'000;  // for waits that the replay can go on without
};
inline constinit WaitLimits waitLimits;

inline constexpr const uint64_t& kPatience = waitLimits.full;
inline constexpr const uint64_t& kBriefPatience = waitLimits.brief;

[[noreturn]] inline void throwTimeout() { throw Error("the device did not finish in time (VK_TIMEOUT)"); }

inline void checkWait(VkResult result, const char* command) {
  check(result, command);
  if (result == VK_TIMEOUT) throwTimeout();
}

}  // namespace vkreel::playback
