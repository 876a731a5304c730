#include "replayer/trim/loop.h"

#include <algorithm>

#include "format/container/trace_reader.h"
#include "replayer/playback/loader.h"
#include "replayer/trim/cut.h"
#include "replayer/trim/nameless_file.h"

namespace vkreel {
namespace {

// Throws if the snapshot lacks something, since the frames might then compute something else.
File cutWithoutLoss(const TraceReader& original, const ReplayOptions& options) {
  std::vector<std::string> warnings;
  File cut = makeNameless([&](const std::string& path) {
    cutTrace(original.path(), path,
             {.device = options.device,
              .frames = options.frames,
              .onFrame = options.onFrame,
              .onWarning = [&](const std::string& text) { warnings.push_back(text); }});
  });
  const TraceReader reader(pathOf(cut));
  for (const std::string& text : reader.index().warnings) {
    if (std::ranges::count(original.index().warnings, text) == 0) throw Error("with one, " + text);
  }
  if (options.onWarning) std::ranges::for_each(warnings, options.onWarning);
  return cut;
}

}  // namespace

ReplayResult replayFromSnapshot(const std::string& tracePath, const ReplayOptions& options) {
  if (options.rounds <= 1) return replay(tracePath, options);
  const TraceReader reader(tracePath);
  if (options.frames.first <= reader.firstFrame()) return replay(tracePath, options);
  options.frames.checkAgainst(reader.firstFrame(), reader.lastFrame());
  prepareOutputs(options);
  File cut;
  try {
    cut = cutWithoutLoss(reader, options);
  } catch (const playback::SetupError&) {
    throw;
  } catch (const std::runtime_error& problem) {
    if (options.onWarning)
      options.onWarning(std::string("each round plays the earlier frames again, for want of a snapshot: ") +
                        problem.what());
    return replay(tracePath, options);
  }
  ReplayOptions ofCut = options;
  ofCut.traceName = tracePath;
  ReplayResult result = replay(pathOf(cut), ofCut);
  result.truncated = reader.index().truncated;
  return result;
}

}  // namespace vkreel
