// Memory, and the buffers, images, views and samplers that give it meaning.
#pragma once

#include <memory>
#include <span>

#include "softdevice/api/handles.h"
#include "softdevice/api/padded_rows.h"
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
  // The same for a resource, which a profile also holds to its alignment and memory types.
  uint8_t* placeOf(const VkMemoryRequirements& needs, VkDeviceSize offset) const;

  Charge charge;
  std::span<uint8_t> bytes;
  uint32_t serial = nextSerial();
  uint32_t type = 0;
  uint64_t opaqueAddress = 0;
};

struct Buffer {
  VkDeviceSize size = 0;
  uint64_t deviceAddress = 0;
  uint8_t* data = nullptr;
  VkBufferUsageFlags2 usage = 0;
  uint32_t serial = nextSerial();
  uint64_t opaqueAddress = 0;
};

// As much of a range as the buffer has, which is none if it is null or has no memory.
std::span<uint8_t> bytesOf(VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize size = VK_WHOLE_SIZE);
// The same, but throws an Error unless the whole range is there.
std::span<uint8_t> exactBytesOf(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size);

// Nothing needs an allocation of its own.
void reportRequirements(const VkMemoryRequirements& requirements, VkMemoryRequirements2* out);

// Of a view or a sampler.
template <class Handle, class Contents>
const Contents* descriptorOf(Handle handle, const Contents& null) {
  return handle != VK_NULL_HANDLE ? &object(handle)->descriptor : &null;
}

struct BufferView {
  ImageDescriptor descriptor;
  uint32_t serial = nextSerial();
};

struct Image {
  explicit Image(const VkImageCreateInfo& info);
  VkMemoryRequirements requirements() const;
  VkSubresourceLayout subresourceLayout(const VkImageSubresource& subresource) const;

  ImageLayout layout;
  bool isOptimal;
  std::unique_ptr<PaddedRows> paddedRows;  // only in a profile
  uint32_t serial = nextSerial();
};

struct ImageView {
  ImageDescriptor descriptor;  // for shaders
  ImageDescriptor chroma[2];   // the other planes, where texture/ycbcr.h expects them
  // As an attachment, whatever aspects the view names. An aspect that the image lacks has no data.
  ImageDescriptor colorOrDepth;
  ImageDescriptor stencil;
  uint32_t serial = nextSerial();
};

struct Sampler {
  SamplerDescriptor descriptor;
  uint32_t serial = nextSerial();
};

struct YcbcrConversion {
  YcbcrState state;
  VkComponentMapping components;
};

}  // namespace vkreel::soft
