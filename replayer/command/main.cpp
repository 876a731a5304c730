// Finds the command that the words name, has its options parsed, and runs it.

#include <csignal>

#include "format/error.h"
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
    addCommandsUpTo(words.empty() ? "" : words[0]);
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
      commands_.at(words[0])->program.assign(dashes + 1, words.end());
      words.erase(dashes, words.end());
    }
    if (isCommand(words[0])) helpHint_ = " (see vkreel " + words[0] + " --help)";
    return parse(words) ? runCommand() : kFine;
  }

 private:
  // Setting up all the parsers takes milliseconds, which a short replay would feel.
  void addCommandsUpTo(const std::string& name) {
    for (const auto add :
         {addCaptureCommand, addTriggerCommand, addReplayCommand, addListingCommands, addAnalysisCommands,
          addDiffCommand, addTestCommand, addCheckCommand, addTrimCommand, addRunCommand, addDevicesCommand}) {
      if (!isCommand(name)) add(app_, commands_);
    }
  }

  bool isCommand(const std::string& name) const { return commands_.contains(name); }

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

  // For --frame where there is --frames, and the like.
  std::string nearestOption(const std::string& word) const {
    if (!isCommand(commandName())) return "";
    for (const CLI::Option* option : app_.get_subcommand(commandName())->get_options()) {
      const std::string name = option->get_name();
      if (word.size() > 3 && name.starts_with("--") && (name.starts_with(word) || word.starts_with(name)))
        return ", but there is " + name;
    }
    return "";
  }

  void refuseExtraWords() const {
    const std::string name = commandName();
    const std::string usage = "put -- before the program, as in: vkreel " + name + " -- ";
    const Words extra = app_.remaining(true);
    for (const std::string& word : extra) {
      if (word == "--") continue;
      if (word.starts_with('-')) throw Error("there is no option " + word + nearestOption(word) + helpHint_);
      if (takesProgram(name) && commands_.at(name)->program.empty())
        throw Error(usage + word + (&word == &extra.back() ? "" : " ARGS..."));
      if (name == "capture") throw Error("the argument " + word + " is one too many; -o names the trace");
      throw Error("the argument " + word + " is one too many" + helpHint_);
    }
  }

  int runCommand() const {
    const std::string name = commandName();
    if (!isCommand(name)) throw Error("no command was given; " + commandNames());
    const Subcommand& command = *commands_.at(name);
    if (!takesProgram(name)) {
      // A failed write is to be an error, not a death. A program would inherit this.
      std::signal(SIGPIPE, SIG_IGN);
      std::signal(SIGXFSZ, SIG_IGN);
    } else if (command.program.empty()) {
      throw Error(name + " needs a program, as in: vkreel " + name + " -- vkcube");
    }
    return command.run();
  }

  CLI::App app_{"vkreel records what a Vulkan program does, and plays it again on any driver.", "vkreel"};
  std::string helpHint_ = " (see vkreel --help)";
  Commands commands_;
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
