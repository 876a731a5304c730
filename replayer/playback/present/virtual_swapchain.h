#pragma once

#include <algorithm>
#include <map>
#include <memory>

#include "format/screenshot/screenshots.h"
#include "replayer/playback/memory/allocation.h"
#include "replayer/playback/present/side_signals.h"

namespace vkreel::playback {

// Ordinary images in place of a swapchain: as many as the program got, and acquired in the order that it saw.
class VirtualSwapchain {
 public:
  // `queueFamilies` are this device's that share the images. `presentLayout` is what stands for
  // VK_IMAGE_LAYOUT_PRESENT_SRC_KHR on this device.
  VirtualSwapchain(const DeviceAccess& device, const VkSwapchainCreateInfoKHR& info,
                   std::vector<uint32_t> queueFamilies, VkImageLayout presentLayout);
  VirtualSwapchain(const VirtualSwapchain&) = delete;
  VirtualSwapchain& operator=(const VirtualSwapchain&) = delete;
  ~VirtualSwapchain();

  const VkImageCreateInfo& imageInfo() const { return imageInfo_; }
  // Creates it if need be.
  VkImage image(uint32_t index);
  bool has(VkImage image) const { return std::ranges::count(images_, image) != 0; }
  PresentedImage presented(uint32_t index);

  std::map<uint32_t, SideSignals::Ticket> lastPresents;  // by image

 private:
  const DeviceAccess& device_;
  VkImageLayout layout_;
  std::vector<VkFormat> viewFormats_;
  std::vector<uint32_t> queueFamilies_;
  VkImageFormatListCreateInfo formatList_;
  VkImageCreateInfo imageInfo_;
  std::vector<VkImage> images_;
  std::vector<std::unique_ptr<Allocation>> memory_;
};

}  // namespace vkreel::playback
