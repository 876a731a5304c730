// Protobuf's wire format, written and read directly. The layer cannot load libprotobuf, because games bring their own.
#pragma once

#include "format/wire/byte_buffer.h"

namespace vkreel::wire {

enum Type : uint32_t { kVarint = 0, kFixed64 = 1, kDelimited = 2, kFixed32 = 5 };

inline constexpr size_t kMaxVarint = 10;
inline constexpr size_t kMaxTag = 5;

inline uint8_t* putVarint(uint8_t* out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) *out++ = static_cast<uint8_t>(value | 0x80);
  *out++ = static_cast<uint8_t>(value);
  return out;
}

inline uint8_t* putTag(uint8_t* out, uint32_t number, Type type) { return putVarint(out, number << 3 | type); }

// As proto3 asks, these three write nothing for zero or empty.
inline void writeVarint(ByteBuffer& out, uint32_t number, uint64_t value) {
  if (value != 0) out.commit(putVarint(putTag(out.reserve(kMaxTag + kMaxVarint), number, kVarint), value));
}

inline void writeFixed64(ByteBuffer& out, uint32_t number, uint64_t value) {
  if (value == 0) return;
  uint8_t* at = putTag(out.reserve(kMaxTag + 8), number, kFixed64);
  store(at, value);
  out.commit(at + 8);
}

inline void writeDelimited(ByteBuffer& out, uint32_t number, Bytes bytes) {
  out.commit(putVarint(putTag(out.reserve(kMaxTag + kMaxVarint), number, kDelimited), bytes.size()));
  out.append(bytes);
}

inline void writeBytes(ByteBuffer& out, uint32_t number, Bytes bytes) {
  if (!bytes.empty()) writeDelimited(out, number, bytes);
}

// Puts a length that needs more than the one byte before `start` there, moving what follows.
void widenLength(ByteBuffer& out, size_t start);

// Writes a length-delimited field whose content `body` appends. Most are short, so one byte is left for the length.
template <class Body>
void writeNested(ByteBuffer& out, uint32_t number, Body&& body) {
  out.commit(putTag(out.reserve(kMaxTag + 1), number, kDelimited) + 1);
  const size_t start = out.size();
  body();
  const size_t length = out.size() - start;
  if (length < 0x80) [[likely]] {
    out.data()[start - 1] = static_cast<uint8_t>(length);
  } else {
    widenLength(out, start);
  }
}

// How many varints end within the bytes.
size_t countVarints(Bytes bytes);

// Walks the fields of one message from an untrusted source. Throws Error where the bytes are no message, or where
// a value is asked for as another wire type than it has.
class Reader {
 public:
  explicit Reader(Bytes message) : at_(message.data()), end_(message.data() + message.size()) {}

  // Moves to the next field, having read its value. False at the end.
  [[gnu::always_inline]] bool next() {
    if (atEnd()) return false;
    const uint64_t tag = takeVarint();
    number_ = static_cast<uint32_t>(tag >> 3);
    type_ = static_cast<Type>(tag & 7);
    value_ = take(type_);
    if (type_ == kDelimited) content_ = skip(value_);
    return true;
  }

  uint32_t number() const { return number_; }
  Type type() const { return type_; }
  uint64_t value(Type expected) const {
    if (type_ != expected) fail("a field has the wrong wire type");
    return value_;
  }
  uint64_t varint() const { return value(kVarint); }
  uint32_t varint32() const { return static_cast<uint32_t>(varint()); }
  uint64_t fixed64() const { return value(kFixed64); }
  Bytes bytes() const { return {content_, static_cast<size_t>(value(kDelimited))}; }
  std::string_view text() const { return asText(bytes()); }

  // For the content of packed fields, which is values without tags.
  bool atEnd() const { return at_ == end_; }
  size_t remaining() const { return static_cast<size_t>(end_ - at_); }
  [[gnu::always_inline]] uint64_t take(Type type) {
    if (type == kVarint || type == kDelimited) return takeVarint();
    if (type == kFixed64) return load<uint64_t>(skip(8));
    if (type != kFixed32) fail("a field has an unknown wire type");
    return load<uint32_t>(skip(4));
  }
  // For a reader that knows which tag to expect: passes over it if it is there.
  bool takeByte(uint8_t expected) {
    const bool isThere = !atEnd() && *at_ == expected;
    at_ += isThere;
    return isThere;
  }
  Bytes takeBytes() {
    const uint64_t size = takeVarint();
    return {skip(size), static_cast<size_t>(size)};
  }

 private:
  [[noreturn]] static void fail(const char* what);

  [[gnu::always_inline]] uint64_t takeVarint() {
    if (!atEnd() && *at_ < 0x80) [[likely]] {
      return *at_++;
    }
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && !atEnd(); shift += 7) {
      const uint8_t byte = *at_++;
      value |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return value;
    }
    fail("a number does not end");
  }

  const uint8_t* skip(uint64_t count) {
    if (count > remaining()) fail("a field is longer than its message");
    return std::exchange(at_, at_ + count);
  }

  const uint8_t* at_;
  const uint8_t* end_;
  const uint8_t* content_ = nullptr;
  uint64_t value_ = 0;
  uint32_t number_ = 0;
  Type type_ = kVarint;
};

}  // namespace vkreel::wire
