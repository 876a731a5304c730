// Runs the iterations of a loop on every core. Only the queue's thread hands out work, and it takes part.
#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <thread>
#include <vector>

namespace vkreel::soft {

class WorkMeter;

// Rounds to nearest and flushes denormals on this thread, whatever the program had chosen for its own.
void useDeviceArithmetic();

class ThreadPool {
 public:
  explicit ThreadPool(uint32_t threads);
  ~ThreadPool();

  uint32_t size() const { return workers_.size() + 1; }
  // From 0 to size() - 1, for scratch memory that belongs to a thread.
  static uint32_t currentThread();

  // Returns when `body` has run for every index, or throws what one of them threw. Indices are handed out in runs of
  // `grain`; with a grain of `count` they all run in order on this thread. Each thread starts on a share of its own,
  // which is the same from one call to the next and so tends to be in its cache, and then helps with the others
  // from their far ends.
  void forEach(uint32_t count, uint32_t grain, const std::function<void(uint32_t)>& body);
  // The same with a grain of 1, and shares that end at the given indices. There must be one for each thread.
  void forEach(std::span<const uint32_t> shareEnds, const std::function<void(uint32_t)>& body);

  // Returns at once, and has each worker that is soon free call `body` with its number. It may be repeated with the
  // same body, which must last until join().
  void invite(const std::function<void(uint32_t)>& body);
  // If there is an invitation, calls its body on this thread, waits for the workers and throws what one of them threw.
  // forEach() begins with this.
  void join();
  // Only waits for the workers.
  void dismiss();
  bool isInviting() const { return isInviting_; }

  // If VKREEL_SOFT_LOG_WORK is set, reports the CPU time since the last call, and how much of it was serial.
  void logWork();

 private:
  // The runs that no thread has taken yet.
  struct alignas(64) Share {
    void set(uint64_t first, uint64_t end) { bounds.store(end << 32 | first, std::memory_order_relaxed); }
    bool take(bool fromEnd, uint32_t& run);
    std::atomic<uint64_t> bounds = 0;  // the first in the low half, and the end in the high one
  };

  void open(const std::function<void(uint32_t)>& body, uint32_t count, uint32_t grain);
  void finish();
  void work(uint32_t thread);
  void drain(uint32_t thread);
  uint32_t awaitChange(uint32_t from) const;
  void keepWorkersOffThisCore();

  std::vector<Share> shares_;
  std::unique_ptr<WorkMeter> meter_;
  int core_ = -1;  // that the workers are kept off
  // The number of the loop, two flags, and the count of workers that are in it. The loop comes in the same cache line.
  alignas(64) std::atomic<uint32_t> state_ = 0;
  uint32_t count_ = 0;  // 0 for an invitation
  uint32_t grain_ = 1;
  const std::function<void(uint32_t)>* body_ = nullptr;
  alignas(64) std::mutex failureMutex_;
  std::exception_ptr failure_;
  bool isInviting_ = false;
  std::vector<std::jthread> workers_;
};

}  // namespace vkreel::soft
