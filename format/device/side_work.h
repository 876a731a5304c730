#pragma once

#include <span>

#include "format/device/device_calls.h"

namespace vkreel {

// Submits one batch. Each wait is for all stages.
void submitBatch(const DispatchTable& vk, VkQueue queue, std::span<const VkSemaphore> waits, VkCommandBuffer commands,
                 std::span<const VkSemaphore> signals, VkFence fence);

// One command buffer of our own, with its pool and fence. Throws Error.
class SideWork {
 public:
  SideWork(const DeviceAccess& device, uint32_t queueFamily);
  SideWork(const SideWork&) = delete;
  SideWork& operator=(const SideWork&) = delete;
  ~SideWork();

  uint32_t queueFamily() const { return queueFamily_; }

  // The previous submission must be done.
  VkCommandBuffer begin();
  void submit(VkQueue queue, std::span<const VkSemaphore> waits, std::span<const VkSemaphore> signals);
  // True when the submission is done, or if there was none.
  bool wait(uint64_t nanoseconds);

 private:
  const DeviceAccess& device_;
  uint32_t queueFamily_;
  VkCommandPool pool_ = VK_NULL_HANDLE;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;
  VkFence fence_ = VK_NULL_HANDLE;
  bool isPending_ = false;
};

}  // namespace vkreel
