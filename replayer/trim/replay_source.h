#pragma once

#include "format/snapshot/live_state.h"
#include "replayer/playback/session.h"

namespace vkreel {

// A paused replay, as the place from which a snapshot reads.
class ReplaySource final : public snapshot::Source {
 public:
  explicit ReplaySource(playback::Session& session) : session_(session) {}

  DeviceAccess access(uint64_t device) override;
  uint64_t driverHandle(uint64_t device, VkObjectType type, uint64_t handle) override;
  Queue queue(uint64_t device, uint64_t handle) override;
  VkImageLayout driverLayout(uint64_t device, VkImageLayout layout) override;
  bool canRead(uint64_t device, uint64_t image) override;
  bool ownsAllImages() override { return true; }
  void readMemory(uint64_t device, uint64_t memory, ByteRange range, uint8_t* into) override;
  void restoreAddresses(uint64_t device, std::span<uint8_t> contents) override;

 private:
  playback::Session& session_;
};

}  // namespace vkreel
