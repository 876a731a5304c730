// What the commands' parsers share. CLI11 compiles slowly, so only the files that parse include this one.
#pragma once

#include <CLI/CLI.hpp>

#include "replayer/command/commands.h"
#include "replayer/compare/tolerance.h"

namespace vkreel {

// Holds the values of a command's options, and runs it once they are parsed.
struct Subcommand {
  virtual ~Subcommand() = default;
  virtual int run() const = 0;
  Notation notation() const { return isJson ? Notation::Json : Notation::Text; }

  bool isJson = false;
  std::vector<std::string> program;  // what follows --, if the command takes a program
};

inline constexpr const char* kDeviceHelp = "gpu, soft, an index or name from `vkreel devices`, or a driver's .json";

using Commands = std::map<std::string, std::unique_ptr<Subcommand>>;

// `Kind` is made from its CLI::App, to which it adds its options.
template <class Kind>
void addCommand(CLI::App& app, Commands& commands, const char* name, const char* description) {
  commands[name] = std::make_unique<Kind>(*app.add_subcommand(name, description));
}

void addCaptureCommand(CLI::App& app, Commands& commands);
void addRunCommand(CLI::App& app, Commands& commands);
void addReplayCommand(CLI::App& app, Commands& commands);
void addDevicesCommand(CLI::App& app, Commands& commands);
void addListingCommands(CLI::App& app, Commands& commands);
void addTriggerCommand(CLI::App& app, Commands& commands);
void addAnalysisCommands(CLI::App& app, Commands& commands);
void addTestCommand(CLI::App& app, Commands& commands);
void addDiffCommand(CLI::App& app, Commands& commands);
void addCheckCommand(CLI::App& app, Commands& commands);
void addTrimCommand(CLI::App& app, Commands& commands);

inline bool takesProgram(const std::string& command) { return command == "capture" || command == "run"; }
std::string describeCommands(const CLI::App& app);

CLI::Option* addText(CLI::App& command, const char* names, const char* placeholder, std::string& value,
                     const char* help);
CLI::Option* addNumber(CLI::App& command, const char* name, const char* placeholder,
                       const std::function<void(uint32_t)>& store, const char* help);
template <class Number>
CLI::Option* addNumber(CLI::App& command, const char* name, const char* placeholder, Number& value, const char* help) {
  return addNumber(command, name, placeholder, [&value](uint32_t number) { value = number; }, help);
}
void addTrace(CLI::App& command, std::string& path);
void addFrames(CLI::App& command, FrameRange& frames, const char* help);
void addJson(CLI::App& command, bool& isJson, const char* help = "Print the result as JSON");
void addTolerance(CLI::App& command, compare::Tolerance& tolerance);

}  // namespace vkreel
