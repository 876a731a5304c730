#include "replayer/suite/config.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>

#include "format/error.h"
#include "replayer/suite/text_file.h"
#include "replayer/system/files.h"

namespace vkreel::suite {
namespace {

struct Duration {
  std::string_view key;
  std::optional<double> Settings::* member;
  std::string_view unit;  // which may follow the number
  const char* wanted;
};

constexpr Duration kDurations[] = {
    {"timeout", &Settings::timeoutSeconds, "s", "seconds, such as 120, or 0 for no limit"},
    {"median-budget", &Settings::medianBudgetMs, "ms", "milliseconds, such as 16.7"},
    {"worst-budget", &Settings::worstBudgetMs, "ms", "milliseconds, such as 50"},
};

bool startsComment(std::string_view text) { return text.starts_with('#') || text.starts_with(';'); }

// Without a space before it, a semicolon is more likely to separate numbers than to start a comment.
std::string_view withoutComment(std::string_view value) {
  for (size_t i = 1; i < value.size(); ++i) {
    if (startsComment(value.substr(i)) && value[i - 1] == ' ') return value.substr(0, i);
  }
  return value;
}

std::string_view unquoted(std::string_view text) {
  text = trimmed(text);
  const bool isQuoted = text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return isQuoted ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

void Settings::set(std::string_view key, std::string_view value) {
  if (compare::Tolerance::isName(key)) return tolerance.set(key, value);
  if (key == "frames") {
    frames = FrameRange::parse(value);
    return;
  }
  const Duration* duration = std::ranges::find(kDurations, key, &Duration::key);
  if (duration == std::end(kDurations)) {
    throw Error(fmt::format(
        "there is no key \"{}\"; the keys are threshold, share, psnr, ssim, ignore, frames, timeout, median-budget "
        "and worst-budget",
        key));
  }
  this->*duration->member = compare::parseAmount(key, value, 1e9, duration->unit, duration->wanted);
}

void Settings::overrideWith(const Settings& later) {
  for (const compare::ToleranceLimit& limit : compare::kToleranceLimits) {
    if (later.tolerance.*limit.member) tolerance.*limit.member = later.tolerance.*limit.member;
  }
  std::ranges::copy(later.tolerance.ignored, std::back_inserter(tolerance.ignored));
  if (later.frames) frames = later.frames;
  for (const Duration& duration : kDurations) {
    if (later.*duration.member) this->*duration.member = later.*duration.member;
  }
}

bool matches(const std::string& pattern, const std::string& trace) {
  return std::ranges::any_of(std::array{pattern, pattern + std::string(kTraceExtension)}, [&](const std::string& each) {
    return each == trace || ::fnmatch(each.c_str(), trace.c_str(), 0) == 0;
  });
}

Config::Config(const std::filesystem::path& path, std::span<const std::string> traces) {
  const std::vector<std::string> lines = linesOf(readFile(path));
  for (size_t i = 0; i < lines.size(); ++i) {
    const std::string_view line = trimmed(lines[i]);
    try {
      if (line.find('\0') != std::string_view::npos) throw Error("this is not text; save the file as UTF-8");
      if (line.empty() || startsComment(line)) continue;
      line.starts_with('[') ? readSection(line, traces) : readSetting(withPlainSpaces(line));
    } catch (const Error& mistake) {
      throw Error(fmt::format("{}, line {}: {}", path.string(), i + 1, mistake.what()));
    }
  }
}

void Config::readSection(std::string_view line, std::span<const std::string> traces) {
  // A name may hold brackets itself.
  size_t end = line.find(']');
  for (; end != std::string_view::npos; end = line.find(']', end + 1)) {
    if (const std::string_view rest = trimmed(line.substr(end + 1)); rest.empty() || startsComment(rest)) break;
  }
  if (end == std::string_view::npos) throw Error("a section's line has to end with ]");
  const std::string pattern(unquoted(line.substr(1, end - 1)));
  if (std::ranges::none_of(traces, [&](const std::string& trace) { return matches(pattern, trace); }))
    throw Error(fmt::format("the section [{}] names no trace of the suite", pattern));
  sections_.push_back({pattern});
}

void Config::readSetting(std::string_view line) {
  const size_t equals = line.find_first_of("=:");
  if (equals == std::string_view::npos) throw Error(fmt::format("\"{}\" is neither [TRACE] nor KEY = VALUE", line));
  std::string key(trimmed(line.substr(0, equals)));
  std::ranges::transform(key, key.begin(), [](unsigned char c) { return std::tolower(c); });
  Section& section = sections_.back();
  if (key != "ignore" && std::ranges::count(section.keys, key) != 0) throw Error(key + " is set a second time");
  section.settings.set(key, unquoted(withoutComment(line.substr(equals + 1))));
  section.keys.push_back(key);
}

Settings Config::settingsOf(const std::string& trace) const {
  Settings settings;
  for (const Section& section : sections_) {
    if (matches(section.pattern, trace)) settings.overrideWith(section.settings);
  }
  return settings;
}

}  // namespace vkreel::suite
