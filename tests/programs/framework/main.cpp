#include <cstdio>
#include <map>

#include "tests/programs/framework/scenario.h"

namespace vkreel::programs {
namespace {

std::map<std::string, std::function<void()>>& table() {
  static std::map<std::string, std::function<void()>> scenarios;
  return scenarios;
}

}  // namespace

void addScenario(const std::string& group, const Scenario& scenario) {
  table()[group + "." + scenario.name] = scenario.run;
}

}  // namespace vkreel::programs

// Runs the named scenario. Without an argument, lists the names.
int main(int argc, char** argv) {
  // Some scenarios are killed or fork, and must leave no line behind in a buffer.
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  const auto& scenarios = vkreel::programs::table();
  if (argc == 1) {
    for (const auto& [name, run] : scenarios) std::puts(name.c_str());
    return 0;
  }
  const auto found = scenarios.find(argv[1]);
  if (found == scenarios.end()) {
    std::fprintf(stderr, "There is no scenario %s. Run %s without arguments for the list.\n", argv[1], argv[0]);
    return 2;
  }
  found->second();
  return 0;
}
