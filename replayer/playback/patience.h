// How long a replay waits for the device. A damaged trace can wait for something that never comes.
#pragma once

#include "format/registry/device_calls.h"

namespace vkreel::playback {

inline constexpr uint64_t kPatience = 300'000'000'000;  // nanoseconds

inline void checkWait(VkResult result, const char* command) {
  check(result, command);
  if (result == VK_TIMEOUT)
    throw Error(std::string(command) + " gave VK_TIMEOUT: the device did not finish in 5 minutes");
}

}  // namespace vkreel::playback
