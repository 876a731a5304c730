// Making a cut final. The layer writes all that was alive, and only here is it shrunk to what its frames use.
#pragma once

#include "replayer/command/trace_list.h"
#include "replayer/system/child_process.h"

namespace vkreel {

// A layer deletes a cut that came to nothing, and may use its name again. One that could not write leaves it empty.
enum class FileState : uint8_t { kEmptyOrGone, kBeingWritten, kFinished };
FileState stateOfFile(const std::string& trace);

// For a cut that no layer holds any more. If it cannot be pruned it stays whole, with a warning.
CutState pruneCut(const std::string& trace);
// Says which frames it has, and its size.
void announceCut(const std::string& trace);

// The launcher's way: one cut at a time, in a child, so that signals are still passed on and a crash spares the
// program.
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
