#pragma once

#include "format/device/device_calls.h"
#include "replayer/playback/memory/memory_share.h"

namespace vkreel::playback {

struct Place {
  VkDeviceMemory memory;
  VkDeviceSize offset;
};

// Memory of the replayer's own, which stays mapped if it is host-visible. Throws Error.
class Allocation {
 public:
  struct Request {
    VkDeviceSize size;
    uint32_t type;
    VkMemoryAllocateFlags flags = 0;
    VkBuffer dedicatedBuffer = VK_NULL_HANDLE;
    VkImage dedicatedImage = VK_NULL_HANDLE;
    uint64_t opaqueAddress = 0;  // a wish: the driver may have given it to something else
  };

  Allocation(const DeviceAccess& device, const Request& request);
  Allocation(const Allocation&) = delete;
  Allocation& operator=(const Allocation&) = delete;
  ~Allocation() { device_.vk->vkFreeMemory(device_.handle, handle_, nullptr); }

  VkDeviceMemory handle() const { return handle_; }
  bool isDedicated() const { return request_.dedicatedBuffer || request_.dedicatedImage; }
  bool fits(const VkMemoryRequirements& needs, VkDeviceSize offset) const;
  bool isHostVisible() const;
  uint8_t* bytes();

 private:
  const DeviceAccess& device_;
  Request request_;
  MemoryShare<Allocation> share_{request_.size};
  VkDeviceMemory handle_ = VK_NULL_HANDLE;
  void* mapping_ = nullptr;
};

}  // namespace vkreel::playback
