// The arguments of vkreel replay, and of vkreel devices, which lists what it can play on.
#include "format/error.h"
#include "replayer/command/options.h"

namespace vkreel {
namespace {

struct ReplayCommand : Subcommand {
  explicit ReplayCommand(CLI::App& command) {
    addTrace(command, trace);
    addText(command, "--device", "D", options.device, kDeviceHelp);
    addFrames(command, options.frames, "Show and time only these frames: A-B, A or A-");
    addText(command, "--screenshots", "DIR", options.screenshotFolder, "Save the frames, as DIR/frame-000001.png");
    const std::function<void(uint32_t)> setRounds = [this](uint32_t rounds) {
      if (rounds == 0) throw Error("--loop needs at least 1 round");
      options.rounds = rounds;
    };
    addNumber(command, "--loop", "N", setRounds, "Play the frames N times from the same state, and time each round");
    command.add_flag("--window", options.window, "Show the frames in a window; otherwise no display is needed");
    command.add_flag("--validate", options.validate, "Run the Khronos validation layer; status 1 if it finds errors");
    addJson(command, isJson, "Print the result, with the time of each frame, as JSON");
    command.footer(R"(Examples:
  vkreel replay game.vkreel --window
  vkreel replay game.vkreel --frames 100-120 --screenshots frames
  vkreel replay game.vkreel --frames 100-120 --loop 10
  vkreel replay game.vkreel --device llvmpipe --validate)");
  }
  int run() const override { return runReplay(trace, options, notation()); }

  std::string trace;
  ReplayOptions options;
};

struct DevicesCommand : Subcommand {
  explicit DevicesCommand(CLI::App& command) {
    addJson(command, isJson);
    command.footer(R"(The one marked [default] is what replay uses without --device.

Examples:
  vkreel devices
  VK_ICD_FILENAMES=driver.json vkreel devices --json)");
  }
  int run() const override { return runDevices(notation()); }
};

}  // namespace

void addReplayCommand(CLI::App& app, Commands& commands) {
  addCommand<ReplayCommand>(app, commands, "replay", "Play a trace on a Vulkan device");
}

void addDevicesCommand(CLI::App& app, Commands& commands) {
  addCommand<DevicesCommand>(app, commands, "devices", "List the devices that a trace can be replayed on");
}

}  // namespace vkreel
