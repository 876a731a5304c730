#include "replayer/diff/probe/resources.h"

namespace vkreel::diff::probe {
namespace {

using playback::as;

}  // namespace

std::vector<Slice> View::slices(VkImageAspectFlags aspect, uint32_t layers) const {
  const VkImageSubresourceRange& range = info.subresourceRange;
  const VkExtent3D extent = TexelBlock().extentAt(image.extent, range.baseMipLevel);
  const bool isVolume = image.imageType == VK_IMAGE_TYPE_3D;
  const uint32_t total = isVolume ? extent.depth : image.arrayLayers;
  if (info.viewType != VK_IMAGE_VIEW_TYPE_3D) layers = std::min(layers, range.layerCount);
  std::vector<Slice> all;
  if (image.samples != VK_SAMPLE_COUNT_1_BIT || std::ranges::count(aspectsOf(image.format), aspect) == 0) return all;
  for (uint32_t layer = range.baseArrayLayer; layer < total && all.size() < layers; ++layer) {
    all.push_back({info.image,
                   image.format,
                   info.format,
                   aspect,
                   {extent.width, extent.height},
                   range.baseMipLevel,
                   isVolume ? 0 : layer,
                   isVolume ? static_cast<int32_t>(layer) : 0});
  }
  return all;
}

void Resources::note(const playback::Step& step) {
  const playback::Device& device = *step.device;
  if (const auto* got = as<args::vkGetSwapchainImagesKHR>(step)) {
    for (VkImage captured : std::span(got->pSwapchainImages, Arena::countOf(got->pSwapchainImages)))
      swapchainImages_[device.find(VK_OBJECT_TYPE_IMAGE, captured)] =
          device.swapchains.at(handleValue(got->swapchain))->imageInfo();
  } else if (const auto* view = as<args::vkCreateImageView>(step)) {
    const auto own = device.images.find(view->pCreateInfo->image);
    views[*view->pView] = std::make_shared<View>(
        *view->pCreateInfo, own != device.images.end() ? own->second.info : swapchainImages_[view->pCreateInfo->image]);
  } else if (const auto* buffer = as<args::vkCreateBuffer>(step)) {
    buffers[*buffer->pBuffer] =
        std::make_shared<VkDescriptorBufferInfo>(*buffer->pBuffer, 0, buffer->pCreateInfo->size);
  } else if (const auto* texels = as<args::vkCreateBufferView>(step)) {
    bufferViews[*texels->pView] = std::make_shared<VkDescriptorBufferInfo>(
        texels->pCreateInfo->buffer, texels->pCreateInfo->offset, texels->pCreateInfo->range);
  } else if (const auto* a = as<args::vkDestroyImageView>(step)) {
    views.erase(a->imageView);
  } else if (const auto* b = as<args::vkDestroyBuffer>(step)) {
    buffers.erase(b->buffer);
  } else if (const auto* c = as<args::vkDestroyBufferView>(step)) {
    bufferViews.erase(c->bufferView);
  } else if (const auto* d = as<args::vkDestroyImage>(step)) {
    std::erase_if(views, [&](const auto& entry) { return entry.second->info.image == d->image; });
  }
}

}  // namespace vkreel::diff::probe
