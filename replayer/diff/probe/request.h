#pragma once

#include <cstdint>
#include <set>

namespace vkreel::diff::probe {

// What a replay is to copy out, beside the images that it presents.
struct Request {
  bool readsPasses = true;  // and dispatches; otherwise only if the trace presents nothing
  uint64_t onlyCall = 0;    // the pass that this call begins
  std::set<uint64_t> skippedCalls;
};

}  // namespace vkreel::diff::probe
