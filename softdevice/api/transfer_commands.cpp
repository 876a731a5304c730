// Copies, fills, clears, blits and resolves. Layouts make no difference to this device.
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {
namespace {

template <class Region, class Run>
void recordEach(VkCommandBuffer buffer, const Region* regions, uint32_t count, Run run) {
  record(buffer, [run, copies = keep(buffer, regions, count)](Executor& executor) {
    for (const Region& region : copies) run(executor.transfer, region);
  });
}

template <class Region, class Info>
std::vector<Region> regionsOf(const Info* info) {
  std::vector<Region> regions;
  for (const auto& region : std::span(info->pRegions, info->regionCount))
    regions.push_back(withoutChain<Region>(region));
  return regions;
}

const ImageLayout& layoutOf(VkImage image) { return object(image)->layout; }

void recordClear(VkCommandBuffer buffer, VkImage image, VkClearValue value, uint32_t count,
                 const VkImageSubresourceRange* ranges) {
  uses(buffer, image);
  recordEach(buffer, ranges, count,
             [=](Transfer& transfer, const auto& range) { transfer.clear(layoutOf(image), range, value); });
}

}  // namespace

namespace entry {

void vkCmdCopyBuffer(VkCommandBuffer buffer, VkBuffer from, VkBuffer to, uint32_t count, const VkBufferCopy* regions) {
  uses(buffer, from, to);
  recordEach(buffer, regions, count, [=](Transfer& transfer, const VkBufferCopy& region) {
    transfer.copy(exactBytesOf(from, region.srcOffset, region.size), exactBytesOf(to, region.dstOffset, region.size));
  });
}

void vkCmdUpdateBuffer(VkCommandBuffer buffer, VkBuffer to, VkDeviceSize offset, VkDeviceSize size, const void* data) {
  uses(buffer, to);
  record(buffer, [=, bytes = keep(buffer, static_cast<const uint8_t*>(data), size)](Executor&) {
    std::copy_n(bytes.data(), bytes.size(), exactBytesOf(to, offset, size).data());
  });
}

void vkCmdFillBuffer(VkCommandBuffer buffer, VkBuffer to, VkDeviceSize offset, VkDeviceSize size, uint32_t word) {
  uses(buffer, to);
  record(buffer, [=](Executor& executor) {
    executor.transfer.fill(size == VK_WHOLE_SIZE ? bytesOf(to, offset) : exactBytesOf(to, offset, size), word);
  });
}

void vkCmdCopyBufferToImage(VkCommandBuffer buffer, VkBuffer from, VkImage to, VkImageLayout, uint32_t count,
                            const VkBufferImageCopy* regions) {
  uses(buffer, from, to);
  recordEach(buffer, regions, count,
             [=](Transfer& transfer, const auto& region) { transfer.copy(bytesOf(from), layoutOf(to), region); });
}

void vkCmdCopyImageToBuffer(VkCommandBuffer buffer, VkImage from, VkImageLayout, VkBuffer to, uint32_t count,
                            const VkBufferImageCopy* regions) {
  uses(buffer, from, to);
  recordEach(buffer, regions, count,
             [=](Transfer& transfer, const auto& region) { transfer.copy(layoutOf(from), bytesOf(to), region); });
}

void vkCmdCopyImage(VkCommandBuffer buffer, VkImage from, VkImageLayout, VkImage to, VkImageLayout, uint32_t count,
                    const VkImageCopy* regions) {
  uses(buffer, from, to);
  recordEach(buffer, regions, count,
             [=](Transfer& transfer, const auto& region) { transfer.copy(layoutOf(from), layoutOf(to), region); });
}

void vkCmdBlitImage(VkCommandBuffer buffer, VkImage from, VkImageLayout, VkImage to, VkImageLayout, uint32_t count,
                    const VkImageBlit* regions, VkFilter filter) {
  uses(buffer, from, to);
  recordEach(buffer, regions, count, [=](Transfer& transfer, const auto& region) {
    transfer.blit(layoutOf(from), layoutOf(to), region, filter);
  });
}

void vkCmdResolveImage(VkCommandBuffer buffer, VkImage from, VkImageLayout, VkImage to, VkImageLayout, uint32_t count,
                       const VkImageResolve* regions) {
  uses(buffer, from, to);
  recordEach(buffer, regions, count,
             [=](Transfer& transfer, const auto& region) { transfer.resolve(layoutOf(from), layoutOf(to), region); });
}

void vkCmdCopyBuffer2(VkCommandBuffer buffer, const VkCopyBufferInfo2* info) {
  entry::vkCmdCopyBuffer(buffer, info->srcBuffer, info->dstBuffer, info->regionCount,
                         regionsOf<VkBufferCopy>(info).data());
}

void vkCmdCopyBufferToImage2(VkCommandBuffer buffer, const VkCopyBufferToImageInfo2* info) {
  entry::vkCmdCopyBufferToImage(buffer, info->srcBuffer, info->dstImage, info->dstImageLayout, info->regionCount,
                                regionsOf<VkBufferImageCopy>(info).data());
}

void vkCmdCopyImageToBuffer2(VkCommandBuffer buffer, const VkCopyImageToBufferInfo2* info) {
  entry::vkCmdCopyImageToBuffer(buffer, info->srcImage, info->srcImageLayout, info->dstBuffer, info->regionCount,
                                regionsOf<VkBufferImageCopy>(info).data());
}

void vkCmdCopyImage2(VkCommandBuffer buffer, const VkCopyImageInfo2* info) {
  entry::vkCmdCopyImage(buffer, info->srcImage, info->srcImageLayout, info->dstImage, info->dstImageLayout,
                        info->regionCount, regionsOf<VkImageCopy>(info).data());
}

void vkCmdBlitImage2(VkCommandBuffer buffer, const VkBlitImageInfo2* info) {
  entry::vkCmdBlitImage(buffer, info->srcImage, info->srcImageLayout, info->dstImage, info->dstImageLayout,
                        info->regionCount, regionsOf<VkImageBlit>(info).data(), info->filter);
}

void vkCmdResolveImage2(VkCommandBuffer buffer, const VkResolveImageInfo2* info) {
  entry::vkCmdResolveImage(buffer, info->srcImage, info->srcImageLayout, info->dstImage, info->dstImageLayout,
                           info->regionCount, regionsOf<VkImageResolve>(info).data());
}

void vkCmdClearColorImage(VkCommandBuffer buffer, VkImage image, VkImageLayout, const VkClearColorValue* color,
                          uint32_t count, const VkImageSubresourceRange* ranges) {
  recordClear(buffer, image, {.color = *color}, count, ranges);
}

void vkCmdClearDepthStencilImage(VkCommandBuffer buffer, VkImage image, VkImageLayout,
                                 const VkClearDepthStencilValue* value, uint32_t count,
                                 const VkImageSubresourceRange* ranges) {
  recordClear(buffer, image, {.depthStencil = *value}, count, ranges);
}

}  // namespace entry
}  // namespace vkreel::soft
