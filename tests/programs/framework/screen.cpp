#include "tests/programs/framework/screen.h"

namespace vkreel::programs {
namespace {

VkBufferUsageFlags sheetUsage(const Gpu& gpu) {
  return gpu.hasDeviceAddresses() ? kDeviceWrites | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT : kDeviceWrites;
}

}  // namespace

// The images are no transfer source: whoever takes screenshots has to ask for that.
Screen::Screen(const Gpu& gpu)
    : gpu_(gpu),
      sheet_(gpu, sheetUsage(gpu)),
      readback_(gpu, VK_BUFFER_USAGE_TRANSFER_DST_BIT),
      surface_(createHeadlessSurface(gpu.instance())),
      info_(swapchainInfo(gpu, surface_, VK_IMAGE_USAGE_TRANSFER_DST_BIT)),
      swapchain_(std::make_unique<Swapchain>(gpu, info_)) {}

void Screen::present(const Words& expected, const Recorder& record) {
  const VkExtent2D extent = info_.imageExtent;
  require(expected.size() == size_t{extent.width} * extent.height, "one word for each pixel");
  swapchain_->presentFrame([&](VkCommandBuffer commands, VkImage image) {
    record(commands);
    barrier(commands);
    copyBuffer(commands, sheet_, readback_);
    copyToImage(commands, sheet_, image, extent);
  });
  requireWords(readback_.words(), expected);
  reportFrame(expected);
}

void Screen::show(const Words& expected, VkBuffer source, VkDeviceSize offset) {
  present(expected, [&](VkCommandBuffer commands) {
    copyBuffer(commands, source, sheet_, {.srcOffset = offset, .size = expected.size() * kWordBytes});
  });
}

void Screen::showNoise(uint32_t seed) {
  const Words content = noise(seed, size_t{info_.imageExtent.width} * info_.imageExtent.height);
  show(content, Buffer(gpu_, kDeviceReads, content));
}

void Screen::recreateSwapchain(const std::function<void(VkSwapchainCreateInfoKHR&)>& alter) {
  alter(info_);
  info_.oldSwapchain = *swapchain_;
  swapchain_ = std::make_unique<Swapchain>(gpu_, info_);
}

}  // namespace vkreel::programs
