#include "replayer/playback/memory/address_holder.h"

#include <utility>

namespace vkreel::playback {

AddressHolder::AddressHolder(const DeviceAccess& device, VkDeviceSize size, VkBufferUsageFlags usage, Place place,
                             VkDeviceAddress address)
    : device_(device) {
  if (address + size < address) throw Error("a buffer cannot have the address " + hexText(address));
  auto wanted = blank<VkBufferOpaqueCaptureAddressCreateInfo>();
  wanted.opaqueCaptureAddress = address;
  auto info = blank<VkBufferCreateInfo>(&wanted);
  info.flags = VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
  info.size = size;
  info.usage = usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  // This bit exists only in the wider flags, which the program must then have used too.
  auto wider = blank<VkBufferUsageFlags2CreateInfo>();
  if (usage & VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT) {
    wider.usage = std::exchange(info.usage, 0);
    wanted.pNext = &wider;
  }
  check(device.vk->vkCreateBuffer(device.handle, &info, nullptr, &buffer_), "vkCreateBuffer");
  const VkResult result = device.vk->vkBindBufferMemory(device.handle, buffer_, place.memory, place.offset);
  if (result != VK_SUCCESS) device.vk->vkDestroyBuffer(device.handle, buffer_, nullptr);
  check(result, "vkBindBufferMemory");
  // Only a buffer that was asked for its address counts for the validation layer.
  auto query = blank<VkBufferDeviceAddressInfo>();
  query.buffer = buffer_;
  device.vk->vkGetBufferDeviceAddress(device.handle, &query);
}

}  // namespace vkreel::playback
