// Shows the software device to the Vulkan loader, in this process and its children. It is never installed as a driver.
#pragma once

#include <string>

namespace vkreel {

// Hides every other driver. Throws Error if the software device is missing.
void useOnlySoftDevice();

// Adds it to the system's drivers, unless it is missing or the user has named the drivers to load.
void offerSoftDevice();

// Shows the loader the drivers that a value of --device needs, and gives what is left for chooseDevice(). The path of a
// driver's .json manifest hides all others. Throws Error.
std::string offerDriversFor(const std::string& device);

// A layer could wrap the handles that an observer gives straight to the driver.
void useNoLayers();

}  // namespace vkreel
