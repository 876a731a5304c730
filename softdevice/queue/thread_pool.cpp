#include "softdevice/queue/thread_pool.h"

#include <xmmintrin.h>

#include <algorithm>
#include <utility>

namespace vkreel::soft {
namespace {

thread_local uint32_t threadNumber = 0;

}  // namespace

void useDeviceArithmetic() {
  constexpr unsigned kDenormalsAreZero = 0x40;
  _mm_setcsr(_MM_MASK_MASK | _MM_ROUND_NEAREST | _MM_FLUSH_ZERO_ON | kDenormalsAreZero);
}

ThreadPool::ThreadPool(uint32_t threads) {
  for (uint32_t thread = 1; thread < threads; ++thread) workers_.emplace_back([this, thread] { work(thread); });
}

ThreadPool::~ThreadPool() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  wake_.notify_all();
}

uint32_t ThreadPool::currentThread() { return threadNumber; }

void ThreadPool::work(uint32_t thread) {
  threadNumber = thread;
  useDeviceArithmetic();
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [&] { return stopping_ || next_ < count_; });
    if (stopping_) return;
    ++busy_;
    lock.unlock();
    drain();
    lock.lock();
    if (--busy_ == 0) idle_.notify_one();
  }
}

void ThreadPool::drain() {
  try {
    for (uint64_t first = next_.fetch_add(grain_); first < count_; first = next_.fetch_add(grain_)) {
      for (uint64_t index = first; index < std::min(first + grain_, count_); ++index) (*body_)(index);
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
    next_ = count_;
  }
}

void ThreadPool::forEach(uint32_t count, uint32_t grain, const std::function<void(uint32_t)>& body) {
  if (count <= grain || workers_.empty()) {
    for (uint32_t index = 0; index < count; ++index) body(index);
    return;
  }
  std::unique_lock lock(mutex_);
  body_ = &body;
  count_ = count;
  grain_ = grain;
  next_ = 0;
  lock.unlock();
  wake_.notify_all();
  drain();
  lock.lock();
  idle_.wait(lock, [&] { return busy_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace vkreel::soft
