// Everything that a thread can wait for on a device. One lock guards it all, since it changes only a few times a frame.
#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <vector>

#include "softdevice/geometry/counters.h"

namespace vkreel::soft {

struct Fence {
  bool isSignaled = false;
};

struct Semaphore {
  bool isTimeline = false;
  uint64_t value = 0;
};

struct Event {
  bool isSet = false;
};

struct Query {
  std::array<std::atomic<uint64_t>, kStatisticCount> values = {};  // tiles add to the first without the lock
  bool isAvailable = false;
};

class Signals {
 public:
  void change(const std::function<void()>& action);
  // These two give VK_ERROR_DEVICE_LOST once the device is lost.
  VkResult read(const std::function<void()>& action);
  // `isDone` is called with the lock held, on any thread, and must not throw.
  VkResult wait(uint64_t nanoseconds, const std::function<bool()>& isDone);
  void loseDevice();

 private:
  struct Waiter {
    const std::function<bool()>* isDone = nullptr;  // null while no thread waits here
    std::condition_variable wake;
  };

  std::mutex mutex_;
  std::list<Waiter> waiters_;  // kept for reuse, since one is woken after the lock is released
  bool isLost_ = false;
};

}  // namespace vkreel::soft
