// The arguments of vkreel trim.
#include "replayer/command/options.h"
#include "replayer/command/trim_command.h"

namespace vkreel {
namespace {

struct TrimCommand : Subcommand {
  explicit TrimCommand(CLI::App& command) {
    addTrace(command, options.input);
    addFrames(command, options.frames, "The frames to keep: A-B, A or A-");
    command.get_option("--frames")->required();
    addText(command, "-o,--output", "OUT", options.output, "Write the new trace here, replacing any such file")
        ->required();
    addText(command, "--device", "D", options.device, "What replays the earlier frames; soft unless it is given");
    addJson(command, isJson);
    command.footer(R"(The new trace keeps the frames' numbers, and holds only what they use.

Examples:
  vkreel trim game.vkreel --frames 5000-5002 -o bug.vkreel)");
  }
  int run() const override { return runTrim(options, notation()); }

  TrimOptions options;
};

}  // namespace

void addTrimCommand(CLI::App& app, Commands& commands) {
  addCommand<TrimCommand>(app, commands, "trim", "Cut frames out of a trace, into a small one of their own");
}

}  // namespace vkreel
