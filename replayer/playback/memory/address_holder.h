// On the software device a buffer can have any address, but it has to ask when it is created, and a trace tells the
// address only later. So the program's buffer is parked out of the way, and a second one on the same bytes asks.
#pragma once

#include "replayer/playback/memory/allocation.h"

namespace vkreel::playback {

class AddressHolder {
 public:
  // Where parked buffers begin: above what GPUs hand out, and below what the software device does.
  static constexpr VkDeviceAddress kParking = uint64_t{0x70} << 56;

  // Throws Error.
  AddressHolder(const DeviceAccess& device, VkDeviceSize size, VkBufferUsageFlags usage, Place place,
                VkDeviceAddress address);
  AddressHolder(const AddressHolder&) = delete;
  AddressHolder& operator=(const AddressHolder&) = delete;
  ~AddressHolder() { device_.vk->vkDestroyBuffer(device_.handle, buffer_, nullptr); }

 private:
  const DeviceAccess& device_;
  VkBuffer buffer_ = VK_NULL_HANDLE;
};

}  // namespace vkreel::playback
