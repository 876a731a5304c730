// The system's Vulkan loader. It is opened at run time, so that commands that only read traces work without one.
#pragma once

#include "format/device/device_calls.h"
#include "replayer/playback/devices.h"

namespace vkreel::playback {

// An error in how the replay was set up, which no call of the trace is to blame for.
class SetupError : public Error {
 public:
  using Error::Error;
};

// The value of --device names no one device.
class DeviceRefusal : public SetupError {
 public:
  using SetupError::SetupError;
};

struct Loader {
  // Throws SetupError.
  static const Loader& get();

  PFN_vkGetInstanceProcAddr getInstanceProcAddr;
  PFN_vkCreateInstance createInstance;
  PFN_vkEnumerateInstanceExtensionProperties enumerateExtensions;
  PFN_vkEnumerateInstanceLayerProperties enumerateLayers;
};

bool hasExtension(std::span<const VkExtensionProperties> extensions, std::string_view name);

// The instance must be of Vulkan 1.1 or later.
std::vector<DeviceInfo> describeDevices(const DispatchTable& vk, std::span<const VkPhysicalDevice> devices);

}  // namespace vkreel::playback
