#pragma once

#include "replayer/diff/diff.h"

namespace vkreel {

// What is empty was not given.
int runDiff(diff::Options options, const std::string& reportFolder, Notation notation);

}  // namespace vkreel
