// What a run of a suite found, and the forms in which it is told.
#pragma once

#include <filesystem>

#include "replayer/compare/report.h"

namespace vkreel::suite {

struct Shard {
  // Reads "I/N". Throws Error.
  static Shard parse(std::string_view text);
  // Traces are dealt out in turn, so that neighbours, which are often alike in cost, go to different shards.
  bool holds(uint64_t position) const { return position % count == index - 1; }

  uint32_t index = 1;
  uint32_t count = 1;
};

struct Failure {
  std::string kind;  // one of the words in docs/testing.md
  std::string message;
};

// A picture that is not equal to its baseline, whether or not it is within the tolerance.
struct Difference {
  std::string picture;
  compare::Measures measures;
};

struct TraceResult {
  bool isFailed() const { return !failures.empty(); }
  // "passed", "failed", "updated" or "unchanged".
  std::string_view status(bool isUpdate) const;
  // The first failure, or else what was compared.
  std::string text() const;

  std::string name;
  std::vector<Failure> failures;
  bool isReplaced = false;  // its baseline
  std::string device;
  std::string baselineDevice;
  compare::Tolerance tolerance;
  uint64_t pictures = 0;  // that the replay presented
  std::vector<Difference> differences;
  double seconds = 0;
  std::optional<double> medianFrameMs;  // both only if the trace has a budget
  std::optional<double> worstFrameMs;
  std::vector<std::string> warnings;
  std::vector<std::string> commands;  // to try next
  // Holds a few of the differing pictures, in a folder for each of kSides. It need not exist.
  std::filesystem::path evidence;
};

inline constexpr std::array<const char*, 2> kSides = {"baseline", "now"};

struct Results {
  uint64_t failed() const;
  // As in "11 passed, 1 failed".
  std::string summary() const;

  std::string fingerprint;
  Shard shard;
  uint64_t total = 0;  // traces in all shards
  bool isUpdate = false;
  std::vector<TraceResult> traces;
};

std::string toText(const Results& results);
std::string toJunit(const Results& results);
std::string toJson(const Results& results);
// Throws Error, with `path` as the name of the text.
Results fromJson(const std::string& text, const std::string& path);
// Gives the path of the page.
std::string writeReport(const Results& results, compare::Report& report);

}  // namespace vkreel::suite
