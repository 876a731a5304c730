#pragma once

#include "replayer/command/cuts.h"
#include "replayer/system/child_process.h"

namespace vkreel {

// Makes cuts final for the launcher: one at a time, in a child, so that signals are still passed on and a crash spares
// the program.
class CutFinisher {
 public:
  explicit CutFinisher(const TraceList& list) : list_(list) {}

  // Takes what steps it can without waiting.
  void advance();
  // Until every cut is final, other than those still being written.
  void finish();

 private:
  bool startNext();
  bool reap(bool waits);

  const TraceList& list_;
  std::string trace_;
  std::optional<ChildProcess> child_;
};

}  // namespace vkreel
