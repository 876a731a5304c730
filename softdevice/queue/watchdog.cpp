#include "softdevice/queue/watchdog.h"

#include <sstream>

#include "softdevice/common/error.h"

namespace vkreel::soft {

void Watchdog::start() {
  if (limitSeconds_ == 0) return;
  const std::lock_guard lock(mutex_);
  deadline_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(limitSeconds_));
  // Deadlines only move later, so a thread that is waiting for an earlier one can sleep on.
  if (isIdle_) wake_.notify_one();
}

void Watchdog::stop() {
  const std::lock_guard lock(mutex_);
  deadline_.reset();
}

void Watchdog::watch(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!stop.stop_requested()) {
    isIdle_ = !deadline_;
    if (!deadline_) {
      wake_.wait(lock, stop, [&] { return deadline_.has_value(); });
    } else if (const Clock::time_point deadline = *deadline_; Clock::now() < deadline) {
      wake_.wait_until(lock, stop, deadline, [] { return false; });
    } else {
      cancelled_ = 1;
      return;
    }
  }
}

void Watchdog::throwTimeout() const {
  if (cancelled_ == kOnRequest) throw Error(VK_ERROR_DEVICE_LOST, "the work was cancelled");
  std::ostringstream sentence;
  sentence << "a command buffer ran for more than " << limitSeconds_
           << " s, so a shader may never end; VKREEL_SOFT_TIMEOUT sets this limit";
  throw Error(VK_ERROR_DEVICE_LOST, sentence.str());
}

}  // namespace vkreel::soft
