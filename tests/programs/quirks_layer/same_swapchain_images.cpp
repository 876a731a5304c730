// Hands out the address of a slot in place of each swapchain image, and translates it back in the commands that the
// scenario and a screenshot use.
#include <array>
#include <vector>

#include "tests/programs/quirks_layer/hooks.h"

namespace vkreel::quirks {
namespace {

std::array<VkImage, 16> slots;

VkImage realImage(VkImage image) {
  for (VkImage& slot : slots) {
    if (image == reinterpret_cast<VkImage>(&slot)) return slot;
  }
  return image;
}

VkResult getSwapchainImages(VkDevice device, VkSwapchainKHR swapchain, uint32_t* count, VkImage* images) {
  const VkResult result = NEXT(vkGetSwapchainImagesKHR)(device, swapchain, count, images);
  for (uint32_t i = 0; images != nullptr && i < *count; ++i) {
    slots.at(i) = images[i];
    images[i] = reinterpret_cast<VkImage>(&slots[i]);
  }
  return result;
}

void cmdPipelineBarrier(VkCommandBuffer commands, VkPipelineStageFlags from, VkPipelineStageFlags to,
                        VkDependencyFlags flags, uint32_t memoryCount, const VkMemoryBarrier* memory,
                        uint32_t bufferCount, const VkBufferMemoryBarrier* buffers, uint32_t imageCount,
                        const VkImageMemoryBarrier* images) {
  std::vector<VkImageMemoryBarrier> real(images, images + imageCount);
  for (VkImageMemoryBarrier& barrier : real) barrier.image = realImage(barrier.image);
  NEXT(vkCmdPipelineBarrier)(commands, from, to, flags, memoryCount, memory, bufferCount, buffers, imageCount,
                             real.data());
}

void cmdCopyBufferToImage(VkCommandBuffer commands, VkBuffer buffer, VkImage image, VkImageLayout layout,
                          uint32_t count, const VkBufferImageCopy* regions) {
  NEXT(vkCmdCopyBufferToImage)(commands, buffer, realImage(image), layout, count, regions);
}

void cmdCopyImageToBuffer(VkCommandBuffer commands, VkImage image, VkImageLayout layout, VkBuffer buffer,
                          uint32_t count, const VkBufferImageCopy* regions) {
  NEXT(vkCmdCopyImageToBuffer)(commands, realImage(image), layout, buffer, count, regions);
}

void cmdBlitImage(VkCommandBuffer commands, VkImage from, VkImageLayout fromLayout, VkImage to, VkImageLayout toLayout,
                  uint32_t count, const VkImageBlit* regions, VkFilter filter) {
  NEXT(vkCmdBlitImage)(commands, realImage(from), fromLayout, realImage(to), toLayout, count, regions, filter);
}

}  // namespace

std::span<const Hook> sameSwapchainImagesHooks() {
  static const Hook kHooks[] = {
      HOOK(vkGetSwapchainImagesKHR, getSwapchainImages),
      HOOK(vkCmdPipelineBarrier, cmdPipelineBarrier),
      HOOK(vkCmdCopyBufferToImage, cmdCopyBufferToImage),
      HOOK(vkCmdCopyImageToBuffer, cmdCopyImageToBuffer),
      HOOK(vkCmdBlitImage, cmdBlitImage),
  };
  return kHooks;
}

}  // namespace vkreel::quirks
