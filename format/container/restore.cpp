#include "format/container/restore.h"

#include <algorithm>
#include <array>

#include "format/error.h"
#include "format/wire/wire.h"

namespace vkreel {
namespace {

constexpr uint32_t kFirstObjectNumber = 3;
constexpr std::array kObjectTypes = {VK_OBJECT_TYPE_BUFFER, VK_OBJECT_TYPE_IMAGE, VK_OBJECT_TYPE_QUERY_POOL,
                                     VK_OBJECT_TYPE_EVENT};

using Words = std::array<uint32_t, sizeof(VkImageSubresourceRange) / sizeof(uint32_t)>;

VkImageSubresourceRange parseRange(Bytes message) {
  Words words{};
  for (wire::Reader reader(message); reader.next();) {
    if (reader.number() - 1 < words.size()) words[reader.number() - 1] = reader.varint32();
  }
  return load<VkImageSubresourceRange>(&words);
}

}  // namespace

Restore Restore::parse(Bytes body) {
  Restore restore;
  for (wire::Reader reader(body); reader.next();) {
    const uint32_t number = reader.number();
    if (number == 1) restore.device = reader.fixed64();
    if (number == 2) restore.queue = reader.fixed64();
    if (number - kFirstObjectNumber < kObjectTypes.size()) {
      restore.type = kObjectTypes[number - kFirstObjectNumber];
      restore.object = reader.fixed64();
    }
    if (number == 7) restore.first = reader.varint();
    if (number == 8) restore.count = reader.varint();
    if (number == 9) restore.subresources = parseRange(reader.bytes());
    if (number == 10) restore.layout = static_cast<VkImageLayout>(reader.varint32() & INT32_MAX);
    if (number == 11) restore.sample = reader.varint32();
    if (number == 12) restore.queryFlags = reader.varint32();
    if (number == 13) restore.data = reader.bytes();
    if (number == 14) restore.blob = reader.varint();
  }
  if (restore.object == 0) throw Error("a piece of the snapshot names no object that this vkreel can restore");
  return restore;
}

void Restore::write(ByteBuffer& out) const {
  wire::writeFixed64(out, 1, device);
  wire::writeFixed64(out, 2, queue);
  const auto position = static_cast<uint32_t>(std::ranges::find(kObjectTypes, type) - kObjectTypes.begin());
  wire::writeFixed64(out, kFirstObjectNumber + position, object);
  wire::writeVarint(out, 7, first);
  wire::writeVarint(out, 8, count);
  if (type == VK_OBJECT_TYPE_IMAGE) {
    wire::writeNested(out, 9, [&] {
      uint32_t number = 0;
      for (const uint32_t word : load<Words>(&subresources)) wire::writeVarint(out, ++number, word);
    });
  }
  wire::writeVarint(out, 10, layout);
  wire::writeVarint(out, 11, sample);
  wire::writeVarint(out, 12, queryFlags);
  wire::writeBytes(out, 13, data);
  wire::writeVarint(out, 14, blob);
}

}  // namespace vkreel
