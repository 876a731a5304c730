#include "replayer/command/diff_command.h"

#include <fmt/format.h>

#include "format/error.h"
#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/command/crash_report.h"
#include "replayer/diff/reports.h"

namespace vkreel {
namespace {

diff::Difference compareWithProgress(diff::Options options) {
  console::ProgressBar bar;
  options.onFrame = [&](uint64_t frame, uint64_t lastFrame) { bar.showFrame(frame, lastFrame); };
  options.onWarning = console::warn;
  reportReplayCrashes();
  return options.traces[1].empty() ? diffDevices(options) : diffTraces(options);
}

void suggestAfterDiff(const diff::Difference& difference) {
  if (difference.blames.empty()) return;
  const std::string a = console::pathWord(difference.traces[0]);
  const diff::Place& place = difference.blames[difference.first].place();
  if (difference.traces[0] != difference.traces[1])
    return console::suggest({"inspect", a, console::pathWord(difference.traces[1])});
  const std::string frame = fmt::to_string(place.frame);
  place.draw != 0 ? console::suggest({"inspect", a, "--frame", frame, "--draw", fmt::to_string(place.draw)})
                  : console::suggest({"inspect", a, "--frame", frame});
}

}  // namespace

int runDiff(diff::Options options, const std::string& reportFolder, Notation notation) {
  auto& [a, b] = options.devices;
  if (options.traces[1].empty() && a.empty() && b.empty())
    throw Error(
        "diff needs a second trace, or two devices as in: vkreel diff game.vkreel --device soft --device-b gpu");
  if (b.empty()) b = options.traces[1].empty() ? "soft" : a;
  for (std::string& device : options.devices) device = device.empty() ? "soft" : device;
  // Before the replays, so that a folder which cannot be written costs no time.
  std::optional<compare::Report> report;
  if (!reportFolder.empty()) report.emplace(reportFolder);
  options.wantsFigures = report.has_value();

  const diff::Difference difference = compareWithProgress(options);
  console::printResult(notation == Notation::Json ? jsonLine([&](ValueWriter& out) { write(out, difference); })
                                                  : textOf(difference));
  if (report) {
    for (const size_t blame : readingOrder(difference)) {
      report->add(sectionOf(difference, blame));
      if (const std::vector<compare::Table>& details = difference.blames[blame].details; !details.empty())
        report->add({.title = "Its state, inputs and shaders", .tables = details});
    }
    console::note("wrote " + report->finish(summaryOf(difference)));
  }
  if (notation == Notation::Text) suggestAfterDiff(difference);
  return difference.isSame() ? kFine : kFindings;
}

}  // namespace vkreel
