// The Vulkan devices that a trace can be replayed on.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "generated/vulkan.h"

namespace vkreel {

struct DeviceInfo {
  uint32_t index = 0;  // in the loader's order
  std::string name;
  std::string driver;  // its name and version, as it gives them
  uint32_t apiVersion = 0;
  uint32_t driverVersion = 0;
  uint32_t vendorId = 0;
  uint32_t deviceId = 0;
  VkPhysicalDeviceType type = VK_PHYSICAL_DEVICE_TYPE_OTHER;
};

// Whether it is vkreel's software device.
bool isOurs(std::string_view deviceName);

// Empty if no driver is installed. Throws Error if there is no Vulkan loader.
std::vector<DeviceInfo> listDevices();

// `choice` is the value of --device: "gpu", "soft", an index, part of a name, or empty for the best device.
// Throws playback::DeviceRefusal, listing the devices, if it matches none or several.
const DeviceInfo& chooseDevice(std::span<const DeviceInfo> devices, const std::string& choice);

}  // namespace vkreel
