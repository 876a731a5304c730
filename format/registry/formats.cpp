#include "format/registry/formats.h"

#include <algorithm>
#include <bit>

namespace vkreel {

const FormatInfo* findFormat(VkFormat format) {
  const auto found = std::ranges::find(tables::kFormats, format, &FormatInfo::format);
  return found == tables::kFormats.end() ? nullptr : &*found;
}

VkExtent3D TexelBlock::blocksIn(VkExtent3D texels) const {
  const auto blocks = [](uint64_t length, uint32_t block) {
    return static_cast<uint32_t>((length + block - 1) / block);
  };
  return {blocks(texels.width, extent.width), blocks(texels.height, extent.height), blocks(texels.depth, extent.depth)};
}

VkExtent3D TexelBlock::extentAt(VkExtent3D image, uint32_t level) const {
  const auto reduced = [&](uint32_t length) { return std::max(1U, length >> std::min(level, 31U)); };
  return {reduced(image.width / subsampling.width), reduced(image.height / subsampling.height), reduced(image.depth)};
}

TexelBlock texelBlock(VkFormat format, VkImageAspectFlags aspect) {
  const FormatInfo* info = findFormat(format);
  if (!info) return {};
  if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return {.bytes = 1};
  if (aspect == VK_IMAGE_ASPECT_DEPTH_BIT) return {.bytes = info->depthBits == 16 ? 2U : 4U};
  const auto plane = static_cast<unsigned>(std::countr_zero(aspect / VK_IMAGE_ASPECT_PLANE_0_BIT));
  if (plane >= info->planeCount) return {.bytes = info->blockSize, .extent = info->blockExtent};
  const FormatInfo::Plane& part = info->planes[plane];
  return {.bytes = findFormat(part.format)->blockSize, .subsampling = {part.widthDivisor, part.heightDivisor}};
}

uint64_t hostCopySize(VkFormat format, const VkMemoryToImageCopy& region, uint32_t layerCount) {
  const TexelBlock block = texelBlock(format, region.imageSubresource.aspectMask);
  const VkExtent3D copied = block.blocksIn(region.imageExtent);
  const VkExtent3D pitch = block.blocksIn({std::max(region.memoryRowLength, region.imageExtent.width),
                                           std::max(region.memoryImageHeight, region.imageExtent.height), 1});
  const uint64_t slices = uint64_t{copied.depth} * layerCount;
  if (copied.width == 0 || copied.height == 0 || slices == 0) return 0;
  // A size that wrapped around would let a few bytes from a trace pass for a huge region.
  const auto scaled = [](uint64_t value, uint64_t factor, uint64_t extra) {
    const bool wraps = __builtin_mul_overflow(value, factor, &value) || __builtin_add_overflow(value, extra, &value);
    return wraps ? UINT64_MAX : value;
  };
  const uint64_t rows = scaled(slices - 1, pitch.height, copied.height - 1);
  return scaled(scaled(rows, pitch.width, copied.width), block.bytes, 0);
}

}  // namespace vkreel
