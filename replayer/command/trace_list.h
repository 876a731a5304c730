// The private file through which `vkreel capture` learns of its program's traces.
//
// Its entries end in a NUL. A layer adds a trace's absolute path when it opens it. The launcher adds that path again,
// behind a mark, once it has done with a cut, and holds a lock for as long as it may still do so.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/container/file.h"

namespace vkreel {

// The values are the marks.
enum class CutState : char { kPruned = '+', kWhole = '=' };

class TraceList {
 public:
  // A new list, with this process as its launcher. Throws Error.
  TraceList();
  // Another launcher's. One that is not there is empty and has no launcher.
  explicit TraceList(const std::string& path);
  TraceList(const TraceList&) = delete;
  TraceList& operator=(const TraceList&) = delete;
  ~TraceList();

  const std::string& path() const { return path_; }
  bool hasLauncher() const;
  // Of the process that came furthest while it waited for a range of frames.
  uint64_t mostFrames() const;

  std::vector<std::string> traces() const;
  std::vector<std::string> unmarked() const;
  void markFinal(const std::string& trace, CutState state) const;
  // Nothing until the trace has been marked.
  std::optional<CutState> stateOf(const std::string& trace) const;

 private:
  std::vector<std::string> entries() const;

  std::string path_;  // empty for another's
  File file_;
  File frameCounts_;
};

}  // namespace vkreel
