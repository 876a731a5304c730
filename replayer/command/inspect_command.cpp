// vkreel inspect.

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>

#include "format/container/trace_reader.h"
#include "format/error.h"
#include "replayer/command/commands.h"
#include "replayer/environment/environment.h"
#include "replayer/system/child_process.h"

namespace vkreel {

// The inspector is a program of its own, so that the command needs no Qt.
int runInspect(const std::string& tracePath, const AnalysisOptions& options) {
  const std::string program = besideThisProgram("vkreel-inspector");
  if (::access(program.c_str(), X_OK) != 0)
    throw Error("the inspector is not installed: there is no " + program +
                "; it comes with the package vkreel-inspector, and building it needs Qt 6");
  const uint64_t frame = options.frame.value_or(0);
  std::vector<std::string> words = {
      program, "--frame", fmt::to_string(frame), "--draw", fmt::to_string(options.draw.value_or(0)), "--"};
  for (const std::string& trace : {tracePath, options.otherTrace}) {
    if (trace.empty()) continue;
    // A slip of the hand is best told where it was typed. A comparison may line up frames of other numbers.
    const TraceReader reader(trace);
    if (frame != 0 && options.otherTrace.empty())
      FrameRange{frame, frame}.checkAgainst(reader.firstFrame(), reader.lastFrame());
    words.push_back(trace);
  }
  for (const int ignored : {SIGPIPE, SIGXFSZ}) std::signal(ignored, SIG_DFL);
  ::execv(program.c_str(), argumentPointers(words).data());
  throw Error(fmt::format("cannot run {}: {}", program, errorText(errno)));
}

}  // namespace vkreel
