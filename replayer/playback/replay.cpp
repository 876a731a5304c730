#include "replayer/playback/replay.h"

#include <fmt/core.h>

#include <filesystem>

#include "replayer/playback/player.h"

namespace vkreel {
namespace {

ReplayResult replayRounds(TraceReader& reader, ReplayOptions options) {
  if (reader.index().frames() == 0) throw Error(reader.path() + " has no frames to loop over");
  // What follows the last frame is the program's end, and no part of a round.
  options.frames = options.frames.within(reader.firstFrame(), reader.lastFrame());
  const std::string screenshotFolder = std::exchange(options.screenshotFolder, {});
  playback::Player player(reader, options);
  std::vector<double> seconds;
  for (uint32_t round = 1;; ++round) {
    if (round == options.rounds) options.screenshotFolder = screenshotFolder;
    player.playThrough(FrameRange::kOpen);
    ReplayResult result = player.finish();
    if (!result.windowClosed) seconds.push_back(result.seconds);
    if (round == options.rounds || result.windowClosed) {
      result.roundSeconds = std::move(seconds);
      return result;
    }
    player.rewind();
  }
}

}  // namespace

void prepareOutputs(const ReplayOptions& options) {
  if (options.window) const playback::DesktopWindow trial("");
  if (options.screenshotFolder.empty()) return;
  std::error_code error;
  std::filesystem::create_directories(options.screenshotFolder, error);
  if (error) throw Error(fmt::format("cannot create the folder {}: {}", options.screenshotFolder, error.message()));
}

ReplayResult replay(const std::string& tracePath, const ReplayOptions& options) {
  TraceReader reader(tracePath);
  options.frames.checkAgainst(reader.firstFrame(), reader.lastFrame());
  // Better now than after minutes of loading.
  prepareOutputs(options);
  if (options.rounds != 0) return replayRounds(reader, options);
  playback::Player player(reader, options);
  player.playThrough(FrameRange::kOpen);
  return player.finish();
}

TracePosition currentReplayPosition() { return playback::Report::latestPosition(); }

}  // namespace vkreel
