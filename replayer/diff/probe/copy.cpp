#include "replayer/diff/probe/copy.h"

#include <algorithm>

namespace vkreel::diff::probe {
namespace {

// "Depth/Stencil Aspect Copy".
VkFormat copiedFormat(const Slice& slice) {
  if (slice.aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return VK_FORMAT_S8_UINT;
  if (slice.aspect != VK_IMAGE_ASPECT_DEPTH_BIT) return slice.viewFormat;
  const uint32_t bits = findFormat(slice.format)->depthBits;
  return bits == 16 ? VK_FORMAT_D16_UNORM : bits == 24 ? VK_FORMAT_X8_D24_UNORM_PACK32 : VK_FORMAT_D32_SFLOAT;
}

bool isForOneAspect(VkImageLayout layout) {
  return layout >= VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL && layout <= VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL;
}

}  // namespace

Copy::Copy(const DeviceAccess& device, std::string name, const Slice& slice, VkRect2D area, VkImageLayout layout)
    : output{std::move(name), copiedFormat(slice), slice.extent.width, slice.extent.height},
      device_(device),
      size_(VkDeviceSize{texelBlock(slice.format, slice.aspect).bytes} * slice.extent.width * slice.extent.height),
      slice_(slice),
      area_(area),
      layout_(layout) {}

Copy::Copy(const DeviceAccess& device, std::string name, const VkDescriptorBufferInfo& range)
    : output{std::move(name), VK_FORMAT_UNDEFINED, static_cast<uint32_t>(range.range / 4), 1},
      device_(device),
      size_(range.range / 4 * 4),
      range_(range) {}

void Copy::barrier(VkCommandBuffer commands, VkImageLayout from, VkImageLayout to) const {
  fullBarrier(*device_.vk, commands);
  if (from == to) return;
  VkImageAspectFlags aspects = slice_.aspect;
  for (const VkImageAspectFlags aspect : aspectsOf(slice_.format)) aspects |= isForOneAspect(layout_) ? 0 : aspect;
  changeLayout(*device_.vk, commands, slice_.image, from, to, {aspects, slice_.level, 1, slice_.layer, 1});
}

void Copy::recordImage(VkCommandBuffer commands, VkBuffer target) const {
  const auto [width, height] = slice_.extent;
  const auto x = std::min<uint32_t>(area_.offset.x, width);
  const auto y = std::min<uint32_t>(area_.offset.y, height);
  // An offset in the buffer has to be a multiple of 4, so smaller texels are taken from the corner on.
  const uint32_t texel = texelBlock(slice_.format, slice_.aspect).bytes;
  const VkDeviceSize offset = (VkDeviceSize{y} * width + x) * texel;
  const VkOffset3D first = offset % 4 == 0 ? VkOffset3D{int32_t(x), int32_t(y), slice_.z} : VkOffset3D{0, 0, slice_.z};
  const VkExtent3D extent = {x + std::min(area_.extent.width, width - x) - first.x,
                             y + std::min(area_.extent.height, height - y) - first.y, 1};
  if (extent.width == 0 || extent.height == 0) return;
  const VkBufferImageCopy region = {
      offset % 4 == 0 ? offset : 0, width, 0, {slice_.aspect, slice_.level, slice_.layer, 1}, first, extent};
  const bool isReadable = layout_ == VK_IMAGE_LAYOUT_GENERAL || layout_ == VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR;
  const VkImageLayout readable = isReadable ? layout_ : VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
  barrier(commands, layout_, readable);
  device_.vk->vkCmdCopyImageToBuffer(commands, slice_.image, readable, target, 1, &region);
  barrier(commands, readable, layout_);
}

void Copy::record(VkCommandBuffer commands, When when) {
  const HostBuffer& buffer = *(buffers_[when] = std::make_unique<HostBuffer>(device_, size_));
  if (slice_.image) {
    recordImage(commands, buffer.handle());
  } else {
    const VkBufferCopy region = {range_.offset, 0, size_};
    barrier(commands, layout_, layout_);
    device_.vk->vkCmdCopyBuffer(commands, range_.buffer, buffer.handle(), 1, &region);
    barrier(commands, layout_, layout_);
  }
  buffer.makeVisible(commands);
}

Output Copy::read() const {
  Output filled = output;
  filled.bytes.assign(buffers_[kLater]->bytes().begin(), buffers_[kLater]->bytes().end());
  if (buffers_[kEarlier]) filled.earlier.assign(buffers_[kEarlier]->bytes().begin(), buffers_[kEarlier]->bytes().end());
  return filled;
}

}  // namespace vkreel::diff::probe
