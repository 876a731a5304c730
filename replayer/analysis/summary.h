// What became of a draw's primitives, in counts and in a sentence.
#pragma once

#include "replayer/analysis/fates.h"

namespace vkreel::analysis {

struct DrawSummary {
  uint64_t countOf(Fate fate) const { return fates.at(static_cast<size_t>(fate)); }

  uint64_t primitives = 0;  // that left the last shader
  uint64_t samples = 0;     // that passed every test
  std::array<uint64_t, observer::kFateCount> fates = {};
  bool isTruncated = false;  // the counts of primitives stop at DrawResult::kMaxPrimitives
  std::string whyEmpty;      // unless it left a pixel
};

DrawSummary summarize(const observer::DrawArguments& arguments, const observer::DrawState& state,
                      const observer::DrawResult& result);

// As in "12 primitives: 6 drawn, 6 back face culled; 4096 samples".
std::string summaryText(const DrawSummary& summary);
// That, or why the draw has no pixel.
std::string outcomeText(const DrawSummary& summary);

}  // namespace vkreel::analysis
