#include "capture_layer/cut/device_source.h"

#include "format/device/side_work.h"

namespace vkreel::layer {
namespace {

// Finite, because work can wait for something that no call shows, such as a word in memory.
constexpr uint64_t kIdlePatience = 30'000'000'000;

std::map<VkQueue, uint32_t> queuesOf(Device& device) {
  const std::scoped_lock lock(device.screenshotMutex);
  return device.queueFamilies;
}

}  // namespace

bool DeviceSource::waitUntilIdle() {
  for (Device* device : devices_) {
    const DispatchTable& vk = device->driver;
    for (const auto& [queue, family] : queuesOf(*device)) {
      const auto info = blank<VkFenceCreateInfo>();
      VkFence fence = VK_NULL_HANDLE;
      check(vk.vkCreateFence(device->handle, &info, nullptr, &fence), "vkCreateFence");
      submitBatch(vk, queue, {}, VK_NULL_HANDLE, {}, fence);
      const VkResult result = vk.vkWaitForFences(device->handle, 1, &fence, VK_TRUE, kIdlePatience);
      // A fence that is still in use has to be left to the device.
      if (result == VK_TIMEOUT) return false;
      vk.vkDestroyFence(device->handle, fence, nullptr);
      check(result, "vkWaitForFences");
    }
  }
  return true;
}

void DeviceSource::freezeMemory() {
  for (Device* device : devices_) frozen_.push_back(device->memory.freeze());
}

Device& DeviceSource::find(uint64_t device) const {
  for (Device* candidate : devices_) {
    if (handleValue(candidate->handle) == device) return *candidate;
  }
  throw Error("the device " + hexText(device) + " is not ready");
}

snapshot::Source::Queue DeviceSource::queue(uint64_t device, uint64_t handle) {
  const auto queue = toHandle<VkQueue>(handle);
  return {queue, queuesOf(find(device))[queue]};
}

bool DeviceSource::canRead(uint64_t device, uint64_t image) {
  const Device& owner = find(device);
  if (owner.unreadableImages.find(image)) return false;
  return !owner.hasUnreadableSwapchain || owner.images.find(image);
}

void DeviceSource::readMemory(uint64_t device, uint64_t memory, ByteRange range, uint8_t* into) {
  find(device).memory.readFrozen(toHandle<VkDeviceMemory>(memory), range, into);
}

}  // namespace vkreel::layer
