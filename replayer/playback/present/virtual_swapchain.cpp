#include "replayer/playback/present/virtual_swapchain.h"

namespace vkreel::playback {
namespace {

constexpr uint32_t kMaxImages = 64;

}  // namespace

VirtualSwapchain::VirtualSwapchain(const DeviceAccess& device, const VkSwapchainCreateInfoKHR& info,
                                   std::vector<uint32_t> queueFamilies, VkImageLayout presentLayout)
    : device_(device),
      layout_(presentLayoutOf(info, presentLayout)),
      queueFamilies_(std::move(queueFamilies)),
      formatList_(blank<VkImageFormatListCreateInfo>()),
      imageInfo_(blank<VkImageCreateInfo>()) {
  // The specification's table of what a presentable image is equivalent to.
  if (info.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) {
    imageInfo_.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
  }
  if (const auto* list = findInChain<VkImageFormatListCreateInfo>(info.pNext)) {
    viewFormats_.assign(list->pViewFormats, list->pViewFormats + list->viewFormatCount);
    formatList_.viewFormatCount = list->viewFormatCount;
    formatList_.pViewFormats = viewFormats_.data();
    imageInfo_.pNext = &formatList_;
  }
  if (queueFamilies_.size() > 1) {
    imageInfo_.sharingMode = VK_SHARING_MODE_CONCURRENT;
    imageInfo_.queueFamilyIndexCount = static_cast<uint32_t>(queueFamilies_.size());
    imageInfo_.pQueueFamilyIndices = queueFamilies_.data();
  }
  imageInfo_.imageType = VK_IMAGE_TYPE_2D;
  imageInfo_.format = info.imageFormat;
  imageInfo_.extent = {info.imageExtent.width, info.imageExtent.height, 1};
  imageInfo_.mipLevels = 1;
  imageInfo_.arrayLayers = info.imageArrayLayers;
  imageInfo_.samples = VK_SAMPLE_COUNT_1_BIT;
  imageInfo_.usage = info.imageUsage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
}

VirtualSwapchain::~VirtualSwapchain() {
  for (VkImage image : images_) device_.vk->vkDestroyImage(device_.handle, image, nullptr);
}

VkImage VirtualSwapchain::image(uint32_t index) {
  if (index >= kMaxImages) throw Error("a swapchain cannot have an image " + std::to_string(index));
  const DispatchTable& vk = *device_.vk;
  while (images_.size() <= index) {
    VkImage& image = images_.emplace_back();
    check(vk.vkCreateImage(device_.handle, &imageInfo_, nullptr, &image), "vkCreateImage");
    VkMemoryRequirements needs{};
    vk.vkGetImageMemoryRequirements(device_.handle, image, &needs);
    const auto type = chooseMemoryType(device_.memory, needs.memoryTypeBits, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    memory_.push_back(std::make_unique<Allocation>(device_, Allocation::Request{needs.size, type.value_or(0)}));
    check(vk.vkBindImageMemory(device_.handle, image, memory_.back()->handle(), 0), "vkBindImageMemory");
  }
  return images_[index];
}

PresentedImage VirtualSwapchain::presented(uint32_t index) {
  return {image(index), imageInfo_.format, {imageInfo_.extent.width, imageInfo_.extent.height}, layout_};
}

}  // namespace vkreel::playback
