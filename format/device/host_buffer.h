#pragma once

#include <span>

#include "format/device/device_calls.h"

namespace vkreel {

// A buffer that transfers and the host both use. It starts as zeros. Throws Error.
class HostBuffer {
 public:
  HostBuffer(const DeviceAccess& device, VkDeviceSize size);
  HostBuffer(const HostBuffer&) = delete;
  HostBuffer& operator=(const HostBuffer&) = delete;
  ~HostBuffer();

  VkBuffer handle() const { return buffer_; }
  std::span<const uint8_t> bytes() const { return bytes_; }
  std::span<uint8_t> writableBytes() { return bytes_; }
  // Records the barrier that follows the transfers.
  void makeVisible(VkCommandBuffer commands) const;

 private:
  explicit HostBuffer(const DeviceAccess& device) : device_(device) {}

  const DeviceAccess& device_;
  VkBuffer buffer_ = VK_NULL_HANDLE;
  VkDeviceMemory memory_ = VK_NULL_HANDLE;
  std::span<uint8_t> bytes_;
};

}  // namespace vkreel
