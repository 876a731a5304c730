// vkreel trim.
#include "replayer/command/trim_command.h"

#include <fmt/format.h>

#include <filesystem>

#include "format/container/trace_reader.h"
#include "format/error.h"
#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/command/crash_report.h"
#include "replayer/environment/soft_environment.h"
#include "replayer/listing/text.h"
#include "replayer/trim/cut.h"
#include "replayer/trim/prune.h"

namespace vkreel {
namespace {

void trim(const TrimOptions& options) {
  console::ProgressBar bar;
  reportReplayCrashes();
  ReplayOptions replay{.device = offerDriversFor(options.device), .frames = options.frames};
  replay.onFrame = [&](uint64_t frame, uint64_t lastFrame) { bar.showFrame(frame, lastFrame); };
  replay.onWarning = console::warn;
  cutTrace(options.input, options.output, replay);
  pruneInPlace(options.output);
}

}  // namespace

int runTrim(const TrimOptions& options, Notation notation) {
  if (std::error_code error; std::filesystem::equivalent(options.input, options.output, error)) {
    throw Error(options.output + " is the trace that is to be trimmed; give -o another name");
  }
  const uint64_t inputSize = TraceReader(options.input).fileSize();
  trim(options);

  const TraceReader trimmed(options.output);
  if (notation == Notation::Json) {
    console::printResult(jsonLine([&](ValueWriter& out) {
      out.key("output").text(options.output);
      out.key("frames").number(trimmed.index().frames());
      out.key("firstFrame").number(trimmed.firstFrame());
      out.key("bytes").number(trimmed.fileSize());
    }));
    return kFine;
  }
  console::printResult(fmt::format("Wrote {} from frame {} on to {} ({}, from {})\n",
                                   countText(trimmed.index().frames(), "frame"), trimmed.firstFrame(),
                                   printable(options.output), sizeText(trimmed.fileSize()), sizeText(inputSize)));
  console::suggest({"replay", console::pathWord(options.output)});
  return kFine;
}

}  // namespace vkreel
