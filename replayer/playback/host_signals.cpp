#include "replayer/playback/host_signals.h"

#include <algorithm>

namespace vkreel::playback {

void HostSignals::removeTimeline(VkSemaphore semaphore) {
  highestSignals_.erase(semaphore);
  std::erase_if(earlyWaits_, [&](const EarlyWait& wait) { return wait.semaphore == semaphore; });
}

void HostSignals::noteWait(VkQueue queue, VkSemaphore semaphore, uint64_t value) {
  const auto highest = highestSignals_.find(semaphore);
  if (highest != highestSignals_.end() && highest->second < value) {
    earlyWaits_.push_back({queue, semaphore, value, highest->second});
  }
}

void HostSignals::noteSignal(VkQueue queue, VkSemaphore semaphore, uint64_t value) {
  const auto highest = highestSignals_.find(semaphore);
  if (highest == highestSignals_.end()) return;
  highest->second = std::max(highest->second, value);
  // A signal cannot end a wait that is ahead of it in its own queue.
  std::erase_if(earlyWaits_, [&](const EarlyWait& wait) {
    return wait.semaphore == semaphore && wait.value <= value && wait.queue != queue;
  });
  for (EarlyWait& wait : earlyWaits_) {
    if (wait.semaphore == semaphore && value < wait.value) wait.after = std::max(wait.after, value);
  }
}

void HostSignals::removeEvent(VkEvent event) {
  events_.erase(event);
  awaitedEvents_.erase(event);
}

void HostSignals::noteRecordedWait(VkCommandBuffer commands, VkEvent event) {
  if (events_.contains(event)) recordedWaits_[commands].insert(event);
}

void HostSignals::noteExecution(VkCommandBuffer primary, VkCommandBuffer secondary) {
  const auto waits = recordedWaits_.find(secondary);
  if (waits == recordedWaits_.end()) return;
  for (VkEvent event : waits->second) noteRecordedWait(primary, event);
}

void HostSignals::noteSubmit(VkCommandBuffer commands) {
  const auto waits = recordedWaits_.find(commands);
  if (waits == recordedWaits_.end()) return;
  for (VkEvent event : waits->second) {
    if (events_.contains(event) && device_.vk->vkGetEventStatus(device_.handle, event) == VK_EVENT_RESET) {
      awaitedEvents_.insert(event);
    }
  }
}

void HostSignals::release() {
  const DispatchTable& vk = *device_.vk;
  for (VkEvent event : events_) check(vk.vkSetEvent(device_.handle, event), "vkSetEvent");
  awaitedEvents_.clear();

  std::vector<EarlyWait> ascending = earlyWaits_;
  std::ranges::sort(ascending, {}, &EarlyWait::value);
  for (const EarlyWait& wait : ascending) {
    uint64_t reached = 0;
    check(vk.vkGetSemaphoreCounterValue(device_.handle, wait.semaphore, &reached), "vkGetSemaphoreCounterValue");
    if (reached < wait.after) continue;
    auto signal = blank<VkSemaphoreSignalInfo>();
    signal.semaphore = wait.semaphore;
    signal.value = wait.value;
    if (reached < wait.value) check(vk.vkSignalSemaphore(device_.handle, &signal), "vkSignalSemaphore");
    noteSignal(VK_NULL_HANDLE, wait.semaphore, wait.value);
  }
}

}  // namespace vkreel::playback
