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

// Two devices that agree in these take each other's opaque data.
struct DriverIdentity {
  template <class Device>
  static DriverIdentity of(const Device& device) {
    return {device.vendorId, device.deviceId, device.driverVersion, device.apiVersion};
  }
  static DriverIdentity of(const VkPhysicalDeviceProperties& device) {
    return {device.vendorID, device.deviceID, device.driverVersion, device.apiVersion};
  }
  bool operator==(const DriverIdentity&) const = default;

  uint32_t vendor;
  uint32_t device;
  uint32_t driverVersion;
  uint32_t apiVersion;
};

// Whether it is vkreel's software device.
bool isOurs(std::string_view deviceName);

// Empty if no driver is installed. Throws Error if there is no Vulkan loader.
std::vector<DeviceInfo> listDevices();

// `choice` is the value of --device: "gpu", "soft", an index, part of a name, or empty for the best device.
// Throws playback::DeviceRefusal, listing the devices, if it matches none or several.
const DeviceInfo& chooseDevice(std::span<const DeviceInfo> devices, const std::string& choice);

}  // namespace vkreel
