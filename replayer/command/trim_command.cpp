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
#include "replayer/text/text.h"
#include "replayer/text/without_repeats.h"
#include "replayer/trim/cut.h"
#include "replayer/trim/draw_cut.h"
#include "replayer/trim/prune.h"

namespace vkreel {
namespace {

KeptDraws cut(const TrimOptions& options) {
  console::ProgressBar bar;
  reportReplayCrashes();
  ReplayOptions replay{.device = offerDriversFor(options.device), .frames = options.frames};
  replay.onFrame = [&](uint64_t frame, uint64_t lastFrame) { bar.showFrame(frame, lastFrame); };
  // Each step of cutting draws meets the same trouble.
  replay.onWarning = withoutRepeats(console::warn);
  if (options.draws) {
    useOnlySoftDevice();
    useNoLayers();
    return cutDraws(options.input, options.output, replay, *options.draws);
  }
  cutTrace(options.input, options.output, replay);
  if (const char* obstacle = pruneInPlace(options.output)) {
    console::warn(console::pathWord(options.output) + " keeps all the program's state, since " + obstacle);
  }
  return {};
}

// As in "draws 3, 7 to 9".
std::string drawsText(const std::vector<uint64_t>& numbers) {
  std::string text = numbers.size() == 1 ? "draw " : "draws ";
  for (size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    text += fmt::format("{}{}", first == 0 ? "" : ", ", numbers[first]);
    if (last != first) text += fmt::format(" to {}", numbers[last]);
  }
  return text;
}

}  // namespace

int runTrim(const TrimOptions& options, Notation notation) {
  if (std::error_code error; std::filesystem::equivalent(options.input, options.output, error)) {
    throw Error(options.output + " is the trace that is to be trimmed; give -o another name");
  }
  if (options.draws && options.frames.first != options.frames.last) {
    throw Error("--draws needs a single frame, and --frames names " + options.frames.text());
  }
  std::error_code ignored;  // cutting names what is wrong with the file
  const uint64_t inputSize = std::filesystem::file_size(options.input, ignored);
  const KeptDraws kept = cut(options);
  for (const std::string& note : kept.notes) console::note(note);

  const TraceReader trimmed(options.output);
  if (notation == Notation::Json) {
    console::printResult(jsonLine([&](ValueWriter& out) {
      out.key("output").text(options.output);
      out.key("frames").number(trimmed.index().frames());
      out.key("firstFrame").number(trimmed.firstFrame());
      out.key("bytes").number(trimmed.fileSize());
      if (!options.draws) return;
      out.key("draws").list([&] {
        for (const uint64_t number : kept.numbers) out.number(number);
      });
    }));
    return kFine;
  }
  const std::string what =
      options.draws
          ? fmt::format("{} of frame {}", drawsText(kept.numbers), trimmed.firstFrame())
          : fmt::format("{} from frame {} on", countText(trimmed.index().frames(), "frame"), trimmed.firstFrame());
  console::printResult(fmt::format("Wrote {} to {} ({}, from {})\n", what, printable(options.output),
                                   sizeText(trimmed.fileSize()), sizeText(inputSize)));
  console::suggest({"replay", console::pathWord(options.output)});
  return kFine;
}

}  // namespace vkreel
