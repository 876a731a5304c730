// The replay's buffers and images, and what they need of memory here and needed at capture.
#pragma once

#include <map>

#include "format/device/device_calls.h"
#include "replayer/playback/memory/row_copy.h"

namespace vkreel::playback {

struct BufferFacts {
  VkDeviceSize size = 0;
};

struct ImageFacts {
  VkImageCreateInfo info{};            // without its pointers
  VkDeviceSize capturedSizes[3] = {};  // of each separately bound plane
  std::map<std::tuple<VkImageAspectFlags, uint32_t, uint32_t>, VkSubresourceLayout>
      capturedLayouts;  // by level and layer
};

// A buffer, an image or one plane of an image that is about to be bound.
struct Resource {
  static Resource ofBuffer(const DeviceAccess& device, VkBuffer buffer, const BufferFacts& facts);
  // `plane` is 0 unless the image is disjoint. Throws Error if the trace's layouts make no sense.
  static Resource ofImage(const DeviceAccess& device, VkImage image, const ImageFacts& facts, VkImageAspectFlags plane);

  VkBuffer buffer = VK_NULL_HANDLE;
  VkImage image = VK_NULL_HANDLE;
  VkMemoryRequirements needs{};
  bool needsOwnAllocation = false;
  VkDeviceSize capturedSize = 0;
  // What the host can read and write, from the resource's start. Empty for an optimal image.
  std::vector<RowCopy> rows;

  bool isLaidOutAsCaptured() const;
};

}  // namespace vkreel::playback
