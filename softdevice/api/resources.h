// Memory, and the buffers, images, views and samplers that give it meaning.
#pragma once

#include <span>

#include "softdevice/api/handles.h"
#include "softdevice/texture/image_layout.h"

namespace vkreel::soft {

// Starts as zeros, so that even a program that reads what it never wrote gives the same result on every run.
struct DeviceMemory {
  explicit DeviceMemory(VkDeviceSize size);
  ~DeviceMemory();
  DeviceMemory(const DeviceMemory&) = delete;
  DeviceMemory& operator=(const DeviceMemory&) = delete;

  // Throws an Error unless all `size` bytes are there.
  uint8_t* at(VkDeviceSize offset, VkDeviceSize size) const;

  std::span<uint8_t> bytes;
};

struct Buffer {
  VkDeviceSize size = 0;
  uint64_t deviceAddress = 0;
  uint8_t* data = nullptr;
};

// As much of a range as the buffer has, which is none if it is null or has no memory.
std::span<uint8_t> bytesOf(VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize size = VK_WHOLE_SIZE);
// The same, but throws an Error unless the whole range is there.
std::span<uint8_t> exactBytesOf(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size);

void reportNoDedicatedAllocation(VkMemoryRequirements2* requirements);

struct BufferView {
  ImageDescriptor descriptor;
};

struct Image {
  explicit Image(const VkImageCreateInfo& info) : layout(info) {}
  ImageLayout layout;
};

struct ImageView {
  ImageDescriptor descriptor;  // for shaders
  // As an attachment, whatever aspects the view names. An aspect that the image lacks has no data.
  ImageDescriptor colorOrDepth;
  ImageDescriptor stencil;
};

struct Sampler {
  SamplerDescriptor descriptor;
};

}  // namespace vkreel::soft
