// Where the driver can give buffers the same device addresses in a later run, the layer asks it to. Each of these
// changes one call's arguments for as long as it lives; the program's own structures stay as they are.
#pragma once

#include "capture_layer/call.h"
#include "format/registry/structure_copies.h"

namespace vkreel::layer {

// Enables bufferDeviceAddressCaptureReplay for the driver. The trace gets the program's arguments.
class ReplayableDevice {
 public:
  ReplayableDevice(const Call& call, const args::vkCreateDevice& a);

  const VkDeviceCreateInfo* info() const { return &info_; }
  bool isReplayable() const { return isReplayable_; }

 private:
  VkDeviceCreateInfo info_;
  StructureCopies copies_;
  bool isReplayable_ = false;
};

// These set the capture-replay flag. Between running and recording the call, addAddress() chains the opaque address,
// so that the record is the call that a replay has to make.
class ReplayableBuffer {
 public:
  ReplayableBuffer(const Call& call, args::vkCreateBuffer& a);
  ReplayableBuffer(const ReplayableBuffer&) = delete;
  ReplayableBuffer& operator=(const ReplayableBuffer&) = delete;
  ~ReplayableBuffer() { a_.pCreateInfo = original_; }

  void addAddress(const Call& call);

 private:
  args::vkCreateBuffer& a_;
  const VkBufferCreateInfo* original_;
  VkBufferCreateInfo info_;
  StructureCopies copies_;
  VkBufferOpaqueCaptureAddressCreateInfo address_{};
};

class ReplayableMemory {
 public:
  ReplayableMemory(const Call& call, args::vkAllocateMemory& a);
  ReplayableMemory(const ReplayableMemory&) = delete;
  ReplayableMemory& operator=(const ReplayableMemory&) = delete;
  ~ReplayableMemory() { a_.pAllocateInfo = original_; }

  void addAddress(const Call& call);

 private:
  args::vkAllocateMemory& a_;
  const VkMemoryAllocateInfo* original_;
  VkMemoryAllocateInfo info_;
  StructureCopies copies_;
  VkMemoryOpaqueCaptureAddressAllocateInfo address_{};
};

}  // namespace vkreel::layer
