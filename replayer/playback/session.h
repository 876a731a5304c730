#pragma once

#include "replayer/playback/listener.h"

namespace vkreel::playback {

// The state of one replay that is not a device's. The maps go by the trace's handles.
struct Session {
  struct PhysicalDevice {
    uint64_t instance = 0;
    DeviceTraits traits;
  };

  // For a VkDevice, VkQueue or VkCommandBuffer. Throws Error.
  Device& deviceOf(uint64_t dispatchable) {
    if (dispatchable != lastDispatchable || !lastDevice) [[unlikely]] {
      const auto found = owners.find(dispatchable);
      if (found == owners.end())
        throw Error("there is no device, queue or command buffer " + hexText(dispatchable) + " at this point");
      lastDispatchable = dispatchable;
      lastDevice = found->second;
    }
    return *lastDevice;
  }

  void setOwner(uint64_t dispatchable, Device& device) {
    owners[dispatchable] = &device;
    lastDevice = nullptr;
  }

  const ReplayOptions& options;
  Report& report;
  ReplayResult& result;
  std::string windowTitle;
  Listener* listener = nullptr;
  bool widensUsage = false;  // of buffers and images, so that a snapshot can be restored or taken
  std::string tracePath;

  std::unordered_map<uint64_t, std::shared_ptr<const Instance>> instances;
  std::unordered_map<uint64_t, PhysicalDevice> physicalDevices;
  std::map<uint64_t, std::unique_ptr<Device>> devices;
  std::unordered_map<uint64_t, Device*> owners;
  uint64_t lastDispatchable = 0;
  Device* lastDevice = nullptr;
  // In a loop: the first round's instances in their order, and how many of them this round has come to.
  std::vector<std::shared_ptr<const Instance>> keptInstances;
  size_t instancesMade = 0;
};

}  // namespace vkreel::playback
