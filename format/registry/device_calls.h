// Small helpers for the Vulkan calls that the layer and the replayer make on their own account.
#pragma once

#include <bit>
#include <optional>

#include "format/error.h"
#include "format/registry/chain.h"
#include "format/registry/dispatch.h"

namespace vkreel {

inline void check(VkResult result, const char* command) {
  if (result < 0) throw Error(std::string(command) + " failed with " + nameOf(result));
}

// Among the `allowed` types that have the `required` properties, the first with the fewest properties that differ
// from `preferred`.
inline std::optional<uint32_t> chooseMemoryType(const VkPhysicalDeviceMemoryProperties& memory, uint32_t allowed,
                                                VkMemoryPropertyFlags required, VkMemoryPropertyFlags preferred) {
  constexpr VkMemoryPropertyFlags kSpecial =
      VK_MEMORY_PROPERTY_PROTECTED_BIT | VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD;
  const auto distance = [&](uint32_t type) {
    return std::popcount(memory.memoryTypes[type].propertyFlags ^ (required | preferred));
  };
  std::optional<uint32_t> best;
  for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
    const VkMemoryPropertyFlags flags = memory.memoryTypes[type].propertyFlags;
    if (!(allowed >> type & 1) || (flags & required) != required || (flags & kSpecial & ~required)) continue;
    if (!best || distance(type) < distance(*best)) best = type;
  }
  return best;
}

// Moves the first level and layer of a colour image between layouts, after all earlier work and before all later.
inline void changeLayout(const DispatchTable& vk, VkCommandBuffer commands, VkImage image, VkImageLayout from,
                         VkImageLayout to) {
  auto barrier = blank<VkImageMemoryBarrier>();
  barrier.srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT;
  barrier.dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
  barrier.oldLayout = from;
  barrier.newLayout = to;
  barrier.srcQueueFamilyIndex = barrier.dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED;
  barrier.image = image;
  barrier.subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
  vk.vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                          nullptr, 0, nullptr, 1, &barrier);
}

}  // namespace vkreel
