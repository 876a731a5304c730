// Ends work that takes too long, by raising a flag that every loop of every shader tests.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

namespace vkreel::soft {

class Watchdog {
 public:
  explicit Watchdog(double limitSeconds) : limitSeconds_(limitSeconds) {}

  // The limit runs from the latest start() until stop().
  void start();
  void stop();
  // Runs something that may rightly take long, such as compiling or waiting for the host, and then starts afresh.
  template <class Wait>
  void excuse(const Wait& wait) {
    stop();
    wait();
    start();
  }
  // From any thread, with the same effect as the limit.
  void cancel() {
    uint32_t running = 0;
    cancelled_.compare_exchange_strong(running, kOnRequest);
  }
  // Throws an Error with VK_ERROR_DEVICE_LOST once the limit has passed.
  void check() const {
    if (cancelled_.load(std::memory_order_relaxed) != 0) throwTimeout();
  }
  const std::atomic<uint32_t>* flag() const { return &cancelled_; }

 private:
  static constexpr uint32_t kOnRequest = 2;
  using Clock = std::chrono::steady_clock;
  [[noreturn]] void throwTimeout() const;
  void watch(const std::stop_token& stop);

  double limitSeconds_;
  std::atomic<uint32_t> cancelled_ = 0;
  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::optional<Clock::time_point> deadline_;
  bool isIdle_ = false;
  std::jthread thread_{[this](const std::stop_token& stop) { watch(stop); }};
};

}  // namespace vkreel::soft
