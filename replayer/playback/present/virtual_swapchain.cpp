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
      imageInfo_(imageInfoOf(info)) {
  imageInfo_.flags &= ~VkImageCreateFlags{VK_IMAGE_CREATE_PROTECTED_BIT};
  imageInfo_.usage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
  imageInfo_.sharingMode = VK_SHARING_MODE_EXCLUSIVE;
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
