// The arguments of vkreel check.
#include "replayer/command/options.h"

namespace vkreel {
namespace {

struct CheckCommand : Subcommand {
  explicit CheckCommand(CLI::App& command) {
    addTrace(command, trace);
    addFrames(command, frames, "Report only these frames; the earlier ones are still played");
    command.add_flag("--no-layer", skipsLayer, "Leave out the Khronos validation layer, and so the static rules");
    addJson(command, isJson);
    command.footer(R"(The trace is replayed on the software device, with the features that the program enabled and
the limits of the device that it ran on. If the Khronos layer is installed, its messages are added.

Examples:
  vkreel check game.vkreel
  vkreel check game.vkreel --frames 100-120 --json)");
  }
  int run() const override { return runCheck(trace, frames, !skipsLayer, notation()); }

  std::string trace;
  FrameRange frames;
  bool skipsLayer = false;
};

}  // namespace

void addCheckCommand(CLI::App& app, Commands& commands) {
  addCommand<CheckCommand>(app, commands, "check", "Find draws and dispatches that break Vulkan's rules");
}

}  // namespace vkreel
