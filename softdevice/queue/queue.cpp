#include "softdevice/queue/queue.h"

#include "softdevice/common/error.h"

namespace vkreel::soft {

Queue::Queue(const Settings& settings, Signals& signals, ImageRoutines& imageRoutines, const AddressSpace& addressSpace)
    : executor_(settings, signals, imageRoutines, addressSpace) {}

// Losing the device ends every wait, so the thread can be joined.
Queue::~Queue() { executor_.signals.loseDevice(); }

void Queue::add(Command job) {
  executor_.signals.change([&] { jobs_.push_back(std::move(job)); });
}

VkResult Queue::waitIdle() {
  return executor_.signals.wait(UINT64_MAX, [&] { return jobs_.empty(); });
}

VkResult Queue::status() {
  return executor_.signals.read([] {});
}

bool Queue::isBusy() {
  bool hasJobs = false;
  executor_.signals.read([&] { hasJobs = !jobs_.empty(); });
  return hasJobs;
}

void Queue::run() {
  useDeviceArithmetic();
  Signals& signals = executor_.signals;
  try {
    while (signals.wait(UINT64_MAX, [&] { return !jobs_.empty(); }) == VK_SUCCESS) {
      Command job;
      signals.read([&] { job = std::move(jobs_.front()); });
      job(executor_);
      signals.change([&] { jobs_.pop_front(); });
    }
  } catch (const std::exception& failure) {
    report(std::string("the device is lost: ") + failure.what());
    signals.loseDevice();
  }
}

}  // namespace vkreel::soft
