// Commands that the driver has and our registry lacks. They cannot be recorded, so the trace gets a warning.
#pragma once

#include <mutex>

#include "generated/vulkan.h"

namespace vkreel::layer {

class Recorder;

// A function that notes that it was called and jumps to `function`. Many programs look up every command that they
// know of, so the look-up alone is no reason to warn.
PFN_vkVoidFunction watchUnknownCommand(Recorder& recorder, const char* name, PFN_vkVoidFunction function);

// Warns of those that were called since the last time.
void reportUnknownCommands(Recorder& recorder);

// Held across fork().
std::mutex& unknownCommandsMutex();

}  // namespace vkreel::layer
