#pragma once

#include "capture_layer/objects.h"
#include "format/snapshot/live_state.h"

namespace vkreel::layer {

// The program's own devices, as the place from which a snapshot reads. Their queues must be the caller's alone.
class DeviceSource final : public snapshot::Source {
 public:
  explicit DeviceSource(std::vector<Device*> devices) : devices_(std::move(devices)) {}

  // False if some work has not ended after several seconds.
  bool waitUntilIdle();
  // From now on no thread changes or records mapped memory.
  void freezeMemory();

  DeviceAccess access(uint64_t device) override { return find(device).access; }
  uint64_t driverHandle(uint64_t /*device*/, VkObjectType /*type*/, uint64_t handle) override { return handle; }
  Queue queue(uint64_t device, uint64_t handle) override;
  VkImageLayout driverLayout(uint64_t /*device*/, VkImageLayout layout) override { return layout; }
  bool canRead(uint64_t device, uint64_t image) override;
  bool ownsAllImages() override { return false; }
  void readMemory(uint64_t device, uint64_t memory, ByteRange range, uint8_t* into) override;
  void restoreAddresses(uint64_t /*device*/, std::span<uint8_t> /*contents*/) override {}

 private:
  Device& find(uint64_t device) const;

  std::vector<Device*> devices_;
  std::vector<std::unique_lock<std::mutex>> frozen_;
};

}  // namespace vkreel::layer
