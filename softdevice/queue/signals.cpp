#include "softdevice/queue/signals.h"

#include <algorithm>
#include <chrono>

namespace vkreel::soft {

// Waking a thread only for it to find that it has to go on waiting, be it for the lock, would take a core from the
// rendering.
void Signals::change(const std::function<void()>& action) {
  std::vector<Waiter*> done;
  {
    const std::lock_guard lock(mutex_);
    action();
    for (Waiter& waiter : waiters_) {
      if (waiter.isDone != nullptr && (isLost_ || (*waiter.isDone)())) done.push_back(&waiter);
    }
  }
  for (Waiter* waiter : done) waiter->wake.notify_one();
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
    const auto spare = std::ranges::find(waiters_, nullptr, &Waiter::isDone);
    Waiter& waiter = spare != waiters_.end() ? *spare : waiters_.emplace_back();
    waiter.isDone = &isDone;
    inTime = waiter.wake.wait_for(lock, std::chrono::nanoseconds(std::min(nanoseconds, kOverACentury)), isOver);
    waiter.isDone = nullptr;
  }
  if (isLost_) return VK_ERROR_DEVICE_LOST;
  return inTime ? VK_SUCCESS : VK_TIMEOUT;
}

void Signals::loseDevice() {
  change([&] { isLost_ = true; });
}

}  // namespace vkreel::soft
