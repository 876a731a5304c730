#pragma once

#include "tests/programs/framework/commands.h"

namespace vkreel::programs {

Owned<VkSurfaceKHR> ownSurface(const Instance& instance, VkSurfaceKHR surface);
Owned<VkSurfaceKHR> createHeadlessSurface(const Instance& instance);

// For a swapchain of one sheet, which the caller may alter before creating it.
VkSwapchainCreateInfoKHR swapchainInfo(const Gpu& gpu, VkSurfaceKHR surface, VkImageUsageFlags usage);

// Prints the line by which the suites know that a frame showed these pixels.
void reportFrame(std::span<const uint32_t> pixels);

class Swapchain {
 public:
  Swapchain(const Gpu& gpu, const VkSwapchainCreateInfoKHR& info);
  Swapchain(const Swapchain&) = delete;
  Swapchain& operator=(const Swapchain&) = delete;
  ~Swapchain();

  operator VkSwapchainKHR() const { return swapchain_; }
  const std::vector<VkImage>& images() const { return images_; }

  // Acquires an image, lets `record` fill it and leave it in the general layout, presents it and waits for the work.
  void presentFrame(const std::function<void(VkCommandBuffer, VkImage)>& record) const;

 private:
  const Gpu& gpu_;
  Owned<VkSwapchainKHR> swapchain_;
  std::vector<VkImage> images_;
  Owned<VkSemaphore> acquired_;
  std::vector<Owned<VkSemaphore>> filled_;  // one for each image, as a present may still be waiting for the last one
};

}  // namespace vkreel::programs
