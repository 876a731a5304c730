// The arguments of vkreel trim.
#include "format/error.h"
#include "replayer/command/options.h"
#include "replayer/command/trim_command.h"

namespace vkreel {
namespace {

FrameRange parseDraws(const std::string& text) try { return FrameRange::parse(text); } catch (const Error&) {
  throw Error('"' + text + "\" is not a range of draws: write K-L, K or K-, counting upwards from 1");
}

struct TrimCommand : Subcommand {
  explicit TrimCommand(CLI::App& command) {
    addTrace(command, options.input);
    addFrames(command, options.frames, "The frames to keep: A-B, A or A-");
    command.get_option("--frames")->required();
    addText(command, "-o,--output", "OUT", options.output, "Write the new trace here, replacing any such file")
        ->required();
    CLI::Option* device =
        addText(command, "--device", "D", options.device, "What replays the earlier frames; soft unless it is given");
    const auto setDraws = [this](const std::string& text) { options.draws = parseDraws(text); };
    command.add_option_function<std::string>("--draws", setDraws, "Keep only these draws of one frame: K-L, K or K-")
        ->type_name("K-L")
        ->excludes(device);
    addJson(command, isJson);
    command.footer(R"(The new trace keeps the frames' numbers, and holds only what they use.
Draws have the numbers that `vkreel draws` shows, and count from 1 again in the new trace.

Examples:
  vkreel trim game.vkreel --frames 5000-5002 -o bug.vkreel
  vkreel trim game.vkreel --frames 5000 --draws 40-42 -o tank.vkreel)");
  }
  int run() const override { return runTrim(options, notation()); }

  TrimOptions options;
};

}  // namespace

void addTrimCommand(CLI::App& app, Commands& commands) {
  addCommand<TrimCommand>(app, commands, "trim", "Cut frames out of a trace, into a small one of their own");
}

}  // namespace vkreel
