// Surfaces and swapchains, which their Gpu owns.
#pragma once

#include "tests/softdevice/device/harness/resources.h"

namespace vkreel::test {

template <typename Info>
VkSurfaceKHR makeSurface(Gpu& gpu, const char* function, const Info& info) {
  using Create = VkResult (*)(VkInstance, const Info*, const VkAllocationCallbacks*, VkSurfaceKHR*);
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(reinterpret_cast<Create>(vkGetInstanceProcAddr(gpu.instance(), function))(gpu.instance(), &info, nullptr,
                                                                                  &surface));
  gpu.atEnd([instance = gpu.instance(), surface] { vkDestroySurfaceKHR(instance, surface, nullptr); });
  return surface;
}

VkSurfaceKHR makeHeadlessSurface(Gpu& gpu);

class Swapchain {
 public:
  // `extent` serves if the surface has none of its own.
  Swapchain(Gpu& gpu, VkSurfaceKHR surface, VkExtent2D extent, const Swapchain* old = nullptr);

  VkExtent2D extent() const { return extent_; }
  size_t imageCount() const { return images_.size(); }
  // These throw unless the present succeeds, and wait until the device is idle.
  void present(const Buffer& pixels) const;
  void present(const Image& image) const;

 private:
  void present(const std::function<void(VkCommandBuffer, VkImage)>& fill) const;

  Gpu& gpu_;
  VkExtent2D extent_;
  VkSwapchainKHR handle_ = VK_NULL_HANDLE;
  std::vector<VkImage> images_;
};

}  // namespace vkreel::test
