#pragma once

#include <memory>

#include "format/screenshot/screenshots.h"
#include "replayer/playback/instance.h"
#include "replayer/playback/present/window.h"

namespace vkreel::playback {

// Copies presented images to a real swapchain in a window, scaled to its size.
class WindowView {
 public:
  WindowView(const Instance& instance, const DeviceAccess& device, const std::string& title);
  WindowView(const WindowView&) = delete;
  WindowView& operator=(const WindowView&) = delete;
  // The device must be idle.
  ~WindowView();

  // Like Screenshots::take(), it waits for the semaphores and signals them again.
  void show(VkQueue queue, uint32_t queueFamily, std::span<const VkSemaphore> semaphores, const PresentedImage& source);
  // Until no image of the program's is in use.
  void finish();
  bool wasClosed() { return window_.wasClosed(); }

 private:
  void createSwapchain(VkQueue queue, VkFormat sourceFormat, VkExtent2D extent);
  VkExtent2D windowExtent(VkExtent2D preferred) const;
  bool acquire(uint32_t& index);
  void recordCopy(const PresentedImage& source, VkImage target);

  const Instance& instance_;
  const DeviceAccess& device_;
  DesktopWindow window_;
  VkSurfaceKHR surface_ = VK_NULL_HANDLE;
  VkSwapchainKHR swapchain_ = VK_NULL_HANDLE;
  VkExtent2D extent_{};
  VkFormat sourceFormat_ = VK_FORMAT_UNDEFINED;
  std::vector<VkImage> images_;
  std::vector<VkSemaphore> copied_;  // one for each image
  VkSemaphore acquired_ = VK_NULL_HANDLE;
  std::unique_ptr<SideWork> work_;
};

}  // namespace vkreel::playback
