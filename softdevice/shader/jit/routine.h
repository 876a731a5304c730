// Routines that compile in the background, and the caches that hold one for each combination of state.
#pragma once

#include <atomic>
#include <exception>
#include <mutex>
#include <string>
#include <type_traits>
#include <unordered_map>

#include "softdevice/common/settings.h"
#include "softdevice/shader/jit/backend.h"

namespace vkreel::soft::jit {

Target targetFor(const Settings& settings);

class Routine {
 public:
  // Queues the compilation. `emit` runs later and on any thread, so it must own what it uses.
  static std::shared_ptr<Routine> start(Target target, std::function<void()> emit);
  Routine(Target target, std::function<void()> emit) : target_(std::move(target)), emit_(std::move(emit)) {}

  // Compiles on this thread unless another has begun, in which case it waits.
  void finish();
  bool isFinished() const { return isFinished_; }
  // Finishes, and throws whatever the compilation threw.
  EntryPoint entry();
  int lanes() const { return target_.lanes; }

 private:
  Target target_;
  std::function<void()> emit_;
  std::once_flag once_;
  std::atomic<bool> isFinished_ = false;
  MachineCode code_;
  std::exception_ptr failure_;
};

// Returns when the routine that is being compiled ahead, if any, is done. A process that exits during that may have
// destroyed static objects which LLVM has only just made.
void awaitBackgroundWork();

// Appends the bytes of some state to a cache key.
template <class State>
void appendKey(std::string& key, const State& state) {
  static_assert(std::has_unique_object_representations_v<State>, "padding would make equal states differ");
  key.append(reinterpret_cast<const char*>(&state), sizeof state);
}

class RoutineCache {
 public:
  // The routine for `key`, which `make` starts if there is none yet.
  template <class Make>
  Routine& find(const std::string& key, const Make& make) {
    const std::lock_guard lock(mutex_);
    if (last_ != nullptr && key == lastKey_) return *last_;
    std::shared_ptr<Routine>& routine = routines_[key];
    if (!routine) routine = make();
    lastKey_ = key;
    last_ = routine.get();
    return *routine;
  }

  bool hasRoomFor(const std::string& key, size_t limit) {
    const std::lock_guard lock(mutex_);
    return routines_.size() < limit || routines_.contains(key);
  }

 private:
  std::mutex mutex_;
  std::unordered_map<std::string, std::shared_ptr<Routine>> routines_;
  std::string lastKey_;  // comparing it costs a fraction of hashing it
  Routine* last_ = nullptr;
};

}  // namespace vkreel::soft::jit
