// The arguments of vkreel info and vkreel dump.
#include "replayer/command/options.h"

namespace vkreel {
namespace {

struct InfoCommand : Subcommand {
  explicit InfoCommand(CLI::App& command) {
    addTrace(command, trace);
    addJson(command, isJson);
    command.footer(R"(Examples:
  vkreel info game.vkreel
  vkreel info game.vkreel --json | jq .frames)");
  }
  int run() const override { return runInfo(trace, notation()); }

  std::string trace;
};

struct DumpCommand : Subcommand {
  explicit DumpCommand(CLI::App& command) {
    addTrace(command, trace);
    addFrames(command, frames, "List only these frames: A-B, A or A-");
    addJson(command, isJson, "Print each line as a JSON object");
    command.footer(R"(Examples:
  vkreel dump game.vkreel --frames 120 | less -S
  vkreel dump game.vkreel --json | jq 'select(.command == "vkCreateImage").args')");
  }
  int run() const override { return runDump(trace, frames, notation()); }

  std::string trace;
  FrameRange frames;
};

}  // namespace

void addListingCommands(CLI::App& app, Commands& commands) {
  addCommand<InfoCommand>(app, commands, "info", "Say what a trace holds and where it was captured");
  addCommand<DumpCommand>(app, commands, "dump", "List the calls of a trace, one on each line");
}

}  // namespace vkreel
