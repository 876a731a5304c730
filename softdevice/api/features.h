// The device's features. They are listed by name, so each is the same in every structure that has it.
#pragma once

#include <vulkan/vulkan_core.h>

namespace vkreel::soft {

// Throws an Error that names the first feature that is asked for and missing.
void checkFeatures(const VkDeviceCreateInfo& info);

}  // namespace vkreel::soft
