#include "replayer/command/cut_finisher.h"

#include <sys/wait.h>

#include "format/error.h"

namespace vkreel {

void CutFinisher::advance() {
  if (reap(false)) startNext();
}

void CutFinisher::finish() {
  do reap(true);
  while (startNext());
}

bool CutFinisher::startNext() {
  for (const std::string& trace : list_.unmarked()) {
    if (stateOfFile(trace) != FileState::kFinished) continue;
    trace_ = trace;
    try {
      child_.emplace([&] { return pruneCut(trace) == CutState::kPruned ? 0 : 1; });
    } catch (const Error& problem) {
      list_.markFinal(trace, keepWhole(trace, problem.what()));
    }
    return true;
  }
  return false;
}

// Whether there is no child now.
bool CutFinisher::reap(bool waits) {
  if (!child_) return true;
  if (!waits && !child_->poll()) return false;
  const int status = child_->wait();
  child_.reset();
  if (WIFSIGNALED(status)) keepWhole(trace_, "that was ended by " + signalText(status));
  announceCut(trace_);
  list_.markFinal(trace_, status == 0 ? CutState::kPruned : CutState::kWhole);
  return true;
}

}  // namespace vkreel
