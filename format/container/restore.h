// vkreel.Restore.
#pragma once

#include "format/wire/byte_buffer.h"
#include "generated/vulkan.h"

namespace vkreel {

struct Restore {
  // The most data that one record may hold.
  static constexpr size_t kMaxSize = 4 << 20;

  uint64_t device = 0;
  uint64_t queue = 0;
  VkObjectType type = VK_OBJECT_TYPE_UNKNOWN;  // a buffer, an image, a query pool or an event
  uint64_t object = 0;
  uint64_t first = 0;
  uint64_t count = 0;
  VkImageSubresourceRange subresources{};
  VkImageLayout layout = VK_IMAGE_LAYOUT_UNDEFINED;
  uint32_t sample = 0;
  VkQueryControlFlags queryFlags = 0;
  Bytes data;  // empty for zeros, and for a blob until the reader's user fills it in
  uint64_t blob = 0;

  // Throws Error.
  static Restore parse(Bytes body);
  void write(ByteBuffer& out) const;
};

}  // namespace vkreel
