// Rounding, reading and counting with whole numbers.
#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace vkreel {

constexpr uint64_t divideRoundingUp(uint64_t value, uint64_t divisor) { return (value + divisor - 1) / divisor; }
constexpr uint64_t roundUp(uint64_t value, uint64_t multiple) { return divideRoundingUp(value, multiple) * multiple; }

// Nothing unless all of the text is a decimal number that fits.
template <class Number>
std::optional<Number> parseWhole(std::string_view text) {
  Number number = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
  return problem == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

// "1 frame", "2 frames". `plural` is for a noun that takes more than an s.
inline std::string countText(uint64_t count, std::string_view noun, std::string_view plural = {}) {
  const std::string text = std::to_string(count) + ' ' + std::string(count == 1 || plural.empty() ? noun : plural);
  return count != 1 && plural.empty() ? text + 's' : text;
}

}  // namespace vkreel
