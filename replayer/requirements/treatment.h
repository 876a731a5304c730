// What a replay refuses, passes over or does its own way, whatever the device.
#pragma once

#include "format/registry/types.h"

namespace vkreel::requirements {

// What `info` foretells and the replay then says, for what depends on a call's arguments.
inline constexpr const char* kBinaryShader = "a binary shader fits only the driver that it was captured on";
inline constexpr const char* kMemcpyData =
    "VK_HOST_IMAGE_COPY_MEMCPY data fits only the driver that it was captured on";
inline constexpr const char* kSeveralGpus = "a device that spans several GPUs cannot be replayed";
inline constexpr const char* kProtectedQueues = "protected queues cannot be replayed";
inline constexpr const char* kSwapchainMemory = "images that are bound to a swapchain's memory cannot be replayed";
inline constexpr const char* kRayQueries =
    "ray queries need acceleration structures, which are the capturing driver's own data";

// Why the command cannot be replayed; null if it can.
const char* refusalOf(const Command& command);
// Whether the command, unless it has a hook, never reaches the driver.
bool isPassedOver(const Command& command);
// For a command that this build's registry lacks: whether its name shows that a replay can pass over it.
inline bool isQueryByName(std::string_view name) {
  return name.starts_with("vkGet") || name.starts_with("vkEnumerate");
}
inline constexpr const char* kIsNewer = " is newer than this vkreel's Vulkan registry";
// Whether a replay does without this feature or extension, however the program used it.
bool isDispensable(std::string_view name);

}  // namespace vkreel::requirements
