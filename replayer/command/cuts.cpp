#include "replayer/command/cuts.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include "format/container/trace_reader.h"
#include "format/error.h"
#include "format/frame_range.h"
#include "replayer/command/console.h"
#include "replayer/text/text.h"
#include "replayer/trim/prune.h"

namespace vkreel {

CutState keepWhole(const std::string& trace, const std::string& reason) {
  console::warn(console::pathWord(trace) + " keeps all the program's state, since it could not be pruned: " + reason);
  return CutState::kWhole;
}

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

}  // namespace vkreel
