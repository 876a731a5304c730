#include "tests/fuzz/message.h"

#include "format/error.h"

namespace vkreel::fuzz {
namespace {

void appendValue(std::string& out, uint64_t value, wire::Type type) {
  uint8_t bytes[wire::kMaxVarint];
  store(bytes, value);
  uint8_t* end = type == wire::kVarint ? wire::putVarint(bytes, value) : bytes + (type == wire::kFixed32 ? 4 : 8);
  out += asText({bytes, end});
}

}  // namespace

Message parseMessage(std::string_view bytes) {
  Message message;
  try {
    for (wire::Reader reader(asBytes(bytes)); reader.next();) {
      message.push_back({reader.number(), reader.type(), reader.value(reader.type())});
      if (reader.type() == wire::kDelimited) message.back().content = reader.text();
    }
  } catch (const Error&) {
    return message;
  }
  return message;
}

std::string serialize(const Message& message) {
  std::string out;
  for (const Piece& piece : message) {
    appendValue(out, uint64_t{piece.number} << 3 | piece.type, wire::kVarint);
    const bool hasContent = piece.type == wire::kDelimited;
    appendValue(out, hasContent ? piece.content.size() : piece.value, hasContent ? wire::kVarint : piece.type);
    if (hasContent) out += piece.content;
  }
  return out;
}

std::vector<uint64_t> unpack(std::string_view content, wire::Type type) {
  std::vector<uint64_t> values;
  try {
    for (wire::Reader reader(asBytes(content)); !reader.atEnd();) values.push_back(reader.take(type));
  } catch (const Error&) {
    return values;
  }
  return values;
}

std::string pack(const std::vector<uint64_t>& values, wire::Type type) {
  std::string content;
  for (const uint64_t value : values) appendValue(content, value, type);
  return content;
}

}  // namespace vkreel::fuzz
