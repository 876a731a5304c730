// What a replay refuses, passes over or does its own way, whatever the device.
#pragma once

#include "format/registry/types.h"

namespace vkreel::requirements {

// Why the command cannot be replayed; null if it can.
const char* refusalOf(const Command& command);
// Whether the command, unless it has a hook, never reaches the driver.
bool isPassedOver(const Command& command);
// For a command that this build's registry lacks: whether its name shows that a replay can pass over it.
inline bool isQueryByName(std::string_view name) { return name.starts_with("vkGet") || name.starts_with("vkEnumerate"); }
inline constexpr const char* kIsNewer = " is newer than this vkreel's Vulkan registry";
// Whether a replay does without this feature or extension, however the program used it.
bool isDispensable(std::string_view name);

}  // namespace vkreel::requirements
