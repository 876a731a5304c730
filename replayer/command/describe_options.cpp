// The command line as JSON, from which manual/ makes the man page and the shells' completions.
#include <nlohmann/json.hpp>

#include "replayer/command/options.h"

namespace vkreel {
namespace {

nlohmann::json describe(const CLI::App& command) {
  nlohmann::json options = nlohmann::json::array();
  for (const CLI::Option* option : command.get_options()) {
    if (option->get_group().empty()) continue;  // hidden from --help
    std::vector<std::string> names;
    for (const std::string& name : option->get_snames()) names.push_back("-" + name);
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
    const std::string value = option->get_items_expected_max() == 0 ? "" : option->get_type_name();
    options.push_back({{"names", names},
                       {"value", names.empty() ? option->get_name() : value},
                       {"help", option->get_description()},
                       {"is_required", option->get_required()}});
  }
  return {{"name", command.get_name()},
          {"summary", command.get_description()},
          {"notes", command.get_footer()},
          {"takes_program", takesProgram(command.get_name())},
          {"options", options}};
}

}  // namespace

std::string describeCommands(const CLI::App& app) {
  nlohmann::json commands = nlohmann::json::array({describe(app)});
  for (const CLI::App* command : app.get_subcommands([](const CLI::App*) { return true; }))
    commands.push_back(describe(*command));
  return commands.dump();
}

}  // namespace vkreel
