// The arguments of vkreel test.
#include "format/error.h"
#include "replayer/command/options.h"
#include "replayer/command/test_command.h"

namespace vkreel {
namespace {

struct TestCommand : Subcommand {
  explicit TestCommand(CLI::App& command) {
    suite::Options& suite = options.suite;
    addText(command, "DIR", "", suite.folder, "The folder, which is searched at any depth for *.vkreel");
    addText(command, "--device", "D", suite.device, "As for replay, but the default is soft");
    command.add_flag("--update", suite.updates, "Make what the traces present their baselines");
    addList(command, "--only", "NAME", suite.only, "Take only this trace; wildcards work, and it may be repeated");
    addNumber(command, "--jobs", "N", suite.jobs, "Replay this many traces at once; 0 is one for each core");
    addParsed(command, "--timeout", "SECONDS", "Fail a replay that takes longer; the default is 600, and 0 is no limit",
              [&suite](const std::string& text) { suite.overrides.set("timeout", text); });
    addTolerance(command, suite.overrides.tolerance);
    addText(command, "--config", "FILE", suite.configPath, "Read this in place of DIR/vkreel-test.ini");
    addText(command, "--baselines", "DIR", suite.baselineFolder, "Keep the baselines here, not beside the traces");
    addParsed(command, "--shard", "I/N", "Take only the I-th of N parts of the suite, counted from 1",
              [&suite](const std::string& text) { suite.shard = suite::Shard::parse(text); });
    addText(command, "--results", "DIR", options.resultsFolder, "Save the results here, for --merge");

    ofARun = command.get_options([](CLI::Option*) { return true; });
    addList(command, "--merge", "PATH", options.merged, "Run nothing, and join these results of all shards")
        ->allow_extra_args();
    addText(command, "--junit", "FILE", options.junitPath, "Write the results as JUnit XML");
    addText(command, "--report", "DIR", options.reportFolder, "Write a page with the differences, as DIR/index.html");
    addJson(command, isJson);
    command.footer(R"(The baseline of NAME.vkreel is the folder NAME.baseline. Pictures must be equal on the software
device; on others 0.1% of the pixels may differ by more than 4, unless a tolerance is given.
A baseline holds only pictures. Keep the trace that it was made from: `vkreel diff` needs that one
and the new one to name the draw that changed.

Examples:
  vkreel test traces --update
  vkreel test traces --jobs 4 --junit junit.xml --report report
  parallel vkreel test traces --shard {}/2 --results results ::: 1 2
  vkreel test --merge results --junit junit.xml --report report)");
  }

  int run() const override {
    for (const CLI::Option* option : ofARun) {
      if (!options.merged.empty() && option->count() > 0)
        throw Error("--merge runs nothing, so it takes no " + option->get_name());
    }
    return runTest(options, notation());
  }

  static void addParsed(CLI::App& command, const char* name, const char* placeholder, const char* help,
                        const std::function<void(const std::string&)>& store) {
    command.add_option_function<std::string>(name, store, help)->type_name(placeholder);
  }

  // CLI11's own lists would take a name in brackets apart.
  static CLI::Option* addList(CLI::App& command, const char* name, const char* placeholder,
                              std::vector<std::string>& values, const char* help) {
    const auto store = [&values](const std::string& value) { values.push_back(value); };
    return command.add_option(name)->description(help)->type_name(placeholder)->take_all()->each(store);
  }

  TestOptions options;
  std::vector<CLI::Option*> ofARun;
};

}  // namespace

void addTestCommand(CLI::App& app, Commands& commands) {
  addCommand<TestCommand>(app, commands, "test", "Compare a folder of traces with their baselines");
}

}  // namespace vkreel
