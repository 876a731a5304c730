// Images and their views.
#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/profile.h"
#include "softdevice/api/resources.h"
#include "softdevice/api/swapchain.h"
#include "softdevice/common/limits.h"
#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"

namespace vkreel::soft {
namespace {

// It comes before the texels, so an image that was given too little room really runs into its neighbour.
VkDeviceSize paddingOf(const Image& image) {
  return image.isOptimal ? roundUp<VkDeviceSize>(profile().imagePadding, kMemoryAlignment) : 0;
}

}  // namespace

Image::Image(const VkImageCreateInfo& info) : layout(info), isOptimal(info.tiling == VK_IMAGE_TILING_OPTIMAL) {
  if (PaddedRows::appliesTo(info, layout)) paddedRows = std::make_unique<PaddedRows>(layout);
}

VkMemoryRequirements Image::requirements() const {
  const auto alignment = std::max<VkDeviceSize>(kMemoryAlignment, profile().alignment);
  const VkDeviceSize size = paddedRows ? paddedRows->layout().size : paddingOf(*this) + layout.size();
  return {roundUp(size, alignment), alignment, profile().memoryTypesFor(isOptimal)};
}

VkSubresourceLayout Image::subresourceLayout(const VkImageSubresource& subresource) const {
  return paddedRows ? paddedRows->layout() : layout.subresourceLayout(subresource);
}

namespace entry {
namespace {

void reportLayout(const Image& image, const VkImageSubresource2& subresource, VkSubresourceLayout2* out) {
  out->subresourceLayout = image.subresourceLayout(subresource.imageSubresource);
  fillChained(out, VkSubresourceHostMemcpySize{.size = out->subresourceLayout.size});
}

// A view of all the planes of a planar format.
ImageView convertingView(const ImageLayout& layout, VkImageSubresourceRange range,
                         const VkSamplerYcbcrConversionInfo& info) {
  ImageView view;
  for (uint32_t plane = 0; plane < layout.format().planes; ++plane) {
    range.aspectMask = VK_IMAGE_ASPECT_PLANE_0_BIT << plane;
    (plane == 0 ? view.descriptor : view.chroma[plane - 1]) =
        layout.describe(layout.stored(range.aspectMask, 0).format->format, range);
  }
  if (const YcbcrConversion* conversion = object(info.conversion)) {
    require(conversion->state.planes == layout.format().planes,
            "a Y'CbCr conversion is for another format than its view");
    view.descriptor.state = viewState(VK_FORMAT_R8_UNORM, conversion->components);
    view.descriptor.state.ycbcr = conversion->state;
  }
  return view;
}

}  // namespace

VkResult vkCreateImage(VkDevice, const VkImageCreateInfo* info, Allocator, VkImage* result) {
  return create<Image>(result, *info);
}
void vkDestroyImage(VkDevice device, VkImage image, Allocator) { object(device)->retire(image); }

void vkGetImageMemoryRequirements(VkDevice, VkImage image, VkMemoryRequirements* out) {
  *out = object(image)->requirements();
}

void vkGetImageMemoryRequirements2(VkDevice, const VkImageMemoryRequirementsInfo2* info, VkMemoryRequirements2* out) {
  reportRequirements(object(info->image)->requirements(), out);
}

void vkGetDeviceImageMemoryRequirements(VkDevice, const VkDeviceImageMemoryRequirements* info,
                                        VkMemoryRequirements2* out) {
  reportRequirements(Image(*info->pCreateInfo).requirements(), out);
}

void vkGetDeviceImageSparseMemoryRequirements(VkDevice, const VkDeviceImageMemoryRequirements*, uint32_t* count,
                                              VkSparseImageMemoryRequirements2*) {
  *count = 0;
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
  *out = object(image)->subresourceLayout(*subresource);
}

void vkGetImageSubresourceLayout2(VkDevice, VkImage image, const VkImageSubresource2* subresource,
                                  VkSubresourceLayout2* out) {
  reportLayout(*object(image), *subresource, out);
}

void vkGetDeviceImageSubresourceLayout(VkDevice, const VkDeviceImageSubresourceInfo* info, VkSubresourceLayout2* out) {
  reportLayout(Image(*info->pCreateInfo), *info->pSubresource, out);
}

VkResult vkBindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory, VkDeviceSize offset) {
  Image& bound = *object(image);
  uint8_t* place = object(memory)->placeOf(bound.requirements(), offset);
  object(device)->setParent(image, memory);
  bound.layout.bind(bound.paddedRows ? bound.paddedRows->bind(object(memory), place) : place + paddingOf(bound));
  return VK_SUCCESS;
}

VkResult vkBindImageMemory2(VkDevice device, uint32_t count, const VkBindImageMemoryInfo* infos) {
  return bindEach(std::span(infos, count), [&](const VkBindImageMemoryInfo& info) {
    const auto* presented = findInChain<VkBindImageMemorySwapchainInfoKHR>(&info);
    VkDeviceMemory memory = presented != nullptr ? memoryOf(presented->swapchain, presented->imageIndex) : info.memory;
    entry::vkBindImageMemory(device, info.image, memory, info.memoryOffset);
  });
}

VkResult vkCreateImageView(VkDevice device, const VkImageViewCreateInfo* info, Allocator, VkImageView* result) {
  const ImageLayout& layout = object(info->image)->layout;
  VkImageSubresourceRange range = layout.resolve(info->subresourceRange, info->viewType != VK_IMAGE_VIEW_TYPE_3D);
  const bool isPlanar = layout.format().planes > 1;
  const auto finish = [&](const ImageView& view) {
    create<ImageView>(result, view);
    object(device)->setParent(*result, info->image);
    return VK_SUCCESS;
  };
  if (isPlanar && formatInfo(info->format).planes > 1)
    return finish(convertingView(layout, range, chained<VkSamplerYcbcrConversionInfo>(info)));
  ImageView view = {layout.describe(info->format, range, info->components)};
  const auto attachment = [&](VkImageAspectFlags aspects) {
    if (isPlanar) return aspects == VK_IMAGE_ASPECT_STENCIL_BIT ? kNullImage : layout.describe(info->format, range);
    range.aspectMask = layout.format().aspects & aspects;
    return range.aspectMask != 0 ? layout.describe(info->format, range) : kNullImage;
  };
  view.colorOrDepth = attachment(VK_IMAGE_ASPECT_COLOR_BIT | VK_IMAGE_ASPECT_DEPTH_BIT);
  view.stencil = attachment(VK_IMAGE_ASPECT_STENCIL_BIT);
  return finish(view);
}

void vkDestroyImageView(VkDevice device, VkImageView view, Allocator) { object(device)->retire(view); }

}  // namespace entry
}  // namespace vkreel::soft
