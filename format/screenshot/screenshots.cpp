#include "format/screenshot/screenshots.h"

#include <algorithm>

#include "format/registry/device_calls.h"
#include "format/screenshot/png.h"
#include "format/screenshot/texels.h"

namespace vkreel {

struct Screenshots::Copy {
  Copy(const DeviceAccess& owner, uint32_t queueFamily) : device(owner), work(owner, queueFamily) {}
  ~Copy() {
    device.vk->vkDestroyBuffer(device.handle, buffer, nullptr);
    device.vk->vkFreeMemory(device.handle, memory, nullptr);
  }

  void allocate(VkDeviceSize bytes) {
    const DispatchTable& vk = *device.vk;
    auto create = blank<VkBufferCreateInfo>();
    create.size = size = bytes;
    create.usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    check(vk.vkCreateBuffer(device.handle, &create, nullptr, &buffer), "vkCreateBuffer");
    VkMemoryRequirements needs{};
    vk.vkGetBufferMemoryRequirements(device.handle, buffer, &needs);
    auto allocation = blank<VkMemoryAllocateInfo>();
    allocation.allocationSize = needs.size;
    // The specification promises every buffer a coherent type.
    allocation.memoryTypeIndex =
        chooseMemoryType(device.memory, needs.memoryTypeBits,
                         VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                         VK_MEMORY_PROPERTY_HOST_CACHED_BIT)
            .value_or(0);
    check(vk.vkAllocateMemory(device.handle, &allocation, nullptr, &memory), "vkAllocateMemory");
    check(vk.vkBindBufferMemory(device.handle, buffer, memory, 0), "vkBindBufferMemory");
    check(vk.vkMapMemory(device.handle, memory, 0, VK_WHOLE_SIZE, 0, &texels), "vkMapMemory");
  }

  void record() {
    const DispatchTable& vk = *device.vk;
    VkCommandBuffer commands = work.begin();
    const VkImageLayout layout = source.readLayout();
    changeLayout(vk, commands, source.image, source.layout, layout);
    const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                   .imageExtent = {source.extent.width, source.extent.height, 1}};
    vk.vkCmdCopyImageToBuffer(commands, source.image, layout, buffer, 1, &region);
    changeLayout(vk, commands, source.image, layout, source.layout);
    auto toHost = blank<VkMemoryBarrier>();
    toHost.srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT;
    toHost.dstAccessMask = VK_ACCESS_HOST_READ_BIT;
    vk.vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &toHost, 0,
                            nullptr, 0, nullptr);
  }

  const DeviceAccess& device;
  SideWork work;
  VkBuffer buffer = VK_NULL_HANDLE;
  VkDeviceMemory memory = VK_NULL_HANDLE;
  VkDeviceSize size = 0;
  void* texels = nullptr;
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
  if (!copy || copy->size != size || copy->work.queueFamily() != queueFamily) {
    copy = std::make_unique<Copy>(device_, queueFamily);
    copy->allocate(size);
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
    writePng(spare_->path, width, height, toRgb(spare_->source.format, spare_->texels, size_t{width} * height));
  }
  return pending_.size();
}

}  // namespace vkreel
