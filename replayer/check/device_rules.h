// What a program had to keep to: the features that it enabled, and the limits of the device that it was captured on.
#pragma once

#include <vulkan/vulkan_core.h>

#include <optional>

#include "softdevice/observer.h"

namespace vkreel::checking {

// A trace holds the limits of an extension only if the program asked for them.
struct ExtensionLimits {
  // From a chain of properties. A structure that the driver did not fill in is passed over.
  void read(const void* chain);

  std::optional<VkPhysicalDeviceMeshShaderPropertiesEXT> mesh;
  std::optional<VkPhysicalDeviceMeshShaderPropertiesNV> meshNv;
  std::optional<uint32_t> sequences;
};

// Only the features are set.
observer::Rules enabledFeatures(const VkDeviceCreateInfo& info);

// A limit that is not known becomes the least that Vulkan requires.
observer::Rules withLimits(observer::Rules rules, const VkPhysicalDeviceLimits& core, const ExtensionLimits& limits);

// Whether that happened to the limit of this kind of violation.
bool isLimitAssumed(observer::Violation::Kind kind, const ExtensionLimits& limits);

}  // namespace vkreel::checking
