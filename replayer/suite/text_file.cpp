#include "replayer/suite/text_file.h"

#include <algorithm>
#include <cstdint>

namespace vkreel::suite {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kReplacement = 0xFFFD;

struct Encoding {
  std::string_view mark;
  size_t unitSize;
  bool isBigEndian;
};

// The mark of UTF-32 starts with that of UTF-16, and so comes first.
constexpr Encoding kWideEncodings[] = {
    {"\xff\xfe\0\0"sv, 4, false}, {"\0\0\xfe\xff"sv, 4, true}, {"\xff\xfe", 2, false}, {"\xfe\xff", 2, true}};

char32_t takeUnit(std::string_view& bytes, const Encoding& encoding) {
  if (bytes.size() < encoding.unitSize) {
    bytes = {};
    return kReplacement;
  }
  char32_t unit = 0;
  for (size_t i = 0; i < encoding.unitSize; ++i)
    unit = unit << 8 | static_cast<uint8_t>(bytes[encoding.isBigEndian ? i : encoding.unitSize - 1 - i]);
  bytes.remove_prefix(encoding.unitSize);
  return unit;
}

void appendUtf8(std::string& out, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) code = kReplacement;
  const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr uint8_t kLeads[] = {0, 0xC0, 0xE0, 0xF0};
  out += static_cast<char>(kLeads[following] | code >> 6 * following);
  for (int i = following - 1; i >= 0; --i) out += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

std::string fromWide(std::string_view bytes, const Encoding& encoding) {
  std::string text;
  while (!bytes.empty()) {
    char32_t code = takeUnit(bytes, encoding);
    std::string_view after = bytes;
    if (const char32_t low = takeUnit(after, encoding); code >> 10 == 0xD800 >> 10 && low >> 10 == 0xDC00 >> 10) {
      code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
      bytes = after;
    }
    appendUtf8(text, code);
  }
  return text;
}

std::string toUtf8(std::string_view bytes) {
  for (const Encoding& encoding : kWideEncodings) {
    if (bytes.starts_with(encoding.mark)) return fromWide(bytes.substr(encoding.mark.size()), encoding);
  }
  // With no mark, a first character from ASCII shows the encoding.
  for (const Encoding& encoding : kWideEncodings) {
    std::string_view rest = bytes;
    if (const char32_t first = takeUnit(rest, encoding); first > 0 && first < 0x80) return fromWide(bytes, encoding);
  }
  return std::string(bytes);
}

}  // namespace

std::vector<std::string> linesOf(std::string_view bytes) {
  const std::string text = toUtf8(bytes);
  std::vector<std::string> lines;
  for (std::string_view rest = text; !rest.empty();) {
    rest.remove_prefix(lines.emplace_back(rest.substr(0, rest.find_first_of("\r\n"))).size());
    rest.remove_prefix(rest.starts_with("\r\n") ? 2 : !rest.empty());
  }
  return lines;
}

std::string_view trimmed(std::string_view text) {
  // The last is the end-of-file mark of DOS, and the one before it UTF-8's byte-order mark.
  constexpr std::string_view kBlanks[] = {" ", "\t", "\u00a0", "\u200b", "\ufeff", "\x1a"};
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : kBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string withPlainSpaces(std::string_view text) {
  std::string plain(text);
  for (const std::string_view space : {"\t", "\u00a0", "\u202f"}) {
    for (size_t at = plain.find(space); at != std::string::npos; at = plain.find(space, at))
      plain.replace(at, space.size(), " ");
  }
  return plain;
}

}  // namespace vkreel::suite
