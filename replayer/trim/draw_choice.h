// Which commands made which of a frame's draws, as the software device saw it.
#pragma once

#include "replayer/playback/replay.h"

namespace vkreel::trim {

// One execution of a command that made draws.
struct DrawingCommand {
  uint64_t lastDraw() const { return firstDraw + drawIndices.size() - 1; }

  uint64_t call = 0;
  uint32_t execution = 0;  // how often the frame ran that call before
  uint64_t firstDraw = 0;
  std::vector<uint32_t> drawIndices;  // of each draw within the command
  bool readsDrawIndex = false;        // known only for the command of the first wanted draw
};

struct DrawChoice {
  // Replays the frame. Throws Error, saying how many draws there are, if `draws` names another.
  static DrawChoice of(const std::string& path, const ReplayOptions& options, FrameRange draws);

  FrameRange wanted;  // never open
  std::vector<DrawingCommand> commands;
};

}  // namespace vkreel::trim
