#include "replayer/trim/loop.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <random>

#include "format/container/trace_reader.h"
#include "replayer/playback/loader.h"
#include "replayer/trim/cut.h"

namespace vkreel {
namespace {

// The file has a name only for a moment, so nothing stays behind if the replay is killed.
File cutToNamelessFile(const std::string& tracePath, const ReplayOptions& options) {
  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("vkreel-loop-{}-{:x}", ::getpid(), std::random_device()());
  cutTrace(tracePath, path, options);
  File file(path, O_RDONLY);
  if (!file.isOpen()) throw Error("cannot open " + path + ": " + errorText(errno));
  ::unlink(path.c_str());
  return file;
}

std::string pathOf(const File& file) { return fmt::format("/proc/self/fd/{}", file.descriptor()); }

// Throws if the snapshot lacks something, since the frames might then compute something else.
File cutWithoutLoss(const TraceReader& original, const ReplayOptions& options) {
  std::vector<std::string> warnings;
  File cut = cutToNamelessFile(original.path(), {.device = options.device,
                                                 .frames = options.frames,
                                                 .onFrame = options.onFrame,
                                                 .onWarning = [&](const std::string& text) { warnings.push_back(text); }});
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
