// vkreel check.

#include <algorithm>

#include "format/error.h"
#include "replayer/command/check_layer.h"
#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/command/crash_report.h"
#include "replayer/environment/soft_environment.h"

namespace vkreel {
namespace {

using namespace checking;

CheckResult checkWithProgress(const std::string& tracePath, FrameRange frames) {
  console::ProgressBar bar;
  return checkTrace(tracePath, {.frames = frames,
                                .onFrame = [&](uint64_t done, uint64_t goal) { bar.showFrame(done, goal); },
                                .onWarning = console::warn});
}

}  // namespace

int runCheck(const std::string& tracePath, FrameRange frames, bool usesLayer, Notation notation) {
  useOnlySoftDevice();
  std::optional<LayerReplay> layerReplay;
  if (usesLayer) layerReplay.emplace(tracePath, frames);
  useNoLayers();
  reportReplayCrashes();
  CheckResult result = checkWithProgress(tracePath, frames);
  const LayerState layer = layerReplay ? layerReplay->finish(result.findings) : LayerState::kOff;

  const std::vector<Finding> findings = result.findings.list();
  console::printResult(notation == Notation::Json ? reportJson(result, findings, layer) : reportText(result, findings));
  if (!result.failure.empty()) throw Error(result.failure);
  const auto first = std::ranges::find_if(findings, &Finding::isError);
  if (first == findings.end()) return kFine;
  // What follows the last frame has no number that a command takes.
  if (notation == Notation::Text && first->frame <= result.lastFrame) {
    console::suggest({"dump", console::pathWord(tracePath), "--frames", std::to_string(first->frame)});
  }
  return kFindings;
}

}  // namespace vkreel
