#include "replayer/listing/message_meter.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>

#include <algorithm>

#include "format/limits.h"
#include "format/wire/wire.h"

namespace vkreel {
namespace {

using FieldType = google::protobuf::FieldDescriptor;

// The bytes that an element takes on the wire, or 0 for a varint.
size_t fixedWidthOf(const FieldType& field) {
  const auto isAnyOf = [&](auto... types) { return ((field.type() == types) || ...); };
  if (isAnyOf(FieldType::TYPE_FLOAT, FieldType::TYPE_FIXED32, FieldType::TYPE_SFIXED32)) return 4;
  return isAnyOf(FieldType::TYPE_DOUBLE, FieldType::TYPE_FIXED64, FieldType::TYPE_SFIXED64) ? 8 : 0;
}

uint64_t countPacked(const FieldType& field, Bytes content) {
  if (const size_t width = fixedWidthOf(field)) return content.size() / width;
  return wire::countVarints(content);
}

}  // namespace

void MessageMeter::check(const Descriptor& type, Bytes message) {
  // Each level of nesting takes two bytes, so most calls are too short to pass any limit.
  if (message.size() <= 2 * limits::kNesting.most) return;
  total_ = 0;
  measure(type, message, 0);
}

void MessageMeter::measure(const Descriptor& type, Bytes message, uint32_t depth) {
  constexpr uint64_t kNumberSize = 8;
  constexpr uint64_t kStringSize = 48;  // with its pointer; or an unknown field's
  limits::kNesting.check(depth);
  uint64_t links = 0;
  const FieldType* field = nullptr;
  uint64_t messageSize = 0;
  for (wire::Reader reader(message); reader.next(); limits::kDecodedSize.check(total_)) {
    if (const auto number = static_cast<int>(reader.number()); !field || field->number() != number) {
      field = type.FindFieldByNumber(number);
      messageSize = field && field->message_type() ? sizeOf(*field->message_type()) : 0;
    }
    if (reader.type() != wire::kDelimited) {
      total_ += field ? kNumberSize : kStringSize;
    } else if (field && field->message_type()) {
      // A link only wraps its structure, and so is no level of its own.
      const bool isLink = field->message_type() == chainLink_ && &type != chainLink_;
      if (isLink) limits::kChainLength.check(++links);
      total_ += messageSize;
      measure(*field->message_type(), reader.bytes(), isLink ? depth : depth + 1);
    } else if (field && field->is_packable()) {
      const uint64_t count = countPacked(*field, reader.bytes());
      limits::kArrayLength.check(count);
      total_ += count * kNumberSize;
    } else {
      total_ += kStringSize + reader.bytes().size();
    }
  }
}

uint64_t MessageMeter::sizeOf(const Descriptor& type) {
  uint64_t& size = sizes_[&type];
  if (size == 0) size = factory_.GetPrototype(&type)->SpaceUsedLong();
  return size;
}

}  // namespace vkreel
