#pragma once

#include "replayer/playback/instance.h"

namespace vkreel::playback {

// What the program asked of its device, cut down to what the replaying device has. Programs enable much that they
// never use, so a lack is no reason to refuse; a command that is really missing is named when it is reached.
struct DeviceRequest {
  // Changes the decoded structures in place.
  DeviceRequest(const Instance& instance, VkDeviceCreateInfo& info, bool needsSwapchain);

  std::vector<const char*> extensions;
  std::vector<std::string> dropped;  // extensions and features
  bool hasSwapchain = false;

 private:
  void chooseExtensions(const Instance& instance, const VkDeviceCreateInfo& info, bool needsSwapchain);
  bool limitFeatures(const Type& type, void* wanted, const void* supported);
  bool limitLink(const Instance& instance, VkBaseOutStructure& link);
};

}  // namespace vkreel::playback
