// The arguments of vkreel trigger.
#include "format/error.h"
#include "replayer/command/options.h"

namespace vkreel {
namespace {

struct TriggerCommand : Subcommand {
  explicit TriggerCommand(CLI::App& command) {
    addNumber(command, "PID", "", process, "The program's process, or one above it such as `vkreel capture`")
        ->required();
    addNumber(command, "--count", "N", frames, "Capture this many frames into the one trace; 1 by default");
    command.footer(R"sh(The program must run under `vkreel capture --trigger`, as the same user. The command waits
until the trace is finished, and prints its path.

Examples:
  vkreel trigger 4711
  vkreel inspect "$(vkreel trigger "$(pidof game)" --count 3)")sh");
  }
  int run() const override {
    if (frames == 0) throw Error("--count needs at least 1 frame");
    if (process > INT_MAX) throw Error("there is no process " + std::to_string(process));
    return runTrigger(static_cast<int>(process), frames);
  }

  uint32_t process = 0;
  uint32_t frames = 1;
};

}  // namespace

void addTriggerCommand(CLI::App& app, Commands& commands) {
  addCommand<TriggerCommand>(app, commands, "trigger", "Capture the next frames of a program that is waiting");
}

}  // namespace vkreel
