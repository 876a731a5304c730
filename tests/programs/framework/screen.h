#pragma once

#include "tests/programs/framework/resources.h"
#include "tests/programs/framework/swapchain.h"

namespace vkreel::programs {

// Turns words into frames on a headless surface, so that a screenshot of a replay proves what a buffer held.
// Every frame is also read back and compared with what the CPU computed.
class Screen {
 public:
  explicit Screen(const Gpu& gpu);

  // What the next frame shows. The host never maps it, so a replay has to compute its content.
  const Buffer& sheet() const { return sheet_; }

  // Runs `record`, which writes to sheet(), and presents the result.
  void present(const Words& expected, const Recorder& record);
  // Presents one sheet of a buffer.
  void show(const Words& expected, VkBuffer source, VkDeviceSize offset = 0);
  // Presents noise that the host has just written to a new buffer.
  void showNoise(uint32_t seed);

  // Replaces the swapchain through oldSwapchain, after `alter` has changed its description. The extent may shrink.
  void recreateSwapchain(const std::function<void(VkSwapchainCreateInfoKHR&)>& alter);
  const Swapchain& swapchain() const { return *swapchain_; }
  VkSurfaceKHR surface() const { return surface_; }

 private:
  const Gpu& gpu_;
  Buffer sheet_;
  Buffer readback_;
  Owned<VkSurfaceKHR> surface_;
  VkSwapchainCreateInfoKHR info_;
  std::unique_ptr<Swapchain> swapchain_;
};

}  // namespace vkreel::programs
