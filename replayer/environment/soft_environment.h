// Shows the software device to the Vulkan loader, in this process and its children. It is never installed as a driver.
#pragma once

namespace vkreel {

// Hides every other driver. Throws Error if the software device is missing.
void useOnlySoftDevice();

// Adds it to the system's drivers, unless it is missing or the user has named the drivers to load.
void offerSoftDevice();
// A layer could wrap the handles that an observer gives straight to the driver.
void useNoLayers();

}  // namespace vkreel
