// Reads the contents of a device's objects for a snapshot, and puts them back for a replay.
#pragma once

#include <memory>

#include "format/container/record.h"
#include "format/device/host_buffer.h"
#include "format/device/side_work.h"
#include "format/snapshot/transfer/transfer_image.h"

namespace vkreel::snapshot {

class Painter;

// Whether a query of this type can be begun and ended, or written, with nothing else.
bool canMakeAvailable(VkQueryType type);
// Whether a restored query has these values again, as far as any replay would.
bool canRestore(VkQueryType type, std::span<const uint64_t> values);

// Work is collected on one queue, and runs when the staging buffer is full or at finish(). Handles are the driver's.
// Data that is empty stands for zeros. All throw Error.
class Transfer {
 public:
  // Images are read and written in this layout.
  static constexpr VkImageLayout kLayout = VK_IMAGE_LAYOUT_GENERAL;

  using Reader = std::function<void(std::span<uint8_t> data)>;

  Transfer(const DeviceAccess& device, VkQueue queue, uint32_t family);
  ~Transfer();

  void changeLayout(VkImage image, const VkImageSubresourceRange& range, VkImageLayout from, VkImageLayout to);

  // Readers are called later, in order.
  void read(VkBuffer buffer, ByteRange range, Reader reader);
  void read(const TransferImage& image, const Restore& piece, Reader reader);
  void afterReads(std::function<void()> work) { pending_.push_back(std::move(work)); }

  void write(VkBuffer buffer, ByteRange range, Bytes data);
  void write(const TransferImage& image, const Restore& piece);
  void write(VkQueryPool pool, const VkQueryPoolCreateInfo& info, const Restore& piece);
  void set(VkEvent event);

  void finish();

 private:
  VkCommandBuffer commands();
  std::span<uint8_t> stage(size_t size, size_t alignment);
  VkDeviceSize offsetOf(std::span<uint8_t> staged) const;
  VkDeviceSize stageData(Bytes data, size_t size, size_t alignment);
  void recoverDepths(VkFormat format, const VkBufferImageCopy& copy, std::span<uint8_t> staged);
  Painter& painter();

  const DeviceAccess& device_;
  VkQueue queue_;
  std::unique_ptr<HostBuffer> staging_;
  std::unique_ptr<Painter> painter_;
  SideWork work_;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;  // while it is being recorded
  size_t staged_ = 0;
  std::vector<std::function<void()>> pending_;
};

}  // namespace vkreel::snapshot
