#pragma once

#include <set>

#include "tests/replayer/analysis/captured_scenes.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {

// Cuts the trace "t" into one called "cut".
class TrimFixture : public CapturedScenes {
 protected:
  struct Cut {
    size_t countOf(const std::string& command) const { return calls.count(command); }

    Json report;
    std::string notes;
    Picture picture;  // of its frame, from a replay without a message from the validation layer
    std::multiset<std::string> calls;
    uint64_t memoryBytes = 0;            // in the snapshot
    std::set<std::string> filledImages;  // the same, as "handle/level"
  };

  // Throws unless trimming and replaying succeed.
  Cut trim(size_t frame, const Arguments& more = {}) const;
  Cut inspect() const;
  // What the program presented.
  Picture shown(size_t frame) const;
};

}  // namespace vkreel::test
