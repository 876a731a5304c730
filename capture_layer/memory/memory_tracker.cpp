#include "capture_layer/memory/memory_tracker.h"

#include <unistd.h>

#include "capture_layer/recorder.h"
#include "format/container/quiet_thread.h"

namespace vkreel::layer {
namespace {

using namespace std::chrono_literals;

constexpr auto kFirstPoll = 50ms;
constexpr auto kSlowestPoll = 800ms;

constexpr const char* kNoAddressSpace =
    "vkMapMemory failed, most likely for lack of address space: under capture, an allocation takes three times its "
    "size from its first mapping until it is freed";

constinit std::mutex polling;

}  // namespace

MemoryTracker::MemoryTracker(const DeviceAccess& device, Recorder& recorder, bool runsOnCpu)
    : owner_{device, recorder, runsOnCpu} {}

std::shared_ptr<TrackedMemory> MemoryTracker::find(VkDeviceMemory handle) const {
  const auto found = allocations_.find(handle);
  return found == allocations_.end() ? nullptr : found->second;
}

void MemoryTracker::add(VkDeviceMemory handle, const VkMemoryAllocateInfo& info, TrackedMemory::Origin origin) {
  const VkMemoryPropertyFlags flags = owner_.device.memory.memoryTypes[info.memoryTypeIndex].propertyFlags;
  if (!(flags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT) && !origin.hostPointer) return;
  const std::scoped_lock lock(mutex_);
  const auto& memory = allocations_[handle] =
      std::make_shared<TrackedMemory>(owner_, handle, info.allocationSize, flags, std::move(origin));
  if (memory->isMapped()) active_[handle] = memory.get();
}

std::shared_ptr<TrackedMemory> MemoryTracker::remove(VkDeviceMemory handle) {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<TrackedMemory> memory = find(handle);
  if (memory) memory->detach();
  allocations_.erase(handle);
  active_.erase(handle);
  return memory;
}

VkResult MemoryTracker::map(VkDeviceMemory handle, ByteRange range, void** pointer) {
  const std::scoped_lock lock(mutex_);
  const auto memory = find(handle);
  try {
    *pointer = memory ? memory->map(range) : nullptr;
  } catch (const std::bad_alloc&) {
    owner_.recorder.warn(kNoAddressSpace);
    return VK_ERROR_OUT_OF_HOST_MEMORY;
  }
  if (!*pointer) {
    // With 32 bits, the driver's own mapping is as likely to find no room as ours.
    if (sizeof(void*) == 4 && memory) owner_.recorder.warn(kNoAddressSpace);
    return VK_ERROR_MEMORY_MAP_FAILED;
  }
  active_[handle] = memory.get();
  return VK_SUCCESS;
}

void MemoryTracker::unmap(VkDeviceMemory handle) {
  const std::scoped_lock lock(mutex_);
  if (const auto memory = find(handle)) memory->unmap();
}

void MemoryTracker::bind(const void* resource, VkDeviceMemory handle, ByteRange range, Access access) {
  const std::scoped_lock lock(mutex_);
  const auto memory = find(handle);
  if (!memory) return;
  memory->bind(range, access);
  if (resource) bindings_.emplace(resource, Binding{memory, range, access});
  if (memory->mayHaveHostWrites()) active_[handle] = memory.get();
  hasWritableResources_ = hasWritableResources_ || access == Access::DeviceWrites;
}

void MemoryTracker::bindSparse(VkDeviceMemory handle, ByteRange range, Access access) {
  // Unbinding happens at a time that only the queue knows, so the range counts as bound for good.
  bind(nullptr, handle, range, access);
  const std::scoped_lock lock(mutex_);
  if (const auto memory = find(handle)) memory->stopWatchingDevice();
}

template <class Visit>
void MemoryTracker::forEachBinding(const void* resource, Visit visit) const {
  for (auto [binding, last] = bindings_.equal_range(resource); binding != last; ++binding) {
    if (const auto memory = binding->second.memory.lock()) visit(*memory, binding->second);
  }
}

void MemoryTracker::release(const void* resource) {
  const std::scoped_lock lock(mutex_);
  forEachBinding(resource,
                 [](TrackedMemory& memory, const Binding& binding) { memory.release(binding.range, binding.access); });
  bindings_.erase(resource);
}

void MemoryTracker::publishHostWrites() {
  const std::scoped_lock lock(mutex_);
  ++owner_.activity;
  publishes_.store(publishes_ + 1, std::memory_order_release);
  for (const auto& [handle, memory] : active_) memory->publish();
  std::erase_if(active_, [](const auto& entry) { return !entry.second->mayHaveHostWrites(); });
  if (!poller_ && hasWritableResources_ && !stopsPolling_) {
    poller_ = std::make_unique<Poller>();
    poller_->process = ::getpid();
    poller_->thread = startQuietThread("vkreel memory", [this] { poll(); });
  }
}

void MemoryTracker::fetchDeviceWrites() {
  const std::scoped_lock lock(mutex_);
  ++owner_.activity;
  hasWaited_ = true;
  fetchAll(TrackedMemory::Cause::Wait);
}

void MemoryTracker::publishUnder(const void* resource) {
  const std::scoped_lock lock(mutex_);
  forEachBinding(resource, [](TrackedMemory& memory, const Binding&) { memory.publish(); });
}

void MemoryTracker::fetchUnder(const void* resource) {
  const std::scoped_lock lock(mutex_);
  ++owner_.activity;
  forEachBinding(resource, [](TrackedMemory& memory, const Binding& binding) {
    memory.fetchWithin(binding.range, TrackedMemory::Cause::Wait);
  });
}

void MemoryTracker::invalidate(VkDeviceMemory handle, ByteRange range) {
  const std::scoped_lock lock(mutex_);
  if (const auto memory = find(handle)) memory->fetchWithin(range, TrackedMemory::Cause::Poll);
}

void MemoryTracker::readFrozen(VkDeviceMemory handle, ByteRange range, uint8_t* into) {
  const auto memory = find(handle);
  const uint8_t* bytes = memory ? memory->deviceBytes() : nullptr;
  const auto size = static_cast<size_t>(range.size);
  bytes ? std::memcpy(into, bytes + range.offset, size) : std::memset(into, 0, size);
}

void MemoryTracker::fetchAll(TrackedMemory::Cause cause) {
  const auto faults =
      owner_.runsOnCpu && hasWritableResources_ ? std::optional(PageKernel::faultCount()) : std::nullopt;
  for (const auto& [handle, memory] : active_) {
    if (memory->isMapped()) memory->fetch(cause, faults);
  }
}

// Vulkan promises the host nothing of the device's writes until it has waited for them. Some programs spin on mapped
// memory all the same, or wait on an exported file descriptor, and would hang on a shadow that nobody updates.
// So while the program does not wait, fetching goes on by itself: less and less often, if it does not submit either.
void MemoryTracker::poll() {
  auto period = kFirstPoll;
  for (uint64_t activitySeen = 0;;) {
    {
      std::unique_lock lock(mutex_);
      if (poller_->wake.wait_for(lock, period, [&] { return stopsPolling_; })) return;
    }
    const std::scoped_lock lock(polling, mutex_);
    const bool isIdle = std::exchange(activitySeen, owner_.activity) == owner_.activity;
    period = isIdle ? std::min(2 * period, kSlowestPoll) : kFirstPoll;
    if (std::exchange(hasWaited_, false)) continue;
    ++owner_.polls;
    fetchAll(TrackedMemory::Cause::Poll);
  }
}

void MemoryTracker::stopPolling() {
  {
    const std::scoped_lock lock(mutex_);
    stopsPolling_ = true;
    for (const auto& [handle, memory] : allocations_) memory->detach();
    active_.clear();
  }
  if (!poller_) return;
  // The child of a fork() has the thread's objects but not the thread.
  if (poller_->process != ::getpid()) return static_cast<void>(poller_.release());
  poller_->wake.notify_one();
  poller_->thread.join();
}

std::mutex& MemoryTracker::pollingMutex() { return polling; }

}  // namespace vkreel::layer
