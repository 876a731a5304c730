// The arguments of vkreel diff.
#include "replayer/command/diff_command.h"
#include "replayer/command/options.h"

namespace vkreel {
namespace {

struct DiffCommand : Subcommand {
  explicit DiffCommand(CLI::App& command) {
    addText(command, "A", "", options.traces[0], "A trace")->required();
    addText(command, "B", "", options.traces[1], "Another one; without it, A is compared on two devices");
    addText(command, "--device", "D", options.devices[0], kDeviceHelp);
    addText(command, "--device-b", "D", options.devices[1], "The device for B, or the second one for A");
    addFrames(command, options.frames, "Compare only these frames: A-B, A or A-");
    addText(command, "--report", "DIR", report, "Write a page with the pictures, as DIR/index.html");
    addTolerance(command, options.tolerance);
    addJson(command, isJson);
    command.footer(R"(Devices default to soft, where pictures must be equal. On any other, 0.1% of the pixels may
differ by more than 4 unless you set limits. The status is 1 if they differ.

Examples:
  vkreel diff before.vkreel after.vkreel --report changes
  vkreel diff game.vkreel --device old/icd.json --device-b new/icd.json --psnr 45)");
  }
  int run() const override { return runDiff(options, report, notation()); }

  diff::Options options = {.devices = {}};
  std::string report;
};

}  // namespace

void addDiffCommand(CLI::App& app, Commands& commands) {
  addCommand<DiffCommand>(app, commands, "diff", "Name the first draw that differs between two traces or two devices");
}

}  // namespace vkreel
