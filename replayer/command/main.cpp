// The command line, with the arguments of the commands that capture, list and replay.

#include <csignal>

#include "format/error.h"
#include "format/trigger/hotkey.h"
#include "replayer/command/console.h"
#include "replayer/command/options.h"

namespace vkreel {
namespace {

using Words = std::vector<std::string>;

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "vkreel " VKREEL_VERSION, "Print the version and exit");
    app_.require_subcommand(0, 1);
    // Subcommands inherit this. CLI11's own message would list the extra words backwards.
    app_.allow_extras();
    app_.get_formatter()->column_width(28);
    app_.get_formatter()->label("SUBCOMMAND", "COMMAND");
    app_.get_formatter()->label("REQUIRED", "");
    addCapture();
    addTriggerCommand(app_, commands_);
    addReplay();
    addInfo();
    addDump();
    addAnalysisCommands(app_, commands_);
    addDiffCommand(app_, commands_);
    addTestCommand(app_, commands_);
    addCheckCommand(app_, commands_);
    addTrimCommand(app_, commands_);
    addRun();
    addDevices();
    app_.footer(R"(Examples:
  vkreel capture -- vkcube --c 100
  vkreel replay vkcube.vkreel --screenshots frames
  vkreel dump --help

Exit status: 0 fine, 1 findings, 2 an error.)");
  }

  int run(Words words) {
    if (!words.empty() && words[0] == "help") {
      words.erase(words.begin());
      words.emplace_back("--help");
    }
    if (words == Words{"--describe-commands"}) {
      console::printResult(describeCommands(app_));
      return kFine;
    }
    if (words.empty()) throw Error("no command was given; " + commandNames() + " (see vkreel --help)");
    if (!words[0].starts_with('-') && !isCommand(words[0])) {
      throw Error("there is no command " + words[0] + "; " + commandNames());
    }
    // The program's own arguments must not pass through a parser.
    if (const auto dashes = std::ranges::find(words, "--"); takesProgram(words[0]) && dashes != words.end()) {
      capture_.program.assign(dashes + 1, words.end());
      words.erase(dashes, words.end());
    }
    if (isCommand(words[0])) helpHint_ = " (see vkreel " + words[0] + " --help)";
    return parse(words) ? runCommand() : kFine;
  }

 private:
  bool isCommand(const std::string& name) const {
    return !app_.get_subcommands([&](const CLI::App* command) { return command->get_name() == name; }).empty();
  }

  std::string commandNames() const {
    const auto all = app_.get_subcommands([](const CLI::App*) { return true; });
    std::string text = "the commands are ";
    for (const CLI::App* command : all)
      text += (command == all.front() ? "" : command == all.back() ? " and " : ", ") + command->get_name();
    return text;
  }

  std::string commandName() const {
    return app_.get_subcommands().empty() ? "" : app_.get_subcommands().front()->get_name();
  }

  // False if the words asked for help or for the version, which has then been printed.
  bool parse(const Words& words) {
    try {
      app_.parse(Words(words.rbegin(), words.rend()));
    } catch (const CLI::Success& request) {
      std::ostringstream text;
      app_.exit(request, text, text);
      console::printResult(text.str());
      return false;
    } catch (const CLI::ParseError& error) {
      refuseExtraWords();
      throw Error(error.what() + helpHint_);
    }
    refuseExtraWords();
    return true;
  }

  void refuseExtraWords() const {
    for (const std::string& word : app_.remaining(true)) {
      if (word == "--") continue;
      if (word.starts_with('-')) throw Error("there is no option " + word + helpHint_);
      if (takesProgram(commandName())) {
        throw Error("put -- before the program, as in: vkreel " + commandName() + " -- " + word);
      }
      throw Error("the argument " + word + " is one too many" + helpHint_);
    }
  }

  int runCommand() const {
    if (const std::string name = commandName(); takesProgram(name)) {
      if (capture_.program.empty()) throw Error(name + " needs a program, as in: vkreel " + name + " -- vkcube");
      return name == "run" ? runOnSoftDevice(capture_.program) : runCapture(capture_);
    }
    // A failed write is to be an error, not a death. Not before now, since a program would inherit this.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    if (const auto found = commands_.find(commandName()); found != commands_.end()) return found->second->run();
    const Notation notation = json_ ? Notation::Json : Notation::Text;
    if (app_.got_subcommand("replay")) return runReplay(trace_, replay_, notation);
    if (app_.got_subcommand("info")) return runInfo(trace_, notation);
    if (app_.got_subcommand("dump")) return runDump(trace_, replay_.frames, notation);
    if (app_.got_subcommand("devices")) return runDevices(notation);
    throw Error("no command was given; " + commandNames());
  }

  // The program is not one of CLI11's arguments, so the usage line has to be told about it.
  CLI::App& addWithProgram(const char* name, const char* description) {
    struct Formatter : CLI::Formatter {
      std::string make_usage(const CLI::App* command, std::string) const override {
        return "Usage: vkreel " + command->get_name() + " [OPTIONS] -- PROGRAM [ARGS...]\n";
      }
    };
    CLI::App& command = *app_.add_subcommand(name, description);
    command.formatter(std::make_shared<Formatter>())->get_formatter()->column_width(28);
    return command;
  }

  void addCapture() {
    CLI::App& command = addWithProgram("capture", "Run a program and record its Vulkan calls");
    addText(command, "-o,--output", "FILE", capture_.output, "Write the trace here, replacing any such file");
    addText(command, "--frames", "A-B", capture_.frames, "Capture only these frames: A-B, A or A-")
        ->each([](const std::string& text) { FrameRange::parse(text); });
    CLI::Option* waits = command.add_flag("--trigger", capture_.waitsForTrigger,
                                          "Capture only when `vkreel trigger`, the hotkey or the program asks");
    addText(command, "--hotkey", "KEY", capture_.hotkey, "The key that captures a frame on X11: F12, another or none")
        ->needs(waits)
        ->each([](const std::string& name) { trigger::parseHotkey(name); });
    CLI::Option* screenshots = addText(command, "--screenshots", "DIR", capture_.screenshotFolder,
                                       "Save what the program presents, as DIR/frame-000001.png");
    addText(command, "--screenshot-frames", "A-B", capture_.screenshotFrames, "Save only these frames: A-B, A or A-")
        ->needs(screenshots)
        ->each([](const std::string& text) { FrameRange::parse(text); });
    addText(command, "--tracking", "HOW", capture_.tracking, "Find writes to mapped memory by: kernel, compare")
        ->check([](const std::string& how) {
          return how == "kernel" || how == "compare" ? "" : how + " is neither kernel nor compare";
        });
    command.footer(R"(Without -o the trace is PROGRAM.vkreel in the current folder, or PROGRAM-2.vkreel and so on
if that exists. Signals are passed on to the program, and its exit status is the command's.

Examples:
  vkreel capture -- vkcube --c 100
  vkreel capture --frames 600-602 -- ./game
  vkreel capture --trigger -- ./game
  vkreel capture -o menu.vkreel --screenshots shown --screenshot-frames 1-10 -- ./game)");
  }

  void addReplay() {
    CLI::App& command = *app_.add_subcommand("replay", "Play a trace on a Vulkan device");
    addTrace(command, trace_);
    addText(command, "--device", "D", replay_.device, kDeviceHelp);
    addFrames(command, replay_.frames, "Show and time only these frames: A-B, A or A-");
    addText(command, "--screenshots", "DIR", replay_.screenshotFolder, "Save the frames, as DIR/frame-000001.png");
    const std::function<void(uint32_t)> setRounds = [this](uint32_t rounds) {
      if (rounds == 0) throw Error("--loop needs at least 1 round");
      replay_.rounds = rounds;
    };
    addNumber(command, "--loop", "N", setRounds, "Play the frames N times from the same state, and time each round");
    command.add_flag("--window", replay_.window, "Show the frames in a window; otherwise no display is needed");
    command.add_flag("--validate", replay_.validate, "Run the Khronos validation layer; status 1 if it finds errors");
    addJson(command, json_, "Print the result, with the time of each frame, as JSON");
    command.footer(R"(Examples:
  vkreel replay game.vkreel --window
  vkreel replay game.vkreel --frames 100-120 --screenshots frames
  vkreel replay game.vkreel --frames 100-120 --loop 10
  vkreel replay game.vkreel --device llvmpipe --validate)");
  }

  void addInfo() {
    CLI::App& command = *app_.add_subcommand("info", "Say what a trace holds and where it was captured");
    addTrace(command, trace_);
    addJson(command, json_);
    command.footer(R"(Examples:
  vkreel info game.vkreel
  vkreel info game.vkreel --json | jq .frames)");
  }

  void addDump() {
    CLI::App& command = *app_.add_subcommand("dump", "List the calls of a trace, one on each line");
    addTrace(command, trace_);
    addFrames(command, replay_.frames, "List only these frames: A-B, A or A-");
    addJson(command, json_, "Print each line as a JSON object");
    command.footer(R"(Examples:
  vkreel dump game.vkreel --frames 120 | less -S
  vkreel dump game.vkreel --json | jq 'select(.command == "vkCreateImage").args')");
  }

  void addRun() {
    addWithProgram("run", "Run a program on the software device alone")
        .footer(R"(Signals are passed on to the program, and its exit status is the command's.

Examples:
  vkreel run -- vkcube
  vkreel run -- vkreel capture -- ./game)");
  }

  void addDevices() {
    CLI::App& command = *app_.add_subcommand("devices", "List the devices that a trace can be replayed on");
    addJson(command, json_);
    command.footer(R"(The one marked [default] is what replay uses without --device.

Examples:
  vkreel devices
  VK_ICD_FILENAMES=driver.json vkreel devices --json)");
  }

  CLI::App app_{"vkreel records what a Vulkan program does, and plays it again on any driver.", "vkreel"};
  std::string helpHint_ = " (see vkreel --help)";
  CaptureOptions capture_;  // its program serves run too
  ReplayOptions replay_;    // its frames serve dump too
  Commands commands_;
  std::string trace_;
  bool json_ = false;
};

}  // namespace
}  // namespace vkreel

int main(int argc, char** argv) {
  using namespace vkreel;
  try {
    console::setCommandName(argc > 0 ? argv[0] : "vkreel");
    const int status = CommandLine().run({argv + std::min(argc, 1), argv + argc});
    console::checkResults();
    return status;
  } catch (const std::bad_alloc&) {
    console::note("there is not enough memory");
  } catch (const std::exception& error) {
    console::note(error.what());
  }
  return kFailed;
}
