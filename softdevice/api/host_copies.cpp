// Copies between images and the host's memory, on the caller's thread. An image's rows are tightly packed already, so
// VK_HOST_IMAGE_COPY_MEMCPY makes no difference.
#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"

namespace vkreel::soft {
namespace {

template <class Info, class Copy>
VkResult copyEach(VkDevice device, const Info& info, const Copy& copy) {
  ThreadPool alone(1);
  Transfer transfer(object(device)->imageRoutines, alone);
  for (const auto& region : std::span(info.pRegions, info.regionCount)) copy(transfer, region);
  return VK_SUCCESS;
}

// Only the program knows how much there is.
std::span<uint8_t> hostBytes(const auto& region) {
  return {static_cast<uint8_t*>(const_cast<void*>(static_cast<const void*>(region.pHostPointer))), size_t{1} << 47};
}

VkBufferImageCopy asBufferCopy(const auto& region) {
  return {0,
          region.memoryRowLength,
          region.memoryImageHeight,
          region.imageSubresource,
          region.imageOffset,
          region.imageExtent};
}

}  // namespace

namespace entry {

VkResult vkCopyMemoryToImage(VkDevice device, const VkCopyMemoryToImageInfo* info) {
  return copyEach(device, *info, [&](Transfer& transfer, const VkMemoryToImageCopy& region) {
    transfer.copy(hostBytes(region), object(info->dstImage)->layout, asBufferCopy(region));
  });
}

VkResult vkCopyImageToMemory(VkDevice device, const VkCopyImageToMemoryInfo* info) {
  return copyEach(device, *info, [&](Transfer& transfer, const VkImageToMemoryCopy& region) {
    transfer.copy(object(info->srcImage)->layout, hostBytes(region), asBufferCopy(region));
  });
}

VkResult vkCopyImageToImage(VkDevice device, const VkCopyImageToImageInfo* info) {
  return copyEach(device, *info, [&](Transfer& transfer, const VkImageCopy2& region) {
    transfer.copy(object(info->srcImage)->layout, object(info->dstImage)->layout, withoutChain<VkImageCopy>(region));
  });
}

VkResult vkTransitionImageLayout(VkDevice, uint32_t, const VkHostImageLayoutTransitionInfo*) { return VK_SUCCESS; }

}  // namespace entry
}  // namespace vkreel::soft
