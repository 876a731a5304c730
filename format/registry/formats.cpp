#include "format/registry/formats.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "format/numbers.h"

namespace vkreel {

const FormatInfo* findFormat(VkFormat format) {
  const auto found = std::ranges::find(tables::kFormats, format, &FormatInfo::format);
  return found == tables::kFormats.end() ? nullptr : &*found;
}

std::vector<VkImageAspectFlags> aspectsOf(VkFormat format) {
  const FormatInfo* info = findFormat(format);
  std::vector<VkImageAspectFlags> aspects;
  for (uint32_t i = 0; info && i < info->planeCount; ++i) aspects.push_back(VK_IMAGE_ASPECT_PLANE_0_BIT << i);
  if (info && info->depthBits != 0) aspects.push_back(VK_IMAGE_ASPECT_DEPTH_BIT);
  if (format >= VK_FORMAT_S8_UINT && format <= VK_FORMAT_D32_SFLOAT_S8_UINT)
    aspects.push_back(VK_IMAGE_ASPECT_STENCIL_BIT);
  if (aspects.empty()) aspects.push_back(VK_IMAGE_ASPECT_COLOR_BIT);
  return aspects;
}

uint32_t planeIndex(VkImageAspectFlags aspect) {
  if (aspect == VK_IMAGE_ASPECT_PLANE_2_BIT) return 2;
  return aspect == VK_IMAGE_ASPECT_PLANE_1_BIT ? 1 : 0;
}

float smallFloat(uint32_t bits, int mantissaBits) {
  const int exponent = static_cast<int>(bits >> mantissaBits & 31);
  const auto mantissa = static_cast<float>(bits & ((1U << mantissaBits) - 1));
  const float magnitude = exponent == 31  ? (mantissa == 0 ? INFINITY : NAN)
                          : exponent == 0 ? std::ldexp(mantissa, -14 - mantissaBits)
                                          : std::ldexp(1 + std::ldexp(mantissa, -mantissaBits), exponent - 15);
  return (bits >> (mantissaBits + 5)) != 0 ? -magnitude : magnitude;
}

VkImageCreateInfo imageInfoOf(const VkSwapchainCreateInfoKHR& swapchain) {
  VkImageCreateFlags flags = 0;
  if (swapchain.flags & VK_SWAPCHAIN_CREATE_PROTECTED_BIT_KHR) flags |= VK_IMAGE_CREATE_PROTECTED_BIT;
  if (swapchain.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR)
    flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
          .flags = flags,
          .imageType = VK_IMAGE_TYPE_2D,
          .format = swapchain.imageFormat,
          .extent = {swapchain.imageExtent.width, swapchain.imageExtent.height, 1},
          .mipLevels = 1,
          .arrayLayers = swapchain.imageArrayLayers,
          .samples = VK_SAMPLE_COUNT_1_BIT,
          .usage = swapchain.imageUsage,
          .sharingMode = swapchain.imageSharingMode};
}

VkExtent3D TexelBlock::blocksIn(VkExtent3D texels) const {
  const auto blocks = [](uint64_t length, uint32_t block) {
    return static_cast<uint32_t>(divideRoundingUp(length, block));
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
