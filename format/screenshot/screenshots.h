#pragma once

#include <deque>
#include <memory>
#include <string>

#include "format/device/side_work.h"

namespace vkreel {

// An image that is about to be presented.
struct PresentedImage {
  VkImage image;
  VkFormat format;
  VkExtent2D extent;
  VkImageLayout layout;

  // An image that is shared with the presentation engine has to stay in its layout.
  VkImageLayout readLayout() const {
    return layout == VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR ? layout : VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
  }
};

// The layout in which a swapchain's images are presented.
inline VkImageLayout presentLayoutOf(const VkSwapchainCreateInfoKHR& info,
                                     VkImageLayout usual = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR) {
  const bool isShared = info.presentMode == VK_PRESENT_MODE_SHARED_DEMAND_REFRESH_KHR ||
                        info.presentMode == VK_PRESENT_MODE_SHARED_CONTINUOUS_REFRESH_KHR;
  return isShared ? VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR : usual;
}

// "frame-000042.png"; for the second swapchain of a present, "frame-000042-2.png".
std::string screenshotName(uint64_t frame, uint32_t swapchainIndex);

// Reads presented images back and saves them. The layer and the replayer share it, so that equal pixels give equal
// files. Not thread-safe. Throws Error.
class Screenshots {
 public:
  explicit Screenshots(const DeviceAccess& device);
  // The device must be idle.
  ~Screenshots();

  // Queues a copy that waits for the semaphores and then signals them again, so the present can follow unchanged.
  void take(VkQueue queue, uint32_t queueFamily, std::span<const VkSemaphore> semaphores, const PresentedImage& source,
            std::string path);

  // Saves the copies that are done, waiting up to the given time for each. Returns how many are left.
  size_t save(uint64_t nanoseconds);

 private:
  struct Copy;

  const DeviceAccess& device_;
  std::deque<std::unique_ptr<Copy>> pending_;
  std::unique_ptr<Copy> spare_;
};

}  // namespace vkreel
