#include "replayer/trim/loop.h"

#include "format/container/trace_reader.h"
#include "replayer/playback/loader.h"
#include "replayer/trim/cut.h"
#include "replayer/trim/nameless_file.h"

namespace vkreel {
ReplayResult replayFromSnapshot(const std::string& tracePath, const ReplayOptions& options) {
  if (options.rounds <= 1) return replay(tracePath, options);
  const TraceReader reader(tracePath);
  if (options.frames.first <= reader.firstFrame()) return replay(tracePath, options);
  options.frames.checkAgainst(reader.firstFrame(), reader.lastFrame());
  prepareOutputs(options);
  File cut;
  try {
    cut = makeNameless([&](const std::string& path) {
      cutTrace(tracePath, path,
               {.device = options.device,
                .frames = options.frames,
                .onFrame = options.onFrame,
                .onWarning = options.onWarning});
    });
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
