#pragma once

#include "replayer/suite/plan.h"

namespace vkreel {

// What is empty was not given.
struct TestOptions {
  suite::Options suite;
  std::vector<std::string> merged;  // results to tell, in place of a run
  std::string junitPath;
  std::string reportFolder;
  std::string resultsFolder;
};

// Returns the exit status, or throws Error.
int runTest(const TestOptions& options, Notation notation);

}  // namespace vkreel
