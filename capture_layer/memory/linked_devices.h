#pragma once

#include <mutex>

namespace vkreel::layer {

class MemoryTracker;

// The devices that have exported or imported a semaphore or fence. A signal on one of them can release work on another,
// and a wait can tell of another's progress. Which file descriptor leads where is not visible, so all count as linked.
struct LinkedDevices {
  static void add(MemoryTracker& device);
  static void remove(MemoryTracker& device);

  // Call the tracker of this device, and those of the devices that are linked with it.
  static void publishHostWrites(MemoryTracker& device);
  static void fetchDeviceWrites(MemoryTracker& device);

  // Held across fork().
  static std::mutex& listMutex();
  static void leaveToParent();
};

}  // namespace vkreel::layer
