#include "replayer/playback/memory/address_holder.h"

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
  // Only those that generated commands need of an address.
  constexpr VkBufferUsageFlags kChecked =
      VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
  info.usage = (usage & kChecked) | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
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
