#include "replayer/compare/tolerance.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "format/error.h"

namespace vkreel::compare {
namespace {

Error refusal(std::string_view name, const char* wanted, std::string_view value) {
  return Error(fmt::format("{} needs {}, and got \"{}\"", name, wanted, value));
}

void skipSpaces(std::string_view& text) { text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size())); }

template <class Number>
bool takeNumber(std::string_view& text, Number& number) {
  skipSpaces(text);
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
  text.remove_prefix(end - text.data());
  skipSpaces(text);
  return problem == std::errc();
}

std::optional<Rectangle> parseRegion(std::string_view text) {
  std::array<uint32_t, 4> numbers = {};
  for (uint32_t& number : numbers) {
    if (&number != numbers.data() && text.starts_with(',')) text.remove_prefix(1);
    if (!takeNumber(text, number)) return std::nullopt;
  }
  const Rectangle region = {numbers[0], numbers[1], numbers[2], numbers[3]};
  return text.empty() && !region.isEmpty() ? std::optional(region) : std::nullopt;
}

}  // namespace

bool Tolerance::isName(std::string_view name) {
  return name == "ignore" || std::ranges::count(kToleranceLimits, name, &ToleranceLimit::name) != 0;
}

double parseAmount(std::string_view name, std::string_view value, double highest, std::string_view unit,
                   const char* wanted) {
  double number = 0;
  std::string_view rest = value;
  const bool isNumber = takeNumber(rest, number) && (rest.empty() || rest == unit);
  if (!isNumber || !(number >= 0 && number <= highest)) throw refusal(name, wanted, value);
  return number;
}

void Tolerance::set(std::string_view name, std::string_view value) {
  if (name == "ignore") {
    const std::optional<Rectangle> region = parseRegion(value);
    if (!region) throw refusal(name, "a region as X,Y,WIDTH,HEIGHT", value);
    return ignored.push_back(*region);
  }
  const ToleranceLimit* limit = std::ranges::find(kToleranceLimits, name, &ToleranceLimit::name);
  if (limit == std::end(kToleranceLimits)) throw Error(fmt::format("there is no tolerance {}", name));
  this->*limit->member = parseAmount(name, value, limit->highest, limit->unit, limit->wanted);
}

Tolerance Tolerance::orUsual() const {
  return hasLimit() ? *this : Tolerance{.threshold = 4, .share = 0.1, .ignored = ignored};
}

std::string Tolerance::text() const {
  std::vector<std::string> parts;
  if (!hasLimit()) parts.emplace_back("exact");
  if (threshold || share) {
    parts.push_back((share ? fmt::format("at most {}% of pixels differ", *share) : "no pixel differs") +
                    (threshold ? fmt::format(" by more than {}", *threshold) : ""));
  }
  if (psnr) parts.push_back(fmt::format("PSNR at least {} dB", *psnr));
  if (ssim) parts.push_back(fmt::format("SSIM at least {}", *ssim));
  for (const auto& [x, y, width, height] : ignored)
    parts.push_back(fmt::format("ignoring {} x {} at {}, {}", width, height, x, y));
  return fmt::format("{}", fmt::join(parts, "; "));
}

}  // namespace vkreel::compare
