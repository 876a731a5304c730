#include "replayer/compare/tolerance.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "format/error.h"

namespace vkreel::compare {
namespace {

struct Limit {
  std::string_view name;
  std::optional<double> Tolerance::* member;
  double highest;
  std::string_view unit;  // which may follow the number
  const char* wanted;
};

constexpr Limit kLimits[] = {
    {"threshold", &Tolerance::threshold, 255, "", "a number of steps from 0 to 255"},
    {"share", &Tolerance::share, 100, "%", "a percentage from 0 to 100, such as 0.5"},
    {"psnr", &Tolerance::psnr, 1000, "dB", "decibels, such as 38.5"},
    {"ssim", &Tolerance::ssim, 1, "", "a number from 0 to 1, such as 0.99"},
};

void skipSpaces(std::string_view& text) { text.remove_prefix(std::min(text.find_first_not_of(' '), text.size())); }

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
  return name == "ignore" || std::ranges::count(kLimits, name, &Limit::name) != 0;
}

void Tolerance::set(std::string_view name, std::string_view value) {
  const auto refuse = [&](const char* wanted) {
    return Error(fmt::format("{} needs {}, and got \"{}\"", name, wanted, value));
  };
  if (name == "ignore") {
    const std::optional<Rectangle> region = parseRegion(value);
    if (!region) throw refuse("a region as X,Y,WIDTH,HEIGHT");
    return ignored.push_back(*region);
  }
  const Limit* limit = std::ranges::find(kLimits, name, &Limit::name);
  if (limit == std::end(kLimits)) throw Error(fmt::format("there is no tolerance {}", name));
  double number = 0;
  std::string_view rest = value;
  const bool isNumber = takeNumber(rest, number) && (rest.empty() || rest == limit->unit);
  if (!isNumber || !(number >= 0 && number <= limit->highest)) throw refuse(limit->wanted);
  this->*limit->member = number;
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
