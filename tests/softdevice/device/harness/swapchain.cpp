#include "tests/softdevice/device/harness/swapchain.h"

namespace vkreel::test {
namespace {

constexpr VkImageSubresourceLayers kFirstLayer = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

}  // namespace

VkSurfaceKHR makeHeadlessSurface(Gpu& gpu) {
  return makeSurface(gpu, "vkCreateHeadlessSurfaceEXT",
                     VkHeadlessSurfaceCreateInfoEXT{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT});
}

Swapchain::Swapchain(Gpu& gpu, VkSurfaceKHR surface, VkExtent2D extent, const Swapchain* old)
    : gpu_(gpu), extent_(extent) {
  VkBool32 supported = VK_FALSE;
  check(vkGetPhysicalDeviceSurfaceSupportKHR(gpu.physicalDevice(), 0, surface, &supported));
  EXPECT_TRUE(supported);
  VkSurfaceCapabilitiesKHR capabilities{};
  check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physicalDevice(), surface, &capabilities));
  if (capabilities.currentExtent.width != UINT32_MAX) extent_ = capabilities.currentExtent;
  const VkSwapchainCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                      .surface = surface,
                                      .minImageCount = capabilities.minImageCount,
                                      .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                      .imageExtent = extent_,
                                      .imageArrayLayers = 1,
                                      .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                      .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                      .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                      .presentMode = VK_PRESENT_MODE_FIFO_KHR,
                                      .oldSwapchain = old ? old->handle_ : VK_NULL_HANDLE};
  check(vkCreateSwapchainKHR(gpu.device(), &info, nullptr, &handle_));
  gpu.own(handle_, vkDestroySwapchainKHR);
  uint32_t count = 0;
  check(vkGetSwapchainImagesKHR(gpu.device(), handle_, &count, nullptr));
  images_.resize(count);
  check(vkGetSwapchainImagesKHR(gpu.device(), handle_, &count, images_.data()));
}

void Swapchain::present(const std::function<void(VkCommandBuffer, VkImage)>& fill) const {
  VkSemaphore acquired = gpu_.create(VkSemaphoreCreateInfo{});
  VkSemaphore drawn = gpu_.create(VkSemaphoreCreateInfo{});
  uint32_t index = 0;
  check(vkAcquireNextImageKHR(gpu_.device(), handle_, UINT64_MAX, acquired, VK_NULL_HANDLE, &index));
  VkCommandBuffer copy = gpu_.record([&](VkCommandBuffer commands) {
    const VkImageSubresourceRange range = ImageShape{}.everything();
    changeLayout(commands, images_.at(index), range, VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
    fill(commands, images_[index]);
    changeLayout(commands, images_[index], range, kGeneral, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  });
  check(gpu_.submit(copy, VK_NULL_HANDLE, acquired, drawn));
  const VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 1, &drawn, 1, &handle_, &index};
  check(vkQueuePresentKHR(gpu_.queue(), &info));
  check(vkDeviceWaitIdle(gpu_.device()));
}

void Swapchain::present(const Buffer& pixels) const {
  present([&](VkCommandBuffer commands, VkImage target) {
    const VkBufferImageCopy region{.imageSubresource = kFirstLayer, .imageExtent = {extent_.width, extent_.height, 1}};
    vkCmdCopyBufferToImage(commands, pixels.handle, target, kGeneral, 1, &region);
  });
}

void Swapchain::present(const Image& image) const {
  present([&](VkCommandBuffer commands, VkImage target) {
    const VkOffset3D end = {static_cast<int32_t>(extent_.width), static_cast<int32_t>(extent_.height), 1};
    const VkImageBlit region{kFirstLayer, {{}, end}, kFirstLayer, {{}, end}};
    vkCmdBlitImage(commands, image.handle, kGeneral, target, kGeneral, 1, &region, VK_FILTER_NEAREST);
  });
}

}  // namespace vkreel::test
