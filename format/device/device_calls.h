// Small helpers for the Vulkan calls that the layer and the replayer make on their own account.
#pragma once

#include <bit>
#include <optional>
#include <vector>

#include "format/error.h"
#include "format/registry/chain.h"
#include "format/registry/dispatch.h"
#include "format/registry/formats.h"

namespace vkreel {

// A device as the layer or the replayer uses it for work of its own.
struct DeviceAccess {
  const DispatchTable* vk;
  VkDevice handle;
  VkPhysicalDeviceMemoryProperties memory;
  // A layer has to make the command buffers that it allocates dispatchable. Null in the replayer.
  VkResult (*setLoaderData)(VkDevice, void*) = nullptr;
};

inline void check(VkResult result, const char* command) {
  if (result < 0) throw Error(std::string(command) + " failed with " + nameOf(result));
}

// "llvmpipe Mesa 25.0.7 (LLVM 15.0.6)"; empty if the driver was not asked.
inline std::string driverText(const VkPhysicalDeviceDriverProperties& driver) {
  return driver.driverName + std::string(driver.driverInfo[0] != '\0' ? " " : "") + driver.driverInfo;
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

// Whether one bind of a batch took place, given its pNext chain and the result of the whole call.
inline bool wasBound(const void* chain, VkResult batchResult) {
  if (batchResult >= 0) return true;
  const auto* status = findInChain<VkBindMemoryStatus>(chain);
  return status && status->pResult && *status->pResult == VK_SUCCESS;
}

// How much host memory one region of vkCopyMemoryToImage reads.
inline uint64_t hostCopyBytes(const DeviceAccess& device, const VkCopyMemoryToImageInfo& copy,
                              const VkMemoryToImageCopy& region, VkFormat format, uint32_t imageLayers) {
  const VkImageSubresourceLayers& part = region.imageSubresource;
  const uint32_t layers =
      part.layerCount == VK_REMAINING_ARRAY_LAYERS ? imageLayers - part.baseArrayLayer : part.layerCount;
  if (!(copy.flags & VK_HOST_IMAGE_COPY_MEMCPY_EXT)) return hostCopySize(format, region, layers);
  auto subresource = blank<VkImageSubresource2>();
  subresource.imageSubresource = {part.aspectMask, part.mipLevel, part.baseArrayLayer};
  auto size = blank<VkSubresourceHostMemcpySize>();
  auto layout = blank<VkSubresourceLayout2>(&size);
  device.vk->vkGetImageSubresourceLayout2(device.handle, copy.dstImage, &subresource, &layout);
  return size.size * layers;
}

// All later work sees all earlier work's writes.
inline void fullBarrier(const DispatchTable& vk, VkCommandBuffer commands) {
  auto barrier = blank<VkMemoryBarrier>();
  barrier.srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT;
  barrier.dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
  vk.vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 1,
                          &barrier, 0, nullptr, 0, nullptr);
}

// Between all earlier writes and all later accesses.
inline VkImageMemoryBarrier layoutChange(VkImage image, VkImageLayout from, VkImageLayout to,
                                         const VkImageSubresourceRange& range) {
  auto barrier = blank<VkImageMemoryBarrier>();
  barrier.srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT;
  barrier.dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
  barrier.oldLayout = from;
  barrier.newLayout = to;
  barrier.srcQueueFamilyIndex = barrier.dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED;
  barrier.image = image;
  barrier.subresourceRange = range;
  return barrier;
}

// After all earlier work, and before all later.
inline void changeLayout(const DispatchTable& vk, VkCommandBuffer commands, VkImage image, VkImageLayout from,
                         VkImageLayout to,
                         const VkImageSubresourceRange& range = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}) {
  const VkImageMemoryBarrier barrier = layoutChange(image, from, to, range);
  vk.vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                          nullptr, 0, nullptr, 1, &barrier);
}

}  // namespace vkreel
