// A suite's vkreel-test.ini.
#pragma once

#include <filesystem>

#include "format/frame_range.h"
#include "replayer/compare/tolerance.h"

namespace vkreel::suite {

inline constexpr std::string_view kTraceExtension = ".vkreel";

// What is empty was not given.
struct Settings {
  // By the keys of the file. Throws Error, saying what the value should be.
  void set(std::string_view key, std::string_view value);
  // Takes whatever `later` gives. Ignored regions add up.
  void overrideWith(const Settings& later);

  compare::Tolerance tolerance;
  std::optional<FrameRange> frames;
  std::optional<double> timeoutSeconds;
  std::optional<double> medianBudgetMs;
  std::optional<double> worstBudgetMs;
};

// `pattern` is a trace's path in its suite, with or without the extension, and may hold a shell's wildcards.
bool matches(const std::string& pattern, const std::string& trace);

class Config {
 public:
  Config() = default;
  // Throws Error, with the line, for any mistake, and for a section that matches none of `traces`.
  Config(const std::filesystem::path& path, std::span<const std::string> traces);

  Settings settingsOf(const std::string& trace) const;

 private:
  struct Section {
    std::string pattern;
    Settings settings;
    std::vector<std::string> keys;
  };

  void readSection(std::string_view line, std::span<const std::string> traces);
  void readSetting(std::string_view line);

  std::vector<Section> sections_ = {{"*"}};  // the first is for what comes before any section
};

}  // namespace vkreel::suite
