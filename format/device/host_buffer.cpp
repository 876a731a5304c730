#include "format/device/host_buffer.h"

#include <algorithm>

namespace vkreel {

// It delegates, so that the destructor runs if a later call fails.
HostBuffer::HostBuffer(const DeviceAccess& device, VkDeviceSize size) : HostBuffer(device) {
  const DispatchTable& vk = *device.vk;
  auto create = blank<VkBufferCreateInfo>();
  create.size = size;
  create.usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
  check(vk.vkCreateBuffer(device.handle, &create, nullptr, &buffer_), "vkCreateBuffer");
  VkMemoryRequirements needs{};
  vk.vkGetBufferMemoryRequirements(device.handle, buffer_, &needs);
  auto allocation = blank<VkMemoryAllocateInfo>();
  allocation.allocationSize = needs.size;
  // The specification promises every buffer a coherent type.
  allocation.memoryTypeIndex =
      chooseMemoryType(device.memory, needs.memoryTypeBits,
                       VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                       VK_MEMORY_PROPERTY_HOST_CACHED_BIT)
          .value_or(0);
  check(vk.vkAllocateMemory(device.handle, &allocation, nullptr, &memory_), "vkAllocateMemory");
  check(vk.vkBindBufferMemory(device.handle, buffer_, memory_, 0), "vkBindBufferMemory");
  void* mapping = nullptr;
  check(vk.vkMapMemory(device.handle, memory_, 0, VK_WHOLE_SIZE, 0, &mapping), "vkMapMemory");
  bytes_ = {static_cast<uint8_t*>(mapping), static_cast<size_t>(size)};
  std::ranges::fill(bytes_, 0);
}

HostBuffer::~HostBuffer() {
  device_.vk->vkDestroyBuffer(device_.handle, buffer_, nullptr);
  device_.vk->vkFreeMemory(device_.handle, memory_, nullptr);
}

void HostBuffer::makeVisible(VkCommandBuffer commands) const {
  auto toHost = blank<VkMemoryBarrier>();
  toHost.srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT;
  toHost.dstAccessMask = VK_ACCESS_HOST_READ_BIT;
  device_.vk->vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &toHost,
                                   0, nullptr, 0, nullptr);
}

}  // namespace vkreel
