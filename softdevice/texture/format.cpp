#include "softdevice/texture/format.h"

#include <algorithm>
#include <array>
#include <bit>

#include "softdevice/texture/blocks/decode.h"

namespace vkreel::soft {
namespace {

constexpr FormatInfo kFormats[] = {
    {},
#include "generated/formats.inc"
};

constexpr VkFormatFeatureFlags kReadable = VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_BLIT_SRC_BIT |
                                           VK_FORMAT_FEATURE_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_TRANSFER_DST_BIT;
constexpr VkFormatFeatureFlags kLinearFilter =
    VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT | VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_MINMAX_BIT;
constexpr VkFormatFeatureFlags kPlanar =
    (kReadable & ~VK_FORMAT_FEATURE_BLIT_SRC_BIT) | VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT |
    VK_FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT | VK_FORMAT_FEATURE_MIDPOINT_CHROMA_SAMPLES_BIT |
    VK_FORMAT_FEATURE_COSITED_CHROMA_SAMPLES_BIT;

VkFormatProperties colorProperties(const FormatInfo& info) {
  const bool isScaled = info.numeric == Numeric::kUscaled || info.numeric == Numeric::kSscaled;
  const bool isSrgb = info.numeric == Numeric::kSrgb;
  const bool sharesExponent = info.format == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32;
  VkFormatFeatureFlags buffer = 0;
  if (!isSrgb && !sharesExponent) buffer = VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT;
  if (!isSrgb && !isScaled) buffer |= VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT;
  if (isScaled || !std::has_single_bit(static_cast<unsigned>(info.bytes))) return {0, 0, buffer};

  VkFormatFeatureFlags image = kReadable | (info.isInteger() ? 0 : kLinearFilter);
  if (sharesExponent) return {image, image, buffer};
  image |= VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_BLIT_DST_BIT;
  if (!info.isInteger()) image |= VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT;
  if (!isSrgb) {
    image |= VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT;
    buffer |= VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT;
  }
  if (info.format == VK_FORMAT_R32_UINT || info.format == VK_FORMAT_R32_SINT) {
    image |= VK_FORMAT_FEATURE_STORAGE_IMAGE_ATOMIC_BIT;
    buffer |= VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_ATOMIC_BIT;
  }
  return {image, image, buffer};
}

}  // namespace

const FormatInfo& formatInfo(VkFormat format) {
  // The registry lists the formats of Vulkan 1.0 first and in order, but some are left out of the table.
  static constexpr auto kCoreIndex = [] {
    std::array<uint8_t, VK_FORMAT_ASTC_12x12_SRGB_BLOCK + 1> index{};
    for (size_t row = 0; row < std::size(kFormats); ++row) {
      if (static_cast<size_t>(kFormats[row].format) < index.size()) index[kFormats[row].format] = row;
    }
    return index;
  }();
  if (static_cast<size_t>(format) < kCoreIndex.size()) return kFormats[kCoreIndex[format]];
  const FormatInfo* found = std::ranges::find(kFormats, format, &FormatInfo::format);
  return found != std::end(kFormats) ? *found : kFormats[0];
}

VkFormat aspectFormat(VkFormat format, VkImageAspectFlags aspect) {
  if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return VK_FORMAT_S8_UINT;
  if (format == VK_FORMAT_D16_UNORM_S8_UINT) return VK_FORMAT_D16_UNORM;
  if (format == VK_FORMAT_D24_UNORM_S8_UINT) return VK_FORMAT_X8_D24_UNORM_PACK32;
  return format == VK_FORMAT_D32_SFLOAT_S8_UINT ? VK_FORMAT_D32_SFLOAT : format;
}

VkFormatProperties formatProperties(VkFormat format) {
  const FormatInfo& info = formatInfo(format);
  if (info.bytes == 0) return {};
  if (info.planes > 1) return {kPlanar, kPlanar, 0};
  if (info.isCompressed()) return {0, decodedFormat(format) != VK_FORMAT_UNDEFINED ? kReadable | kLinearFilter : 0, 0};
  if (info.aspects == VK_IMAGE_ASPECT_COLOR_BIT) return colorProperties(info);
  const VkFormatFeatureFlags features = kReadable | VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT |
                                        VK_FORMAT_FEATURE_BLIT_DST_BIT | (info.isInteger() ? 0 : kLinearFilter);
  return {0, features, 0};
}

}  // namespace vkreel::soft
