#include "replayer/playback/replay.h"

#include <fmt/core.h>

#include <filesystem>

#include "replayer/playback/player.h"

namespace vkreel {

ReplayResult replay(const std::string& tracePath, const ReplayOptions& options) {
  TraceReader reader(tracePath);
  options.frames.checkAgainst(reader.firstFrame(), reader.lastFrame());
  // Better now than after minutes of loading.
  if (options.window) const playback::DesktopWindow trial("");
  if (!options.screenshotFolder.empty()) {
    std::error_code error;
    std::filesystem::create_directories(options.screenshotFolder, error);
    if (error) throw Error(fmt::format("cannot create the folder {}: {}", options.screenshotFolder, error.message()));
  }
  playback::Player player(reader, options);
  player.playThrough(FrameRange::kOpen);
  return player.finish();
}

TracePosition currentReplayPosition() { return playback::Report::latestPosition(); }

}  // namespace vkreel
