#include "capture_layer/memory/linked_devices.h"

#include "capture_layer/memory/memory_tracker.h"

namespace vkreel::layer {
namespace {

constinit std::mutex linksMutex;
constinit std::vector<MemoryTracker*>* linked = nullptr;

void callAll(MemoryTracker& device, void (MemoryTracker::*function)()) {
  (device.*function)();
  if (!device.isLinked) return;
  const std::scoped_lock lock(linksMutex);
  for (MemoryTracker* other : *linked) {
    if (other != &device) (other->*function)();
  }
}

}  // namespace

void LinkedDevices::add(MemoryTracker& device) {
  if (device.isLinked) return;
  const std::scoped_lock lock(linksMutex);
  if (!linked) linked = new std::vector<MemoryTracker*>;
  if (!device.isLinked.exchange(true)) linked->push_back(&device);
}

void LinkedDevices::remove(MemoryTracker& device) {
  if (!device.isLinked) return;
  const std::scoped_lock lock(linksMutex);
  std::erase(*linked, &device);
}

void LinkedDevices::publishHostWrites(MemoryTracker& device) { callAll(device, &MemoryTracker::publishHostWrites); }

void LinkedDevices::fetchDeviceWrites(MemoryTracker& device) { callAll(device, &MemoryTracker::fetchDeviceWrites); }

std::mutex& LinkedDevices::listMutex() { return linksMutex; }

void LinkedDevices::leaveToParent() {
  if (linked) linked->clear();
}

}  // namespace vkreel::layer
