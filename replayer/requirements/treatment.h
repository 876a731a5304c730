// What a replay refuses, passes over or does its own way, whatever the device.
#pragma once

#include "format/registry/types.h"

namespace vkreel::requirements {

// Why the command cannot be replayed; null if it can.
const char* refusalOf(const Command& command);
// Whether the command, unless it has a hook, never reaches the driver.
bool isPassedOver(const Command& command);
// Whether a replay does without this feature or extension, however the program used it.
bool isDispensable(std::string_view name);

}  // namespace vkreel::requirements
