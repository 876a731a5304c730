#pragma once

#include "capture_layer/memory/page_watch.h"
#include "capture_layer/memory/segments.h"
#include "capture_layer/memory/write_batch.h"
#include "format/device/device_calls.h"

namespace vkreel::layer {

// One allocation that the host can reach. Not thread-safe. docs/architecture.md gives the reasons for this design.
//
// It has three views. The program maps the *shadow*, which is ordinary memory. The driver has the *device* view. The
// *reference* holds what both held when they were last compared. So where the shadow differs from the reference the
// host wrote, and where the device view differs the device did, even if both write one page at the same time.
class TrackedMemory {
 public:
  struct Origin {
    // Another process or API uses the memory too, at moments that we cannot see. The program then gets the device
    // view itself, and every change counts as a host write.
    bool isShared = false;
    uint8_t* hostPointer = nullptr;    // imported; it is always mapped
    std::shared_ptr<uint8_t> standIn;  // what the driver imported in its place
  };

  struct Owner {
    const DeviceAccess& device;
    Recorder& recorder;
    bool runsOnCpu;         // so the device's writes go through this process's page tables
    uint64_t activity = 0;  // counts the calls that hand work to the device or learn of its progress
    uint64_t polls = 0;     // counts the poller's fetches, which reach only what is mapped at that moment
  };

  // Why the host gets to see the device's writes.
  enum class Cause : uint8_t {
    Wait,  // a call that a replay makes too
    Poll,  // nothing that would hold a replay back, so the trace gets an Event::PolledDevice
  };

  TrackedMemory(Owner& owner, VkDeviceMemory handle, uint64_t size, VkMemoryPropertyFlags properties, Origin origin);

  // Null if the driver cannot map the memory.
  void* map(ByteRange range);
  void unmap();
  bool isMapped() const { return mapped_.size != 0; }

  void bind(ByteRange range, Access access);
  void release(ByteRange range, Access access);
  // The device reaches sparsely bound memory through another mapping.
  void stopWatchingDevice();
  // Before the driver unmaps the memory.
  void detach() { deviceWatch_.reset(); }

  // Copies what the host changed to the device, and records it.
  void publish();
  bool mayHaveHostWrites() const { return isMapped() || unpublished_.size != 0; }
  // Copies what the device changed to the mapped part of the shadow.
  // `faults` is for PageWatch::takeCandidates().
  void fetch(Cause cause, std::optional<uint64_t> faults = {});
  void fetchWithin(ByteRange range, Cause cause, std::optional<uint64_t> faults = {});
  // The device view, once the device is idle. Null if it cannot be mapped.
  const uint8_t* deviceBytes();

 private:
  bool mapDevice();
  void createShadow();
  void publishUnbound(ByteRange range);
  void ageImages();
  void settle(ByteRange range);
  void publish(ByteRange range, const Segment& segment, WriteBatch& batch);
  void copyChanges(ByteRange range, bool& needsRecord);
  void flushOrInvalidate(PFN_vkFlushMappedMemoryRanges function) const;
  WriteBatch newBatch() const;

  Owner& owner_;
  VkDeviceMemory handle_;
  uint64_t size_;
  bool isCoherent_;
  Origin origin_;

  uint8_t* device_ = nullptr;
  uint8_t* shadow_ = nullptr;
  std::shared_ptr<uint8_t> ownShadow_;
  std::shared_ptr<uint8_t> reference_;
  std::unique_ptr<PageWatch> shadowWatch_;
  std::unique_ptr<PageWatch> deviceWatch_;
  bool canWatchDevice_;

  Segments segments_;
  std::vector<ByteRange> newImages_;  // bound since Owner::activity was imagesAgedAt_
  uint64_t imagesAgedAt_ = 0;
  ByteRange mapped_;
  ByteRange unpublished_;  // besides mapped_, where host writes may be waiting
  ByteRange fetched_;
  uint64_t fetchedAt_ = 0;      // Owner::activity at that time
  uint64_t fetchedAtPoll_ = 0;  // and Owner::polls
};

}  // namespace vkreel::layer
