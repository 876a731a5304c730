// Samplers, and Y'CbCr conversions.
#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"
#include "softdevice/common/limits.h"

namespace vkreel::soft::entry {
namespace {

uint8_t narrow(uint32_t value) { return static_cast<uint8_t>(value); }

}  // namespace

VkResult vkCreateSampler(VkDevice, const VkSamplerCreateInfo* info, Allocator, VkSampler* result) {
  if (info->magFilter > VK_FILTER_LINEAR || info->minFilter > VK_FILTER_LINEAR) unsupported("cubic filtering");
  SamplerDescriptor sampler = {info->mipLodBias, info->minLod, info->maxLod,
                               std::min(info->maxAnisotropy, kMaxAnisotropy)};
  sampler.state = {
      .magFilter = narrow(info->magFilter),
      .minFilter = narrow(info->minFilter),
      .mipmapMode = narrow(info->mipmapMode),
      .addressMode = {narrow(info->addressModeU), narrow(info->addressModeV), narrow(info->addressModeW)},
      .compareOp = narrow(info->compareEnable ? info->compareOp : VK_COMPARE_OP_NEVER),
      .reduction = narrow(chained<VkSamplerReductionModeCreateInfo>(info).reductionMode),
      .isAnisotropic = info->anisotropyEnable && info->maxAnisotropy > 1,
      .isUnnormalized = info->unnormalizedCoordinates != VK_FALSE,
  };
  if (std::ranges::count(sampler.state.addressMode, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) > 0) {
    sampler.state.borderColor = std::min<uint32_t>(info->borderColor, SamplerState::kCustomBorder);
    const auto custom = chained<VkSamplerCustomBorderColorCreateInfoEXT>(info);
    std::ranges::copy(custom.customBorderColor.uint32, sampler.border);
  }
  return create<Sampler>(result, sampler);
}

void vkDestroySampler(VkDevice device, VkSampler sampler, Allocator) { object(device)->retire(sampler); }

VkResult vkCreateSamplerYcbcrConversion(VkDevice, const VkSamplerYcbcrConversionCreateInfo* info, Allocator,
                                        VkSamplerYcbcrConversion* result) {
  const FormatInfo& format = formatInfo(info->format);
  if (format.planes == 1) unsupported(std::string("Y'CbCr conversion of ") + format.name);
  const auto isCosited = [](uint32_t shift, VkChromaLocation location) {
    return shift > 0 && location == VK_CHROMA_LOCATION_COSITED_EVEN;
  };
  const YcbcrState state = {narrow(format.planes), narrow(info->ycbcrModel),
                            info->ycbcrRange == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW,
                            narrow(uint32_t{isCosited(format.chromaShift[0], info->xChromaOffset)} |
                                   uint32_t{isCosited(format.chromaShift[1], info->yChromaOffset)} << 1)};
  return create<YcbcrConversion>(result, state, info->components);
}

void vkDestroySamplerYcbcrConversion(VkDevice, VkSamplerYcbcrConversion conversion, Allocator) { release(conversion); }

}  // namespace vkreel::soft::entry
