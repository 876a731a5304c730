// The static HTML page of `vkreel diff --report` and `vkreel test --report`. Every string here is plain text.
#pragma once

#include <array>
#include <map>

#include "replayer/compare/tolerance.h"

namespace vkreel::compare {

struct Table {
  std::string title;
  std::vector<std::string> headers;  // none for a list of facts, whose first column names each
  std::vector<std::vector<std::string>> rows;
};

// Two pictures that a slider wipes between, and a heat map of their differences.
struct Figure {
  std::string title;
  std::array<std::string, 2> names;  // as in "A" and "B", or "baseline" and "now"
  std::array<Picture, 2> pictures;   // either may be empty, and their sizes may differ
  Tolerance tolerance;
  // Whether the guilty draw covered each pixel of the second picture; empty if that is not known. It is outlined.
  std::vector<bool> outlined;
};

enum class Verdict : uint8_t { kNone, kPassed, kFailed };

struct Section {
  std::string title;
  Verdict verdict = Verdict::kNone;
  std::vector<std::string> paragraphs;
  std::vector<Table> tables;
  std::vector<Figure> figures;
  std::vector<std::string> commands;  // to copy into a shell
};

// A section's pictures go to disk as it is added, so that a report may be larger than memory. All throw Error.
class Report {
 public:
  // Creates the folder. Files of an earlier report in it are replaced, and no others.
  explicit Report(std::string folder);

  void add(const Section& section);
  // Writes index.html, with the summary first, and gives its path.
  std::string finish(const Section& summary);

 private:
  struct Entry {
    std::string title;
    Verdict verdict;
  };
  // By a section's title. A row of the summary that starts with that title leads to the section.
  using Links = std::map<std::string, std::string>;

  static std::string tableOf(const Table& table, const Links& links);
  std::string contentOf(const Section& section, const Links& links);

  std::string folder_;
  std::string sections_;
  std::vector<Entry> entries_;
  uint32_t figures_ = 0;
};

}  // namespace vkreel::compare
