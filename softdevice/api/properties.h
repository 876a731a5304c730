// What the device says about itself. None of it depends on the machine, except the size of the heap.
#pragma once

#include <vulkan/vulkan_core.h>

namespace vkreel::soft {

inline constexpr uint32_t kApiVersion = VK_MAKE_API_VERSION(0, 1, 1, VK_HEADER_VERSION);

const VkPhysicalDeviceProperties& deviceProperties();

}  // namespace vkreel::soft
