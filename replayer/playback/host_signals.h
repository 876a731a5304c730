#pragma once

#include <unordered_map>
#include <unordered_set>

#include "format/device/device_calls.h"

namespace vkreel::playback {

// The timeline values and events that submitted work waits for, and that only a later call can provide. While there
// are any, a replay cannot wait for that work; and if the trace stops first, the replay has to provide them itself.
class HostSignals {
 public:
  explicit HostSignals(const DeviceAccess& device) : device_(device) {}

  void addTimeline(VkSemaphore semaphore, uint64_t value) { highestSignals_[semaphore] = value; }
  void removeTimeline(VkSemaphore semaphore);
  bool isTimeline(VkSemaphore semaphore) const { return highestSignals_.contains(semaphore); }
  // Whether a timeline has that value, or submitted work will give it.
  bool isOnItsWay(VkSemaphore semaphore, uint64_t value) const { return highestSignals_.at(semaphore) >= value; }
  // These ignore binary semaphores. A signal from the host has no queue.
  void noteWait(VkQueue queue, VkSemaphore semaphore, uint64_t value);
  void noteSignal(VkQueue queue, VkSemaphore semaphore, uint64_t value);

  // Only events that are the host's to set.
  void addEvent(VkEvent event) { events_.insert(event); }
  void removeEvent(VkEvent event);
  void noteSet(VkEvent event) { awaitedEvents_.erase(event); }
  void noteBegin(VkCommandBuffer commands) { recordedWaits_.erase(commands); }
  void noteRecordedWait(VkCommandBuffer commands, VkEvent event);
  void noteExecution(VkCommandBuffer primary, VkCommandBuffer secondary);
  void noteSubmit(VkCommandBuffer commands);

  bool isAwaited() const { return !earlyWaits_.empty() || !awaitedEvents_.empty(); }
  // An event that was set at the submit may yet be reset by the device, and then waited for.
  bool mayBeAwaited() const { return isAwaited() || !recordedWaits_.empty(); }
  // Sets the events, and signals the values whose turn has come. Call it until the work is done.
  void release();

 private:
  struct EarlyWait {
    VkQueue queue;
    VkSemaphore semaphore;
    uint64_t value;
    uint64_t after;  // the highest submitted signal below `value`, which the host must not overtake
  };

  const DeviceAccess& device_;
  std::unordered_map<VkSemaphore, uint64_t> highestSignals_;
  std::vector<EarlyWait> earlyWaits_;
  std::unordered_set<VkEvent> events_;
  std::unordered_set<VkEvent> awaitedEvents_;
  std::unordered_map<VkCommandBuffer, std::unordered_set<VkEvent>> recordedWaits_;
};

}  // namespace vkreel::playback
