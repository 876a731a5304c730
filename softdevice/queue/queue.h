// The device's one queue: a thread that runs jobs in order. A job that throws loses the device, and no more run.
#pragma once

#include <deque>

#include "softdevice/queue/executor.h"

namespace vkreel::soft {

struct Queue {
 public:
  Queue(const Settings& settings, Signals& signals, ImageRoutines& imageRoutines, const AddressSpace& addressSpace);
  ~Queue();

  void add(Command job);
  VkResult waitIdle();
  VkResult status();
  bool isBusy();
  // Only while no job is running.
  Executor& executor() { return executor_; }

 private:
  void run();

  [[maybe_unused]] LoaderSlot loaderSlot_;
  Executor executor_;
  std::deque<Command> jobs_;  // guarded by the Signals; a job stays here while it runs
  std::jthread thread_{[this] { run(); }};
};

}  // namespace vkreel::soft
