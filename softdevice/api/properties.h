// What the device says about itself. None of it depends on the machine, except the size of the heap.
#pragma once

#include <vulkan/vulkan_core.h>

#include "softdevice/common/limits.h"

namespace vkreel::soft {

inline constexpr uint32_t kApiVersion = VK_MAKE_API_VERSION(0, 1, 4, VK_HEADER_VERSION);
inline constexpr VkSampleCountFlags kSampleCounts = VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_4_BIT;
inline constexpr uint32_t kManyDynamicBuffers = 256;

const VkPhysicalDeviceProperties& deviceProperties();

}  // namespace vkreel::soft
