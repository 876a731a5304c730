// The table behind `vkreel_scenarios NAME`. Each source file adds its scenarios with one constant.
#pragma once

#include <functional>
#include <initializer_list>
#include <string>

namespace vkreel::programs {

struct Scenario {
  std::string name;
  std::function<void()> run;
};

void addScenario(const std::string& group, const Scenario& scenario);

// Makes each scenario known as GROUP.NAME.
struct Scenarios {
  Scenarios(const char* group, std::initializer_list<Scenario> scenarios) {
    for (const Scenario& scenario : scenarios) addScenario(group, scenario);
  }
};

}  // namespace vkreel::programs
