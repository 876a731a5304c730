#pragma once

#include <deque>

#include "format/screenshot/side_work.h"

namespace vkreel::playback {

// The empty submissions that do to semaphores and fences what acquiring and presenting would have done.
// The program cannot know of them, so it may destroy a semaphore that one of them still uses.
class SideSignals {
 public:
  explicit SideSignals(const DeviceAccess& device) : device_(device) {}
  // The device must be idle.
  ~SideSignals();

  void submit(VkQueue queue, std::span<const VkSemaphore> waits, std::span<const VkSemaphore> signals);
  void waitUntilUnused(VkSemaphore semaphore);
  bool waitForAll(uint64_t nanoseconds) const;

 private:
  struct Submission {
    VkFence fence;
    std::vector<VkSemaphore> semaphores;
  };

  bool wait(const Submission& submission, uint64_t nanoseconds) const;

  const DeviceAccess& device_;
  std::deque<Submission> submissions_;
};

}  // namespace vkreel::playback
