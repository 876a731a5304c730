#pragma once

#include <atomic>
#include <condition_variable>
#include <thread>
#include <unordered_map>

#include "capture_layer/memory/host_import.h"
#include "capture_layer/memory/tracked_memory.h"

namespace vkreel::layer {

// The memory of one device that the host can map, or has imported. Other memory is ignored. Any thread may call it.
class MemoryTracker {
 public:
  MemoryTracker(const DeviceAccess& device, Recorder& recorder, bool runsOnCpu);

  void add(VkDeviceMemory handle, const VkMemoryAllocateInfo& info, TrackedMemory::Origin origin);
  std::shared_ptr<TrackedMemory> remove(VkDeviceMemory handle);
  VkResult map(VkDeviceMemory handle, ByteRange range, void** pointer);
  void unmap(VkDeviceMemory handle);

  // `resource` is any address that stands for the buffer or image until it is released.
  void bind(const void* resource, VkDeviceMemory handle, ByteRange range, Access access);
  void bindSparse(VkDeviceMemory handle, ByteRange range, Access access);
  void release(const void* resource);

  // Before the device may read, and after the host has learned that it wrote.
  void publishHostWrites();
  void fetchDeviceWrites();
  uint64_t publishCount() const { return publishes_; }
  // The same for less: the allocation under one resource, the resource itself, or a range that the program names.
  void publishUnder(const void* resource);
  void fetchUnder(const void* resource);
  void invalidate(VkDeviceMemory handle, ByteRange range);

  // For a snapshot: keeps every other call out while the lock is held.
  std::unique_lock<std::mutex> freeze() { return std::unique_lock(mutex_); }
  // What the device has there. Zeros for memory that is being freed.
  void readFrozen(VkDeviceMemory handle, ByteRange range, uint8_t* into);

  // Before the device is destroyed.
  void stopPolling();
  // Held across fork(), so that no child inherits a tracker that our own thread has locked.
  static std::mutex& pollingMutex();

  std::atomic<bool> isLinked = false;  // see LinkedDevices

 private:
  struct Binding {
    std::weak_ptr<TrackedMemory> memory;
    ByteRange range;
    Access access;
  };

  struct Poller {
    pid_t process;
    std::condition_variable wake;
    std::thread thread;
  };

  std::shared_ptr<TrackedMemory> find(VkDeviceMemory handle) const;
  template <class Visit>
  void forEachBinding(const void* resource, Visit visit) const;
  void fetchAll(TrackedMemory::Cause cause);
  void poll();

  std::mutex mutex_;
  TrackedMemory::Owner owner_;
  std::unordered_map<VkDeviceMemory, std::shared_ptr<TrackedMemory>> allocations_;
  // Those that are mapped, or have been since they were published. By handle, for a steady order in the trace.
  std::map<VkDeviceMemory, TrackedMemory*> active_;
  std::unordered_multimap<const void*, Binding> bindings_;
  std::atomic<uint64_t> publishes_ = 0;
  bool hasWritableResources_ = false;
  bool hasWaited_ = false;  // since the poller last looked
  bool stopsPolling_ = false;
  std::unique_ptr<Poller> poller_;
};

}  // namespace vkreel::layer
