#include "replayer/command/cut_finisher.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <cstring>

#include "format/container/trace_reader.h"
#include "format/error.h"
#include "format/frame_range.h"
#include "replayer/command/console.h"
#include "replayer/listing/text.h"
#include "replayer/trim/prune.h"

namespace vkreel {
namespace {

CutState keepWhole(const std::string& trace, const std::string& reason) {
  console::warn(console::pathWord(trace) + " keeps all the program's state, since it could not be pruned: " + reason);
  return CutState::kWhole;
}

}  // namespace

FileState stateOfFile(const std::string& trace) {
  const File file(trace, O_RDONLY | O_NONBLOCK);
  // The layer takes the lock before it writes, and must not find it taken.
  if (!file.isOpen() || file.size() == 0) return FileState::kEmptyOrGone;
  if (!file.tryLock()) return FileState::kBeingWritten;
  struct stat status{};
  return ::fstat(file.descriptor(), &status) == 0 && status.st_nlink != 0 ? FileState::kFinished
                                                                          : FileState::kEmptyOrGone;
}

CutState pruneCut(const std::string& trace) try {
  TraceReader::repair(trace);
  const char* obstacle = pruneInPlace(trace);
  return obstacle ? keepWhole(trace, obstacle) : CutState::kPruned;
} catch (const std::exception& problem) {
  return keepWhole(trace, problem.what());
}

void announceCut(const std::string& trace) try {
  const TraceReader reader(trace);
  console::note(fmt::format("captured {} to {} ({}{})", FrameRange{reader.firstFrame(), reader.lastFrame()}.text(),
                            console::pathWord(trace), sizeText(reader.fileSize()),
                            reader.index().truncated ? ", cut off" : ""));
} catch (const std::exception& problem) {
  console::note(problem.what());
}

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
  if (WIFSIGNALED(status))
    keepWhole(trace_, std::string("a signal ended that (") + ::strsignal(WTERMSIG(status)) + ')');
  announceCut(trace_);
  list_.markFinal(trace_, status == 0 ? CutState::kPruned : CutState::kWhole);
  return true;
}

}  // namespace vkreel
