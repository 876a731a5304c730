#include "softdevice/shader/jit/routine.h"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <thread>

namespace vkreel::soft::jit {
namespace {

// Held while the background thread has a routine.
constinit std::mutex backgroundWork;

// One thread that works ahead. Routines that a draw is waiting for are compiled by the waiting threads as well.
class BackgroundCompiler {
 public:
  // LLVM makes some static objects on first use. Using it before this object is complete has them outlive the thread.
  explicit BackgroundCompiler(const Target& target) {
    compile({target.lanes, target.vectorLanes}, [] {});
  }

  void add(const std::shared_ptr<Routine>& routine) {
    const std::lock_guard lock(mutex_);
    waiting_.push_back(routine);
    wake_.notify_one();
  }

 private:
  void run(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (wake_.wait(lock, stop, [&] { return !waiting_.empty(); }) && !stop.stop_requested()) {
      const std::weak_ptr<Routine> next = std::move(waiting_.front());
      waiting_.pop_front();
      lock.unlock();
      {
        const std::lock_guard working(backgroundWork);
        if (const std::shared_ptr<Routine> routine = next.lock()) routine->finish();
      }
      lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::deque<std::weak_ptr<Routine>> waiting_;
  std::jthread thread_{[this](const std::stop_token& stop) { run(stop); }};
};

}  // namespace

Target targetFor(const Settings& settings) {
  return {settings.lanes, std::min(settings.lanes, nativeLanes()), settings.cacheFolder};
}

std::shared_ptr<Routine> Routine::start(Target target, std::function<void()> emit) {
  static BackgroundCompiler background(target);
  auto routine = std::make_shared<Routine>(std::move(target), std::move(emit));
  background.add(routine);
  return routine;
}

void awaitBackgroundWork() { const std::lock_guard working(backgroundWork); }

void Routine::finish() {
  std::call_once(once_, [this] {
    try {
      code_ = compile(target_, emit_);
    } catch (...) {
      failure_ = std::current_exception();
    }
    emit_ = nullptr;
    isFinished_ = true;
  });
}

EntryPoint Routine::entry() {
  if (!isFinished_) finish();
  if (failure_) std::rethrow_exception(failure_);
  return code_.entry;
}

}  // namespace vkreel::soft::jit
