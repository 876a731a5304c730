#include "replayer/text/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace vkreel {
namespace {

constexpr char32_t kReplacement = 0xFFFD;

struct Character {
  char32_t code = kReplacement;
  size_t size = 1;
  bool isValid = false;
};

// Well-formed UTF-8 is the shortest form of a code point that is no surrogate (RFC 3629).
Character firstCharacter(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return {lead, 1, true};
  const size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead > 0xF4 || size > text.size()) return {};
  char32_t code = lead & (0x7FU >> size);
  for (const char byte : text.substr(1, size - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code = code << 6 | (byte & 0x3F);
  }
  constexpr char32_t kLowest[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < kLowest[size] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return {};
  return {code, size, true};
}

// Besides the C0 and C1 controls: Unicode's line separators, and the marks that reorder the text around them.
bool isControl(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

enum class Escapes { Bytes, Json };

// Puts a backslash before the characters in `special`.
void appendEscaped(std::string& out, std::string_view text, Escapes escapes, std::string_view special) {
  while (!text.empty()) {
    const Character character = firstCharacter(text);
    const std::string_view bytes = text.substr(0, character.size);
    text.remove_prefix(character.size);
    if (character.isValid && !isControl(character.code)) {
      if (std::ranges::find(special, bytes[0]) != special.end()) out += '\\';
      out += bytes;
    } else if (character.code == '\n' || character.code == '\t') {
      out += character.code == '\n' ? "\\n" : "\\t";
    } else if (escapes == Escapes::Json) {
      out += fmt::format("\\u{:04x}", static_cast<uint32_t>(character.code));
    } else {
      for (const char byte : bytes) out += fmt::format("\\x{:02x}", static_cast<uint8_t>(byte));
    }
  }
}

void appendInDoubleQuotes(std::string& out, std::string_view text, Escapes escapes) {
  out += '"';
  appendEscaped(out, text, escapes, "\"\\");
  out += '"';
}

}  // namespace

std::string printable(std::string_view text) {
  std::string out;
  appendEscaped(out, text, Escapes::Bytes, "");
  return out;
}

void appendQuoted(std::string& out, std::string_view text) { appendInDoubleQuotes(out, text, Escapes::Bytes); }

void appendJsonString(std::string& out, std::string_view text) { appendInDoubleQuotes(out, text, Escapes::Json); }

std::string shellQuoted(std::string_view text) {
  constexpr std::string_view kPlain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string_view::npos) return std::string(text);
  if (text.find('\'') == std::string_view::npos && printable(text) == text) return fmt::format("'{}'", text);
  std::string out = "$'";
  appendEscaped(out, text, Escapes::Bytes, "'\\");
  return out + '\'';
}

std::string unlikeOption(const std::string& path) { return path.starts_with('-') ? "./" + path : path; }

void addLine(std::string& text, size_t depth, std::string_view line) {
  text += std::string(2 * depth, ' ') + printable(line) + '\n';
}

std::string sizeText(uint64_t bytes) {
  if (bytes < 1024) return countText(bytes, "byte");
  constexpr std::string_view kPrefixes = "KMGTPE";
  double size = static_cast<double>(bytes) / 1024;
  size_t prefix = 0;
  for (; size >= 1024; size /= 1024) ++prefix;
  return fmt::format("{:.1f} {}iB", size, kPrefixes[prefix]);
}

}  // namespace vkreel
