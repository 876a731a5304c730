// Images, their views, and samplers.
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"
#include "softdevice/api/swapchain.h"
#include "softdevice/common/limits.h"

namespace vkreel::soft::entry {

VkResult vkCreateImage(VkDevice, const VkImageCreateInfo* info, Allocator, VkImage* result) {
  return create<Image>(result, *info);
}
void vkDestroyImage(VkDevice, VkImage image, Allocator) { delete object(image); }

void vkGetImageMemoryRequirements(VkDevice, VkImage image, VkMemoryRequirements* out) {
  *out = {object(image)->layout.size(), kMemoryAlignment, 1};
}

void vkGetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2* info,
                                   VkMemoryRequirements2* out) {
  entry::vkGetImageMemoryRequirements(device, info->image, &out->memoryRequirements);
  reportNoDedicatedAllocation(out);
}

void vkGetImageSparseMemoryRequirements(VkDevice, VkImage, uint32_t* count, VkSparseImageMemoryRequirements*) {
  *count = 0;
}

void vkGetImageSparseMemoryRequirements2(VkDevice, const VkImageSparseMemoryRequirementsInfo2*, uint32_t* count,
                                         VkSparseImageMemoryRequirements2*) {
  *count = 0;
}

void vkGetImageSubresourceLayout(VkDevice, VkImage image, const VkImageSubresource* subresource,
                                 VkSubresourceLayout* out) {
  *out = object(image)->layout.subresourceLayout(*subresource);
}

VkResult vkBindImageMemory(VkDevice, VkImage image, VkDeviceMemory memory, VkDeviceSize offset) {
  ImageLayout& layout = object(image)->layout;
  layout.bind(object(memory)->at(offset, layout.size()));
  return VK_SUCCESS;
}

VkResult vkBindImageMemory2(VkDevice device, uint32_t count, const VkBindImageMemoryInfo* infos) {
  for (const VkBindImageMemoryInfo& info : std::span(infos, count)) {
    const auto* presented =
        findInChain<VkBindImageMemorySwapchainInfoKHR>(&info, VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR);
    VkDeviceMemory memory = presented != nullptr ? memoryOf(presented->swapchain, presented->imageIndex) : info.memory;
    entry::vkBindImageMemory(device, info.image, memory, info.memoryOffset);
  }
  return VK_SUCCESS;
}

VkResult vkCreateImageView(VkDevice, const VkImageViewCreateInfo* info, Allocator, VkImageView* result) {
  const ImageLayout& layout = object(info->image)->layout;
  VkImageSubresourceRange range = layout.resolve(info->subresourceRange, info->viewType != VK_IMAGE_VIEW_TYPE_3D);
  ImageView view = {layout.describe(info->format, range, info->components)};
  const auto attachment = [&](VkImageAspectFlags aspects) {
    range.aspectMask = layout.format().aspects & aspects;
    return range.aspectMask != 0 ? layout.describe(info->format, range) : kNullImage;
  };
  view.colorOrDepth = attachment(VK_IMAGE_ASPECT_COLOR_BIT | VK_IMAGE_ASPECT_DEPTH_BIT);
  view.stencil = attachment(VK_IMAGE_ASPECT_STENCIL_BIT);
  return create<ImageView>(result, view);
}

void vkDestroyImageView(VkDevice, VkImageView view, Allocator) { delete object(view); }

VkResult vkCreateSampler(VkDevice, const VkSamplerCreateInfo* info, Allocator, VkSampler* result) {
  if (info->magFilter > VK_FILTER_LINEAR || info->minFilter > VK_FILTER_LINEAR) unsupported("cubic filtering");
  const auto narrow = [](auto value) { return static_cast<uint8_t>(value); };
  SamplerState state = {
      .magFilter = narrow(info->magFilter),
      .minFilter = narrow(info->minFilter),
      .mipmapMode = narrow(info->mipmapMode),
      .addressMode = {narrow(info->addressModeU), narrow(info->addressModeV), narrow(info->addressModeW)},
      .compareOp = narrow(info->compareEnable ? info->compareOp : VK_COMPARE_OP_NEVER),
      .isAnisotropic = info->anisotropyEnable && info->maxAnisotropy > 1,
      .isUnnormalized = info->unnormalizedCoordinates != VK_FALSE,
  };
  if (std::ranges::count(state.addressMode, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) > 0) {
    if (info->borderColor > VK_BORDER_COLOR_INT_OPAQUE_WHITE) unsupported("custom border colours");
    state.borderColor = info->borderColor;
  }
  return create<Sampler>(result, SamplerDescriptor{info->mipLodBias, info->minLod, info->maxLod,
                                                   std::min(info->maxAnisotropy, kMaxAnisotropy), state});
}

void vkDestroySampler(VkDevice, VkSampler sampler, Allocator) { delete object(sampler); }

VkResult vkCreateSamplerYcbcrConversion(VkDevice, const VkSamplerYcbcrConversionCreateInfo*, Allocator,
                                        VkSamplerYcbcrConversion*) {
  unsupported("the feature samplerYcbcrConversion");
}

void vkDestroySamplerYcbcrConversion(VkDevice, VkSamplerYcbcrConversion, Allocator) {}

}  // namespace vkreel::soft::entry
