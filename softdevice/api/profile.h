// VKREEL_SOFT_PROFILE: ways in which the device plays another one, so that portability is tested without a GPU.
// The device holds a program to what the profile reports. docs/portability.md lists the settings.
#pragma once

#include <vulkan/vulkan_core.h>

#include <set>
#include <string>

namespace vkreel::soft {

struct Profile {
  // Throws an Error that names a setting that makes no sense.
  static Profile parse(std::string_view text);

  bool lacks(std::string_view name) const { return lacking.contains(name); }
  VkPhysicalDeviceMemoryProperties memoryProperties() const;
  // The types that a resource may be bound to.
  uint32_t memoryTypesFor(bool isOptimalImage) const;

  uint32_t id = 0;  // stands as the device ID, so that each profile is another device
  bool hasDiscreteMemory = false;
  bool hasTransferQueue = false;
  bool acquiresNewestImage = false;
  bool hasOpaqueAddresses = false;
  bool hasStrictPools = false;
  bool hasColdCache = false;
  // 0 leaves each as it is.
  uint32_t alignment = 0;
  uint32_t imagePadding = 0;
  uint32_t rowAlignment = 0;
  uint32_t swapchainImages = 0;
  uint32_t allocationLimit = 0;
  std::set<std::string, std::less<>> lacking;  // features and device extensions
};

// This process's, read once.
const Profile& profile();

}  // namespace vkreel::soft
