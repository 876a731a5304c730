#include "softdevice/queue/signals.h"

#include <algorithm>
#include <chrono>

namespace vkreel::soft {

// Waking a thread only for it to find that it has to go on waiting would take a core from the rendering.
void Signals::change(const std::function<void()>& action) {
  const std::lock_guard lock(mutex_);
  action();
  for (Waiter* waiter : waiters_) {
    if (isLost_ || waiter->isDone()) waiter->wake.notify_one();
  }
}

VkResult Signals::read(const std::function<void()>& action) {
  const std::lock_guard lock(mutex_);
  action();
  return isLost_ ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

VkResult Signals::wait(uint64_t nanoseconds, const std::function<bool()>& isDone) {
  constexpr uint64_t kOverACentury = uint64_t{1} << 62;  // and the clock does not overflow
  std::unique_lock lock(mutex_);
  const auto isOver = [&] { return isDone() || isLost_; };
  bool inTime = isOver();
  if (!inTime && nanoseconds != 0) {
    Waiter waiter = {isDone};
    waiters_.push_back(&waiter);
    inTime = waiter.wake.wait_for(lock, std::chrono::nanoseconds(std::min(nanoseconds, kOverACentury)), isOver);
    std::erase(waiters_, &waiter);
  }
  if (isLost_) return VK_ERROR_DEVICE_LOST;
  return inTime ? VK_SUCCESS : VK_TIMEOUT;
}

void Signals::loseDevice() {
  change([&] { isLost_ = true; });
}

}  // namespace vkreel::soft
