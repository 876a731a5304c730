#include "format/screenshot/screenshots.h"

#include <algorithm>

#include "format/device/host_buffer.h"
#include "format/screenshot/png.h"
#include "format/screenshot/texels.h"

namespace vkreel {

struct Screenshots::Copy {
  Copy(const DeviceAccess& owner, uint32_t queueFamily, VkDeviceSize size)
      : device(owner), work(owner, queueFamily), buffer(owner, size) {}

  void record() {
    const DispatchTable& vk = *device.vk;
    VkCommandBuffer commands = work.begin();
    const VkImageLayout layout = source.readLayout();
    changeLayout(vk, commands, source.image, source.layout, layout);
    const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                   .imageExtent = {source.extent.width, source.extent.height, 1}};
    vk.vkCmdCopyImageToBuffer(commands, source.image, layout, buffer.handle(), 1, &region);
    changeLayout(vk, commands, source.image, layout, source.layout);
    buffer.makeVisible(commands);
  }

  const DeviceAccess& device;
  SideWork work;
  HostBuffer buffer;
  PresentedImage source{};
  std::string path;
};

std::string screenshotName(uint64_t frame, uint32_t swapchainIndex) {
  std::string number = std::to_string(frame);
  number.insert(0, 6 - std::min<size_t>(6, number.size()), '0');
  return "frame-" + number + (swapchainIndex == 0 ? "" : "-" + std::to_string(swapchainIndex + 1)) + ".png";
}

Screenshots::Screenshots(const DeviceAccess& device) : device_(device) {}
Screenshots::~Screenshots() = default;

void Screenshots::take(VkQueue queue, uint32_t queueFamily, std::span<const VkSemaphore> semaphores,
                       const PresentedImage& source, std::string path) {
  const VkDeviceSize size =
      VkDeviceSize{screenshotTexelSize(source.format)} * source.extent.width * source.extent.height;
  if (size == 0) throw Error("screenshots of " + nameOf(source.format) + " are not supported");
  std::unique_ptr<Copy> copy = std::move(spare_);
  if (!copy || copy->buffer.bytes().size() != size || copy->work.queueFamily() != queueFamily) {
    copy = std::make_unique<Copy>(device_, queueFamily, size);
  }
  copy->source = source;
  copy->path = std::move(path);
  copy->record();
  copy->work.submit(queue, semaphores, semaphores);
  pending_.push_back(std::move(copy));
}

size_t Screenshots::save(uint64_t nanoseconds) {
  while (!pending_.empty() && pending_.front()->work.wait(nanoseconds)) {
    spare_ = std::move(pending_.front());
    pending_.pop_front();
    const auto [width, height] = spare_->source.extent;
    writePng(spare_->path, width, height,
             toRgb(spare_->source.format, spare_->buffer.bytes().data(), size_t{width} * height));
  }
  return pending_.size();
}

}  // namespace vkreel
