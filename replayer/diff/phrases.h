// What the reports of a difference say in the same words, and in which order.
#pragma once

#include "replayer/diff/diff.h"

namespace vkreel::diff {

std::string headline(const Difference& difference);
std::string titleOf(const Blame& blame);
std::string stageText(const Blame& blame);
// Of a long value, only the part around its first difference from the other.
Both<std::string> shortValues(const Cause& cause);

std::span<const Cause> firstCauses(const Difference& difference);
// The blames after the first, up to the one that made the output.
std::vector<size_t> wayToOutput(const Difference& difference);

}  // namespace vkreel::diff
