#include "softdevice/queue/signals.h"

#include <algorithm>
#include <chrono>

namespace vkreel::soft {

void Signals::change(const std::function<void()>& action) {
  const std::lock_guard lock(mutex_);
  action();
  changed_.notify_all();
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
  const bool inTime =
      nanoseconds == 0
          ? isOver()
          : changed_.wait_for(lock, std::chrono::nanoseconds(std::min(nanoseconds, kOverACentury)), isOver);
  if (isLost_) return VK_ERROR_DEVICE_LOST;
  return inTime ? VK_SUCCESS : VK_TIMEOUT;
}

void Signals::loseDevice() {
  change([&] { isLost_ = true; });
}

}  // namespace vkreel::soft
