// A copy of one output into memory that the host can read, as commands among the program's own.
#pragma once

#include <memory>

#include "format/device/host_buffer.h"
#include "replayer/diff/shot.h"

namespace vkreel::diff::probe {

struct Slice {
  VkImage image = VK_NULL_HANDLE;
  VkFormat format = VK_FORMAT_UNDEFINED;  // of the image
  VkFormat viewFormat = VK_FORMAT_UNDEFINED;
  VkImageAspectFlags aspect = 0;
  VkExtent2D extent = {};
  uint32_t level = 0;
  uint32_t layer = 0;
  int32_t z = 0;
};

class Copy {
 public:
  enum When : uint8_t { kEarlier, kLater };

  // Texels outside the area stay zero. The image is in that layout, and is left in it.
  Copy(const DeviceAccess& device, std::string name, const Slice& slice, VkRect2D area, VkImageLayout layout);
  Copy(const DeviceAccess& device, std::string name, const VkDescriptorBufferInfo& range);

  void record(VkCommandBuffer commands, When when);
  // Once the commands have run.
  Output read() const;

  Output output;  // without its bytes

 private:
  void recordImage(VkCommandBuffer commands, VkBuffer target) const;
  void barrier(VkCommandBuffer commands, VkImageLayout from, VkImageLayout to) const;

  const DeviceAccess& device_;
  VkDeviceSize size_;
  Slice slice_;
  VkRect2D area_ = {};
  VkImageLayout layout_ = VK_IMAGE_LAYOUT_UNDEFINED;
  VkDescriptorBufferInfo range_ = {};
  std::array<std::unique_ptr<HostBuffer>, 2> buffers_;
};

}  // namespace vkreel::diff::probe
