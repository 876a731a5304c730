#include "format/codec/plain_encoder.h"

#include "format/codec/arena.h"
#include "format/codec/encoder.h"
#include "format/error.h"

namespace vkreel {

std::span<const VkDescriptorUpdateTemplateEntry> PlainContext::templateEntries(VkDescriptorUpdateTemplate /*handle*/) {
  throw Error("the data of an update template cannot be encoded again");
}

size_t PlainContext::hostCopySize(const VkCopyMemoryToImageInfo& /*copy*/, const VkMemoryToImageCopy& region) {
  return Arena::countOf(region.pHostPointer);
}

ByteBuffer encodePlain(const Command& command, const void* arguments) {
  ByteBuffer bytes;
  PlainContext context;
  encodeCall(bytes, command, arguments, context);
  return bytes;
}

}  // namespace vkreel
