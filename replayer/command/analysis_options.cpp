// The arguments of vkreel draws, vkreel pixel and vkreel inspect.
#include "replayer/command/options.h"

namespace vkreel {
namespace {

constexpr const char* kFrameHelp = "The frame, as `vkreel info` numbers it; needed if there are several";

struct AnalysisCommand : Subcommand {
  std::string trace;
  AnalysisOptions options;
};

struct DrawsCommand : AnalysisCommand {
  explicit DrawsCommand(CLI::App& command) {
    addTrace(command, trace);
    addNumber(command, "--frame", "N", options.frame, kFrameHelp);
    CLI::Option* draw =
        addNumber(command, "--draw", "K", options.draw, "List every primitive of this draw, counted from 1");
    addText(command, "--stage", "S", options.stage, "input, vertex, tessellation, geometry or mesh")->needs(draw);
    command.add_flag("--state", options.showsState, "Show the draw's state, descriptors and uniforms")->needs(draw);
    addText(command, "--export", "OUT", options.exportPath, "Write the primitives to OUT.glb or OUT.csv")->needs(draw);
    command.add_flag("--events", options.showsEvents, "Show the tree of submits, passes, labels and draws")
        ->excludes(draw);
    addJson(command, isJson);
    command.footer(R"(The trace is replayed on the software device. Without --stage, text shows the first stage,
an export the last, and JSON all of them.

Examples:
  vkreel draws game.vkreel --frame 120
  vkreel draws game.vkreel --frame 120 --draw 40 --stage vertex
  vkreel draws game.vkreel --frame 120 --draw 40 --export tank.glb)");
  }
  int run() const override { return runDraws(trace, options, notation()); }
};

struct PixelCommand : AnalysisCommand {
  explicit PixelCommand(CLI::App& command) {
    addTrace(command, trace);
    addNumber(command, "X", "", options.x, "The column, from 0 at the left")->required();
    addNumber(command, "Y", "", options.y, "The row, from 0 at the top")->required();
    addNumber(command, "--frame", "N", options.frame, kFrameHelp);
    addNumber(command, "--draw", "K", options.draw, "Follow an attachment of this draw, not the presented image");
    addText(command, "--attachment", "A", options.attachment, "color0 to color7, depth or stencil");
    addNumber(command, "--layer", "L", options.layer, "The layer or view, from 0");
    addJson(command, isJson);
    command.footer(R"(Examples:
  vkreel pixel game.vkreel --frame 120 640 360
  vkreel pixel game.vkreel --frame 120 --draw 12 --attachment depth 100 100)");
  }
  int run() const override { return runPixel(trace, options, notation()); }
};

struct InspectCommand : AnalysisCommand {
  explicit InspectCommand(CLI::App& command) {
    CLI::Option* file = addText(command, "FILE", "", trace, "The trace");
    CLI::Option* other = addText(command, "OTHER", "", options.otherTrace, "Another one, to show how the two differ");
    addNumber(command, "--frame", "N", options.frame, "Start at this frame, or compare only it")->needs(file);
    addNumber(command, "--draw", "K", options.draw, "Start at this draw of it")->needs(file)->excludes(other);
    command.footer(R"(Examples:
  vkreel inspect
  vkreel inspect game.vkreel --frame 120 --draw 40
  vkreel inspect before.vkreel after.vkreel)");
  }
  int run() const override { return runInspect(trace, options); }
};

}  // namespace

void addAnalysisCommands(CLI::App& app, Commands& commands) {
  addCommand<DrawsCommand>(app, commands, "draws", "List a frame's draws, and what became of their primitives");
  addCommand<PixelCommand>(app, commands, "pixel", "List every fragment that touched a pixel in a frame");
  addCommand<InspectCommand>(app, commands, "inspect", "Open the inspector's window");
}

}  // namespace vkreel
