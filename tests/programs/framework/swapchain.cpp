#include "tests/programs/framework/swapchain.h"

#include <cstdio>

#include "tests/programs/framework/report.h"
#include "tests/programs/framework/resources.h"

namespace vkreel::programs {

Owned<VkSurfaceKHR> ownSurface(const Instance& instance, VkSurfaceKHR surface) {
  return {surface, [&instance](VkSurfaceKHR dying) { vkDestroySurfaceKHR(instance, dying, nullptr); }};
}

Owned<VkSurfaceKHR> createHeadlessSurface(const Instance& instance) {
  const VkHeadlessSurfaceCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(INSTANCE_FUNCTION(instance, vkCreateHeadlessSurfaceEXT)(instance, &info, nullptr, &surface));
  return ownSurface(instance, surface);
}

VkSwapchainCreateInfoKHR swapchainInfo(const Gpu& gpu, VkSurfaceKHR surface, VkImageUsageFlags usage) {
  VkBool32 isSupported = VK_FALSE;
  check(
      vkGetPhysicalDeviceSurfaceSupportKHR(gpu.instance().physicalDevice(), Gpu::kQueueFamily, surface, &isSupported));
  require(isSupported == VK_TRUE, "the queue to present");
  VkSurfaceCapabilitiesKHR capabilities{};
  check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.instance().physicalDevice(), surface, &capabilities));
  return {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
          .surface = surface,
          .minImageCount = capabilities.minImageCount,
          .imageFormat = kColorFormat,
          .imageExtent = kSheetExtent,
          .imageArrayLayers = 1,
          .imageUsage = usage,
          .preTransform = capabilities.currentTransform,
          .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
          .presentMode = VK_PRESENT_MODE_FIFO_KHR};
}

void reportFrame(std::span<const uint32_t> pixels) {
  std::vector<uint8_t> rgb;
  for (const uint32_t pixel : pixels) {
    for (const int shift : {16, 8, 0}) rgb.push_back(static_cast<uint8_t>(pixel >> shift));
  }
  std::printf("%s%s\n", kPresentedPrefix, frameChecksum(rgb).c_str());
}

Swapchain::Swapchain(const Gpu& gpu, const VkSwapchainCreateInfoKHR& info)
    : gpu_(gpu),
      swapchain_(gpu.create(vkCreateSwapchainKHR, vkDestroySwapchainKHR, info)),
      acquired_(createSemaphore(gpu)) {
  uint32_t count = 0;
  check(vkGetSwapchainImagesKHR(gpu, swapchain_, &count, nullptr));
  images_.resize(count);
  check(vkGetSwapchainImagesKHR(gpu, swapchain_, &count, images_.data()));
  while (filled_.size() < count) filled_.push_back(createSemaphore(gpu));
}

Swapchain::~Swapchain() { check(vkDeviceWaitIdle(gpu_)); }

void Swapchain::presentFrame(const std::function<void(VkCommandBuffer, VkImage)>& record) const {
  uint32_t index = 0;
  const VkResult result = vkAcquireNextImageKHR(gpu_, swapchain_, kPatienceNanoseconds, acquired_, {}, &index);
  if (result != VK_SUBOPTIMAL_KHR) check(result);
  const auto fill = [&](VkCommandBuffer commands) {
    record(commands, images_[index]);
    transition(commands, images_[index], VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  };
  const Submission submission(gpu_, fill,
                              {.waitSemaphoreCount = 1,
                               .pWaitSemaphores = acquired_.pointer(),
                               .pWaitDstStageMask = &kAllCommands,
                               .signalSemaphoreCount = 1,
                               .pSignalSemaphores = filled_[index].pointer()});
  gpu_.present({.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                .waitSemaphoreCount = 1,
                .pWaitSemaphores = filled_[index].pointer(),
                .swapchainCount = 1,
                .pSwapchains = swapchain_.pointer(),
                .pImageIndices = &index});
}

}  // namespace vkreel::programs
