#include "replayer/playback/memory/allocation.h"

namespace vkreel::playback {

Allocation::Allocation(const DeviceAccess& device, const Request& request) : device_(device), request_(request) {
  const VkDeviceSize heapSize = device.memory.memoryHeaps[device.memory.memoryTypes[request.type].heapIndex].size;
  if (request.size > heapSize) {
    throw Error("an allocation of " + std::to_string(request.size) + " bytes does not fit this device's heap (" +
                nameOf(VK_ERROR_OUT_OF_DEVICE_MEMORY) + ")");
  }
  auto dedicated = blank<VkMemoryDedicatedAllocateInfo>();
  dedicated.buffer = request.dedicatedBuffer;
  dedicated.image = request.dedicatedImage;
  auto flags = blank<VkMemoryAllocateFlagsInfo>(isDedicated() ? &dedicated : nullptr);
  flags.flags = request.flags;
  auto info = blank<VkMemoryAllocateInfo>(request.flags != 0 ? &flags : flags.pNext);
  info.allocationSize = request.size;
  info.memoryTypeIndex = request.type;
  if (request.opaqueAddress != 0) {
    auto address = blank<VkMemoryOpaqueCaptureAddressAllocateInfo>(info.pNext);
    address.opaqueCaptureAddress = request.opaqueAddress;
    VkMemoryAllocateInfo wish = info;
    wish.pNext = &address;
    if (device.vk->vkAllocateMemory(device.handle, &wish, nullptr, &handle_) == VK_SUCCESS) return;
  }
  check(device.vk->vkAllocateMemory(device.handle, &info, nullptr, &handle_), "vkAllocateMemory");
}

bool Allocation::fits(const VkMemoryRequirements& needs, VkDeviceSize offset) const {
  return (needs.memoryTypeBits >> request_.type & 1) && offset <= request_.size && needs.size <= request_.size - offset;
}

bool Allocation::isHostVisible() const {
  return device_.memory.memoryTypes[request_.type].propertyFlags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT;
}

uint8_t* Allocation::bytes() {
  if (!mapping_) check(device_.vk->vkMapMemory(device_.handle, handle_, 0, VK_WHOLE_SIZE, 0, &mapping_), "vkMapMemory");
  return static_cast<uint8_t*>(mapping_);
}

}  // namespace vkreel::playback
