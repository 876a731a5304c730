#include "softdevice/queue/thread_pool.h"

#include <pthread.h>
#include <sched.h>
#include <xmmintrin.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <utility>

#include "softdevice/common/error.h"
#include "softdevice/queue/work_meter.h"

namespace vkreel::soft {
namespace {

thread_local uint32_t threadNumber = 0;

// A worker outlasts the pause between the frames of a program that waits for each. Thread 0 waits long only for a
// worker that has lost its core, and then had better give up its own.
constexpr std::chrono::microseconds kWorkerSpinTime(400);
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
  if (std::getenv("VKREEL_SOFT_LOG_WORK") != nullptr) meter_ = std::make_unique<WorkMeter>(threads);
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
  const auto end = std::chrono::steady_clock::now() + (threadNumber != 0 ? kWorkerSpinTime : kSpinTime);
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
      if (meter_) meter_->enter(thread);
      drain(thread);
      state = --state_;
      if ((state & (kIsOpen | kWorkers)) == 0) state_.notify_all();
    }
  }
}

bool ThreadPool::Share::take(bool fromEnd, uint32_t& run) {
  constexpr uint64_t kOneEnd = uint64_t{1} << 32;
  for (uint64_t left = bounds; left % kOneEnd < left / kOneEnd;) {
    run = fromEnd ? left / kOneEnd - 1 : left % kOneEnd;
    if (bounds.compare_exchange_weak(left, fromEnd ? left - kOneEnd : left + 1)) return true;
  }
  return false;
}

void ThreadPool::drain(uint32_t thread) {
  const std::function<void(uint32_t)>& body = *body_;
  const uint64_t count = count_;
  const uint64_t grain = grain_;
  try {
    if (count == 0) body(thread);
    for (size_t i = 0; count != 0 && i < shares_.size(); ++i) {
      for (uint32_t run = 0; shares_[(thread + i) % shares_.size()].take(i != 0, run);) {
        for (uint64_t index = run * grain; index < std::min(run * grain + grain, count); ++index) body(index);
      }
    }
  } catch (...) {
    const std::lock_guard lock(failureMutex_);
    failure_ = std::current_exception();
    for (Share& share : shares_) share.bounds = 0;
  }
  if (meter_) meter_->leave(thread);
}

// A kernel may wake a thread on its waker's core although another is idle, and take many frames to part them. Meanwhile
// the two would take turns, and each would spin while it waits for the other. A refusal does no harm.
void ThreadPool::keepWorkersOffThisCore() {
  const int core = sched_getcpu();
  if (std::exchange(core_, core) == core || core < 0) return;
  cpu_set_t others;
  if (sched_getaffinity(0, sizeof others, &others) != 0 || std::cmp_less(CPU_COUNT(&others), size())) return;
  CPU_CLR(core, &others);
  for (std::jthread& worker : workers_) pthread_setaffinity_np(worker.native_handle(), sizeof others, &others);
}

void ThreadPool::open(const std::function<void(uint32_t)>& body, uint32_t count, uint32_t grain) {
  keepWorkersOffThisCore();
  body_ = &body;
  count_ = count;
  grain_ = grain;
  state_ += kOneLoop | kIsOpen;
  state_.notify_all();
  if (meter_) meter_->enter(0);
}

void ThreadPool::dismiss() {
  isInviting_ = false;
  for (uint32_t state = state_ &= ~kIsOpen; (state & kWorkers) != 0;) state = awaitChange(state);
}

void ThreadPool::finish() {
  drain(0);
  dismiss();
  if (meter_) meter_->resume();
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::forEach(uint32_t count, uint32_t grain, const std::function<void(uint32_t)>& body) {
  join();
  if (count <= grain || workers_.empty()) {
    for (uint32_t index = 0; index < count; ++index) body(index);
    return;
  }
  const uint64_t runs = (count - 1) / grain + 1;
  const auto start = [&](uint64_t share) { return (share * runs + size() - 1) / size(); };
  for (uint32_t i = 0; i < size(); ++i) shares_[i].set(start(i), start(i + 1));
  open(body, count, grain);
  finish();
}

void ThreadPool::forEach(std::span<const uint32_t> shareEnds, const std::function<void(uint32_t)>& body) {
  if (shareEnds.back() <= 1 || workers_.empty()) return forEach(shareEnds.back(), 1, body);
  join();
  for (uint32_t i = 0; i < size(); ++i) shares_[i].set(i == 0 ? 0 : shareEnds[i - 1], shareEnds[i]);
  open(body, shareEnds.back(), 1);
  finish();
}

void ThreadPool::invite(const std::function<void(uint32_t)>& body) {
  if (!std::exchange(isInviting_, true)) return open(body, 0, 1);
  if (meter_) meter_->share();
  state_ += kOneLoop;
  state_.notify_all();
}

void ThreadPool::join() {
  if (isInviting_) finish();
}

void ThreadPool::logWork() {
  if (!meter_) return;
  const auto [work, serial] = meter_->take();
  report(std::to_string(work) + " ms of work, " + std::to_string(serial) + " ms of it serial");
  meter_->resume();
}

}  // namespace vkreel::soft
