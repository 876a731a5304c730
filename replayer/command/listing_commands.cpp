// vkreel info and vkreel dump.

#include <sys/stat.h>
#include <unistd.h>

#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/environment/soft_environment.h"
#include "replayer/listing/dump.h"
#include "replayer/listing/info.h"

namespace vkreel {
namespace {

bool resultsGoToFile() {
  struct stat status{};
  return ::fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode);
}

}  // namespace

int runInfo(const std::string& tracePath, Notation notation) {
  TraceReader reader(tracePath);
  const auto survey = requirements::Survey::of(reader);
  if (!survey.problem.empty()) console::warn("what the trace uses is known only in part: " + survey.problem);
  offerSoftDevice();
  console::printResult(describeTrace(reader, survey, judgeDevices(survey, reader.index().devices), notation));
  if (notation == Notation::Text) {
    console::suggest({reader.index().frames() == 0 ? "dump" : "replay", console::pathWord(tracePath)});
  }
  return kFine;
}

int runDump(const std::string& tracePath, FrameRange frames, Notation notation) {
  TraceReader reader(tracePath);
  console::ProgressBar bar;
  // Lines that go to the terminal, or to a pager on it, would be mixed up with a bar.
  const bool showsBar = resultsGoToFile();
  const auto onLines = [&](std::string_view lines) {
    if (showsBar) bar.showFrame(reader.frame(), std::min(frames.last, reader.lastFrame()));
    return console::printResult(lines);
  };
  dump(reader, {.frames = frames, .notation = notation, .onLines = onLines, .onWarning = console::warn});
  if (notation == Notation::Text) console::suggest({"replay", console::pathWord(tracePath), "--validate"});
  return kFine;
}

}  // namespace vkreel
