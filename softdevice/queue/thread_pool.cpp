#include "softdevice/queue/thread_pool.h"

#include <xmmintrin.h>

#include <algorithm>
#include <chrono>
#include <utility>

namespace vkreel::soft {
namespace {

thread_local uint32_t threadNumber = 0;

constexpr std::chrono::microseconds kSpinTime(100);

// The fields of ThreadPool::state_. A worker may join a loop only while it is open.
constexpr uint32_t kWorkers = (1 << 12) - 1;
constexpr uint32_t kIsOpen = 1 << 12;
constexpr uint32_t kIsStopping = 1 << 13;
constexpr uint32_t kOneLoop = 1 << 14;

}  // namespace

void useDeviceArithmetic() {
  constexpr unsigned kDenormalsAreZero = 0x40;
  _mm_setcsr(_MM_MASK_MASK | _MM_ROUND_NEAREST | _MM_FLUSH_ZERO_ON | kDenormalsAreZero);
}

ThreadPool::ThreadPool(uint32_t threads) : shares_(threads) {
  for (uint32_t thread = 1; thread < threads; ++thread) workers_.emplace_back([this, thread] { work(thread); });
}

ThreadPool::~ThreadPool() {
  state_ |= kIsStopping;
  state_.notify_all();
}

uint32_t ThreadPool::currentThread() { return threadNumber; }

// The change usually comes sooner than the kernel could put this thread to sleep and wake it. Yielding would be more
// polite than spinning, but on a busy machine each yield costs a whole time slice.
uint32_t ThreadPool::awaitChange(uint32_t from) const {
  const auto end = std::chrono::steady_clock::now() + kSpinTime;
  while (state_ == from && std::chrono::steady_clock::now() < end) _mm_pause();
  state_.wait(from);
  return state_;
}

void ThreadPool::work(uint32_t thread) {
  threadNumber = thread;
  useDeviceArithmetic();
  uint32_t lastLoop = 0;
  for (uint32_t state = state_; (state & kIsStopping) == 0;) {
    if ((state & kIsOpen) == 0 || state / kOneLoop == lastLoop) {
      state = awaitChange(state);
    } else if (state_.compare_exchange_weak(state, state + 1)) {
      lastLoop = state / kOneLoop;
      drain(thread);
      state = --state_;
      if ((state & (kIsOpen | kWorkers)) == 0) state_.notify_all();
    }
  }
}

void ThreadPool::drain(uint32_t thread) {
  try {
    for (size_t i = 0; i < shares_.size(); ++i) {
      Share& share = shares_[(thread + i) % shares_.size()];
      for (uint64_t first = 0; share.next < share.end && (first = share.next.fetch_add(grain_)) < share.end;) {
        for (uint64_t index = first; index < std::min(first + grain_, share.end); ++index) (*body_)(index);
      }
    }
  } catch (...) {
    const std::lock_guard lock(failureMutex_);
    failure_ = std::current_exception();
    for (Share& share : shares_) share.next = share.end;
  }
}

void ThreadPool::forEach(uint32_t count, uint32_t grain, const std::function<void(uint32_t)>& body) {
  if (count <= grain || workers_.empty()) {
    for (uint32_t index = 0; index < count; ++index) body(index);
    return;
  }
  body_ = &body;
  grain_ = grain;
  for (uint64_t i = 0; i < shares_.size(); ++i) {
    shares_[i].next = i * count / shares_.size();
    shares_[i].end = (i + 1) * count / shares_.size();
  }
  state_ += kOneLoop | kIsOpen;
  state_.notify_all();
  drain(0);
  for (uint32_t state = state_ &= ~kIsOpen; (state & kWorkers) != 0;) state = awaitChange(state);
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace vkreel::soft
