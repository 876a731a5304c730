// A difference as text, as JSON, and as the sections that the HTML page and the inspector show.
#pragma once

#include "replayer/diff/diff.h"

namespace vkreel::diff {

// Whole lines that are fit for a terminal.
std::string textOf(const Difference& difference);
// Writes members into an object that is open. docs/diff.md has the keys.
void write(ValueWriter& out, const Difference& difference);

compare::Section summaryOf(const Difference& difference);
// The blames in the order for reading: the first, what it leads back to, and then the way from it to the output.
std::vector<size_t> readingOrder(const Difference& difference);
compare::Section sectionOf(const Difference& difference, size_t blame);

}  // namespace vkreel::diff
