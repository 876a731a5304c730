// What the device says about formats and images.
#include <bit>

#include "softdevice/api/entry.h"
#include "softdevice/api/properties.h"
#include "softdevice/texture/image_layout.h"

namespace vkreel::soft {
namespace {

VkFormatFeatureFlags featuresNeededFor(VkImageUsageFlags usage) {
  constexpr std::pair<VkImageUsageFlags, VkFormatFeatureFlags> kNeeds[] = {
      {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT},
      {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT},
      {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT},
      {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, VK_FORMAT_FEATURE_BLIT_DST_BIT},  // which every kind of attachment has
  };
  VkFormatFeatureFlags needed = VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT;
  for (const auto& [use, feature] : kNeeds) needed |= (usage & use) != 0 ? feature : 0;
  return needed;
}

// With the features that only the 64-bit flags can name.
VkFormatFeatureFlags2 extended(VkFormatFeatureFlags features, VkFormat format) {
  VkFormatFeatureFlags2 all = features;
  if ((features & (VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT | VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT)) != 0) {
    all |= VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT | VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT;
  }
  if ((features & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT) == 0) return all;
  const FormatInfo& info = formatInfo(format);
  const bool hasDepth =
      info.channels[0].bits > 0 && info.channels[1].bits == 0 && !info.isInteger();  // or could hold one
  return all | VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT |
         (hasDepth ? VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT : 0);
}

}  // namespace

namespace entry {

void vkGetPhysicalDeviceFormatProperties(VkPhysicalDevice, VkFormat format, VkFormatProperties* out) {
  *out = formatProperties(format);
}

void vkGetPhysicalDeviceFormatProperties2(VkPhysicalDevice, VkFormat format, VkFormatProperties2* out) {
  const auto [linear, optimal, buffer] = out->formatProperties = formatProperties(format);
  fillChained(out, VkFormatProperties3{.linearTilingFeatures = extended(linear, format),
                                       .optimalTilingFeatures = extended(optimal, format),
                                       .bufferFeatures = extended(buffer, format)});
}

VkResult vkGetPhysicalDeviceImageFormatProperties(VkPhysicalDevice, VkFormat format, VkImageType type,
                                                  VkImageTiling tiling, VkImageUsageFlags usage,
                                                  VkImageCreateFlags flags, VkImageFormatProperties* out) {
  constexpr VkImageCreateFlags kFlags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT |
                                        VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
                                        VK_IMAGE_CREATE_ALIAS_BIT | VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT;
  const FormatInfo& info = formatInfo(format);
  const bool isOptimal = tiling == VK_IMAGE_TILING_OPTIMAL;
  const VkFormatFeatureFlags features =
      isOptimal ? formatProperties(format).optimalTilingFeatures : formatProperties(format).linearTilingFeatures;
  // With extended usage, it is enough that a view of some other format can serve.
  VkFormatFeatureFlags available = features;
  if ((flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) != 0 && features != 0 && info.aspects == VK_IMAGE_ASPECT_COLOR_BIT &&
      !info.isCompressed()) {
    available |= formatProperties(VK_FORMAT_R8_UINT).optimalTilingFeatures;
  }
  const VkFormatFeatureFlags needed = featuresNeededFor(usage);
  const bool isPlanar = info.planes > 1;
  *out = {};
  if ((available & needed) != needed || (flags & ~kFlags) != 0 || (isPlanar && type != VK_IMAGE_TYPE_2D))
    return VK_ERROR_FORMAT_NOT_SUPPORTED;

  const bool isVolume = type == VK_IMAGE_TYPE_3D;
  const uint32_t size = isVolume ? kMaxImageLayers : kMaxImageExtent;
  const bool canMultisample = isOptimal && type == VK_IMAGE_TYPE_2D &&
                              (features & VK_FORMAT_FEATURE_BLIT_DST_BIT) != 0 &&
                              (flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) == 0;
  *out = {{size, type == VK_IMAGE_TYPE_1D ? 1 : size, isVolume ? size : 1},
          isPlanar ? 1 : static_cast<uint32_t>(std::bit_width(size)),
          isVolume || isPlanar ? 1 : kMaxImageLayers,
          canMultisample ? kSampleCounts : VkSampleCountFlags{VK_SAMPLE_COUNT_1_BIT},
          VkDeviceSize{1} << 31};
  return VK_SUCCESS;
}

VkResult vkGetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice device,
                                                   const VkPhysicalDeviceImageFormatInfo2* info,
                                                   VkImageFormatProperties2* out) {
  fillChained(out, VkSamplerYcbcrConversionImageFormatProperties{.combinedImageSamplerDescriptorCount = 1});
  fillChained(out,
              VkHostImageCopyDevicePerformanceQuery{.optimalDeviceAccess = VK_TRUE, .identicalMemoryLayout = VK_TRUE});
  const bool isExternal = chained<VkPhysicalDeviceExternalImageFormatInfo>(info).handleType != 0;
  return entry::vkGetPhysicalDeviceImageFormatProperties(
      device, isExternal ? VK_FORMAT_UNDEFINED : info->format, info->type, info->tiling,
      info->usage | chained<VkImageStencilUsageCreateInfo>(info).stencilUsage, info->flags,
      &out->imageFormatProperties);
}

// Nothing is sparse.

void vkGetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice, VkFormat, VkImageType, VkSampleCountFlagBits,
                                                    VkImageUsageFlags, VkImageTiling, uint32_t* count,
                                                    VkSparseImageFormatProperties*) {
  *count = 0;
}

void vkGetPhysicalDeviceSparseImageFormatProperties2(VkPhysicalDevice, const VkPhysicalDeviceSparseImageFormatInfo2*,
                                                     uint32_t* count, VkSparseImageFormatProperties2*) {
  *count = 0;
}

}  // namespace entry
}  // namespace vkreel::soft
