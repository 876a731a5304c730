#pragma once

#include <deque>

#include "format/device/side_work.h"

namespace vkreel::playback {

// The empty submissions that do to semaphores and fences what acquiring and presenting would have done, and that mark
// a place in a queue.
// The program cannot know of them, so it may destroy a semaphore that one of them still uses.
class SideSignals {
 public:
  // Counts submissions from 1. 0 stands for none, which is always done.
  using Ticket = uint64_t;

  explicit SideSignals(const DeviceAccess& device) : device_(device) {}
  // The device must be idle.
  ~SideSignals();

  Ticket submit(VkQueue queue, std::span<const VkSemaphore> waits, std::span<const VkSemaphore> signals);
  void waitUntilUnused(VkSemaphore semaphore);
  // Null once the submission is known to be done. Valid until the next submit().
  VkFence fenceOf(Ticket ticket) const;
  bool waitFor(Ticket ticket, uint64_t nanoseconds) const;
  bool waitUpTo(Ticket last, uint64_t nanoseconds) const;
  bool waitForAll(uint64_t nanoseconds) const { return waitUpTo(lastTicket(), nanoseconds); }
  Ticket lastTicket() const { return lastRecycled_ + submissions_.size(); }

 private:
  struct Submission {
    VkFence fence;
    std::vector<VkSemaphore> semaphores;
  };

  bool wait(VkFence fence, uint64_t nanoseconds) const;

  const DeviceAccess& device_;
  std::deque<Submission> submissions_;
  Ticket lastRecycled_ = 0;
};

}  // namespace vkreel::playback
