// A logical device: its queue, and what its objects share.
#pragma once

#include <optional>

#include "softdevice/api/handles.h"
#include "softdevice/observer.h"
#include "softdevice/queue/queue.h"

namespace vkreel::soft {

class Checker;
class DeviceObserver;

struct Device {
  explicit Device(const Settings& settings);
  ~Device();

  // For an object that a draw points to: an observer may want to run that draw again.
  void destroy(std::function<void()> destruction, uint32_t serial = kNoResource) const;
  template <class Handle>
  void retire(Handle handle) const {
    destroy([handle] { release(handle); }, serialOf(handle));
  }
  // Null unless the device is being checked.
  Checker* checker() const;
  // A resource holds its one parent, and is of no use once the program has destroyed that.
  template <class Child, class Parent>
  void setParent(Child child, Parent parent) const {
    setParent(child, serialOf(child), parent, serialOf(parent));
  }
  // For an object that submitted work may reach without holding it.
  void holdForQueuedWork(const Hold& hold);

  LoaderSlot loaderSlot;
  jit::Target target;
  Signals signals;
  ImageRoutines imageRoutines;
  AddressSpace addressSpace;
  std::unique_ptr<DeviceObserver> observer;  // null unless one was asked for. It outlives the queue's thread.
  Queue queue;
  std::optional<Queue> transferQueue;  // if the profile has one. No observer sees its work.
  std::atomic<uint32_t> allocations = 0;
  std::vector<std::string> enabled;  // the versions and extensions whose commands the program gets

 private:
  void setParent(const void* child, uint32_t serial, const void* parent, uint32_t parentSerial) const;
};

// With one queue a binary semaphore needs no waiting: its signal came earlier on that queue, or from an acquire that is
// complete. These give those that do need it, and wait for them and unsignal them.
std::vector<Semaphore*> countedBinaries(std::span<const VkSemaphore> semaphores);
VkResult consume(Signals& signals, std::span<Semaphore* const> binaries);

observer::Device* observeDevice(VkDevice device, uint32_t version);

}  // namespace vkreel::soft
