// The arguments of the commands that start a program: capture and run.
#include "format/trigger/hotkey.h"
#include "replayer/command/options.h"

namespace vkreel {
namespace {

// The program is not one of CLI11's arguments, so the usage line has to be told about it.
void showProgramInUsage(CLI::App& command) {
  struct Formatter : CLI::Formatter {
    std::string make_usage(const CLI::App* command, std::string) const override {
      return "Usage: vkreel " + command->get_name() + " [OPTIONS] -- PROGRAM [ARGS...]\n";
    }
  };
  command.formatter(std::make_shared<Formatter>())->get_formatter()->column_width(28);
}

struct CaptureCommand : Subcommand {
  explicit CaptureCommand(CLI::App& command) {
    showProgramInUsage(command);
    addText(command, "-o,--output", "FILE", options.output, "Write the trace here, replacing any such file");
    addText(command, "--frames", "A-B", options.frames, "Capture only these frames: A-B, A or A-")
        ->each([](const std::string& text) { FrameRange::parse(text); });
    CLI::Option* waits = command.add_flag("--trigger", options.waitsForTrigger,
                                          "Capture only when `vkreel trigger`, the hotkey or the program asks");
    addText(command, "--hotkey", "KEY", options.hotkey, "The key that captures a frame on X11: F12, another or none")
        ->needs(waits)
        ->each([](const std::string& name) { trigger::parseHotkey(name); });
    CLI::Option* screenshots = addText(command, "--screenshots", "DIR", options.screenshotFolder,
                                       "Save what the program presents, as DIR/frame-000001.png");
    addText(command, "--screenshot-frames", "A-B", options.screenshotFrames, "Save only these frames: A-B, A or A-")
        ->needs(screenshots)
        ->each([](const std::string& text) { FrameRange::parse(text); });
    addText(command, "--tracking", "HOW", options.tracking, "Find writes to mapped memory by: kernel, compare")
        ->check([](const std::string& how) {
          return how == "kernel" || how == "compare" ? "" : how + " is neither kernel nor compare";
        });
    command.add_flag("--require-trace", options.requiresTrace,
                     "Exit with 2 if the program succeeds but leaves no trace");
    command.footer(R"(Without -o the trace is PROGRAM.vkreel in the current folder, or PROGRAM-2.vkreel and so on
if that exists. Signals are passed on to the program, and its exit status is the command's.
The program picks its own driver. For the software device: vkreel run -- vkreel capture -- ./game

An OpenGL program uses Vulkan through Mesa's Zink. Set MESA_LOADER_DRIVER_OVERRIDE=zink,
GALLIUM_DRIVER=zink and ZINK_DESCRIPTORS=lazy, and with no GPU also LIBGL_ALWAYS_SOFTWARE=1.

Examples:
  vkreel capture -- vkcube --c 100
  vkreel capture --frames 600-602 -- ./game
  vkreel capture --trigger -- ./game
  vkreel capture -o menu.vkreel --screenshots shown --screenshot-frames 1-10 -- ./game)");
  }
  int run() const override {
    CaptureOptions whole = options;
    whole.program = program;
    return runCapture(whole);
  }

  CaptureOptions options;
};

struct RunCommand : Subcommand {
  explicit RunCommand(CLI::App& command) {
    showProgramInUsage(command);
    command.footer(R"(Signals are passed on to the program, and its exit status is the command's.

Examples:
  vkreel run -- vkcube
  vkreel run -- vkreel capture -- ./game)");
  }
  int run() const override { return runOnSoftDevice(program); }
};

}  // namespace

void addCaptureCommand(CLI::App& app, Commands& commands) {
  addCommand<CaptureCommand>(app, commands, "capture", "Run a program and record its Vulkan calls");
}

void addRunCommand(CLI::App& app, Commands& commands) {
  addCommand<RunCommand>(app, commands, "run", "Run a program on the software device alone");
}

}  // namespace vkreel
