// The device's features. They are listed by name, so each is the same in every structure that has it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <string_view>
#include <vector>

namespace vkreel::soft {

// Throws an Error that names the first feature that is asked for and missing.
void checkFeatures(const VkDeviceCreateInfo& info);
// Without those that the profile lacks.
std::vector<VkExtensionProperties> deviceExtensions();
// Whether the device has it, whatever the profile.
bool isFeatureOrExtension(std::string_view name);

}  // namespace vkreel::soft
