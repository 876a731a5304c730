#include "softdevice/queue/signals.h"

#include <algorithm>
#include <chrono>

#include "softdevice/queue/spin.h"

namespace vkreel::soft {

// Waking a thread only for it to find that it has to go on waiting would take a core from the rendering.
void Signals::change(const std::function<void()>& action) {
  const std::lock_guard lock(mutex_);
  action();
  for (Waiter* waiter : waiters_) {
    if (waiter->isWoken || !(isLost_ || waiter->isDone())) continue;
    waiter->isWoken = true;
    waiter->wake.notify_one();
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
  bool inTime = isDone();
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::nanoseconds(std::min(nanoseconds, kOverACentury));
  while (!inTime && !isLost_ && nanoseconds != 0 && std::chrono::steady_clock::now() < deadline) {
    Waiter waiter = {isDone};
    const auto isWoken = [&] { return waiter.isWoken.load(); };
    waiters_.push_back(&waiter);
    lock.unlock();
    spinUntil(isWoken);
    lock.lock();
    waiter.wake.wait_until(lock, deadline, isWoken);
    std::erase(waiters_, &waiter);
    inTime = isDone();
  }
  if (isLost_) return VK_ERROR_DEVICE_LOST;
  return inTime ? VK_SUCCESS : VK_TIMEOUT;
}

void Signals::loseDevice() {
  change([&] { isLost_ = true; });
}

}  // namespace vkreel::soft
