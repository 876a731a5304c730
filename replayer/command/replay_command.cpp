// vkreel replay.

#include <fmt/format.h>

#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/command/crash_report.h"
#include "replayer/compare/median.h"
#include "replayer/environment/soft_environment.h"
#include "replayer/playback/loader.h"
#include "replayer/suite/child_replay.h"
#include "replayer/text/text.h"
#include "replayer/text/without_repeats.h"
#include "replayer/trim/loop.h"

namespace vkreel {
namespace {

using compare::median;

// What a replay said on its way.
struct Remarks {
  std::vector<std::string> warnings;
  std::vector<ValidationMessage> validation;  // kept for JSON only; text is printed at once
  uint64_t validationErrors = 0;
  uint64_t validationWarnings = 0;
  uint64_t firstErrorFrame = 0;
};

std::string_view severityOf(const ValidationMessage& message) { return message.isError ? "error" : "warning"; }

void addValidation(Remarks& remarks, const ValidationMessage& message, Notation notation) {
  const TracePosition& at = message.position;
  if (message.isError && remarks.validationErrors == 0) remarks.firstErrorFrame = at.frame;
  ++(message.isError ? remarks.validationErrors : remarks.validationWarnings);
  if (notation == Notation::Json) return remarks.validation.push_back(message);
  console::printResult(printable(fmt::format("frame {} call {} {}: {} {}: {}", at.frame, at.call, at.command,
                                             severityOf(message), message.id, message.text)) +
                       '\n');
}

void writeValidation(ValueWriter& out, const ValidationMessage& message) {
  out.object([&] {
    out.key("frame").number(message.position.frame);
    out.key("call").number(message.position.call);
    out.key("command").text(message.position.command);
    out.key("id").text(message.id);
    out.key("severity").name(severityOf(message));
    out.key("text").text(message.text);
  });
}

std::string replayJson(const ReplayResult& result, const Remarks& remarks) {
  return jsonLine([&](ValueWriter& out) {
    out.key("frames").number(result.frames);
    out.key("firstFrame").number(result.firstFrame);
    out.key("truncated").boolean(result.truncated);
    out.key("seconds").real(result.seconds);
    out.key("device").text(result.device);
    out.key("calls").number(result.calls);
    out.key("screenshots").number(result.screenshots);
    out.key("windowClosed").boolean(result.windowClosed);
    out.key("frameTimesMs").list([&] {
      for (const double time : result.frameTimesMs) out.real(time);
    });
    if (!result.roundSeconds.empty()) {
      out.key("roundSeconds").list([&] {
        for (const double seconds : result.roundSeconds) out.real(seconds);
      });
      out.key("medianSeconds").real(median(result.roundSeconds));
    }
    out.key("warnings").texts(remarks.warnings);
    out.key("validation").list([&] {
      for (const ValidationMessage& message : remarks.validation) writeValidation(out, message);
    });
  });
}

std::string timingText(const ReplayResult& result) {
  const std::vector<double>& rounds = result.roundSeconds;
  std::string text;
  for (size_t i = 0; i < rounds.size(); ++i) text += fmt::format("Round {}: {:.3f} ms\n", i + 1, 1000 * rounds[i]);
  const std::string device = result.device.empty() ? "" : " on " + printable(result.device);
  text += fmt::format("Replayed {}{} in ", countText(result.frames, "frame"), device);
  const bool hasMedian = !rounds.empty() && !result.windowClosed;
  const double seconds = hasMedian ? median(rounds) : result.seconds;
  text += hasMedian ? fmt::format("{:.3f} ms, the median of {}", 1000 * seconds, countText(rounds.size(), "round"))
                    : fmt::format("{:.2f} s", seconds);
  if (result.frames > 0 && seconds > 0)
    text += fmt::format(" ({:.1f} frames a second)", static_cast<double>(result.frames) / seconds);
  return text;
}

std::string replayText(const ReplayResult& result, const Remarks& remarks, const ReplayOptions& options) {
  std::string text = timingText(result);
  text += result.windowClosed ? ", until the window was closed\n" : "\n";
  if (!options.screenshotFolder.empty()) {
    text += fmt::format("Saved {} in {}\n", countText(result.screenshots, "screenshot"),
                        printable(options.screenshotFolder));
  }
  if (options.validate) {
    text += fmt::format("Validation reported {} and {}\n", countText(remarks.validationErrors, "error"),
                        countText(remarks.validationWarnings, "warning"));
  }
  return text;
}

void suggestAfterReplay(const std::string& tracePath, const ReplayResult& result, const Remarks& remarks,
                        const ReplayOptions& options) {
  const std::string trace = console::pathWord(tracePath);
  if (result.frames == 0) return console::suggest({"dump", trace});
  // The window has closed again, perhaps before one could see it.
  if (remarks.validationErrors == 0 && options.window) return console::suggest({"inspect", trace});
  if (remarks.validationErrors == 0 && options.screenshotFolder.empty()) {
    return console::suggest({"replay", trace, "--screenshots", "frames"});
  }
  const uint64_t lastFrame = result.firstFrame + result.frames - 1;
  const uint64_t errorFrame = remarks.firstErrorFrame != 0 ? remarks.firstErrorFrame : result.firstFrame;
  const uint64_t frame = remarks.validationErrors > 0 ? errorFrame : lastFrame;
  // What follows the last frame can be named only by an open range.
  console::suggest(
      {"dump", trace, "--frames", frame > lastFrame ? fmt::format("{}-", lastFrame) : fmt::to_string(frame)});
}

ReplayResult replayWithProgress(const std::string& tracePath, ReplayOptions options) {
  console::ProgressBar bar;
  options.onFrame = [&](uint64_t frame, uint64_t lastFrame) { bar.showFrame(frame, lastFrame); };
  return replayFromSnapshot(tracePath, options);
}

std::string offerDriversOrRefuse(const std::string& device) try {
  return offerDriversFor(device);
} catch (const Error& problem) {
  throw playback::DeviceRefusal(problem.what());
}

}  // namespace

int runReplay(const std::string& tracePath, ReplayOptions options, Notation notation) try {
  Remarks remarks;
  // A loop that starts from a snapshot has two replays, which may say the same.
  options.onWarning = withoutRepeats([&](const std::string& text) {
    console::warn(text);
    remarks.warnings.push_back(text);
  });
  options.onValidation = [&](const ValidationMessage& message) { addValidation(remarks, message, notation); };
  options.device = offerDriversOrRefuse(options.device);
  reportReplayCrashes();
  const ReplayResult result = replayWithProgress(tracePath, options);
  if (notation == Notation::Json) {
    console::printResult(replayJson(result, remarks));
  } else {
    console::printResult(replayText(result, remarks, options));
    suggestAfterReplay(tracePath, result, remarks, options);
  }
  return remarks.validationErrors > 0 ? kFindings : kFine;
} catch (const playback::DeviceRefusal& refusal) {
  console::note(refusal.what());
  return std::getenv(suite::kInSuiteVariable) ? suite::kDeviceRefused : kFailed;
}

}  // namespace vkreel
