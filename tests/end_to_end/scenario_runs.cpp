#include "tests/end_to_end/scenario_runs.h"

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "tests/programs/framework/report.h"
#include "tests/support/paths.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;

std::string outputOf(const std::string& subcommand, const fs::path& trace) {
  const ProcessResult result = runVkreel({subcommand, trace, "--json"});
  if (result.status != 0) throw std::runtime_error("vkreel " + subcommand + " failed: " + result.err);
  return result.out;
}

}  // namespace

Strings scenariosIn(const Strings& groups) {
  static const Strings kAll = linesAfter(runProcess({.argv = {VKREEL_SCENARIOS_PROGRAM}}).out, "");
  Strings names;
  for (const std::string& name : kAll) {
    if (std::ranges::count(groups, name.substr(0, name.find('.'))) != 0) names.push_back(name);
  }
  return names;
}

Strings scenarioArgv(const std::string& scenario) { return {VKREEL_SCENARIOS_PROGRAM, scenario}; }

Command onLavapipe(Strings argv, Environment environment) {
  // try_emplace keeps what the caller has set.
  environment.try_emplace("VK_ICD_FILENAMES", driverManifest(Driver::kLavapipe25));
  for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "VK_DRIVER_FILES", "VK_LAYER_PATH", "VK_ADD_LAYER_PATH",
                           "VK_INSTANCE_LAYERS", "VKREEL_OUTPUT", "VKREEL_SCREENSHOTS", "VKREEL_TRACKING"}) {
    environment.try_emplace(name, std::nullopt);
  }
  return {.argv = std::move(argv), .environment = std::move(environment)};
}

ProcessResult runVkreel(const Strings& arguments, const Environment& environment) {
  Strings argv = arguments;
  argv.insert(argv.begin(), vkreelCommand());
  return runProcess(onLavapipe(argv, environment));
}

Environment captureLayerEnvironment(const fs::path& trace) {
  return {{"VK_ADD_LAYER_PATH", captureLayerFolder()},
          {"VK_INSTANCE_LAYERS", "VK_LAYER_VKREEL_capture"},
          {"VKREEL_OUTPUT", trace}};
}

Environment validationLayerEnvironment() {
  return {{"VK_LAYER_PATH", validationLayerFolder()}, {"VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"}};
}

Json traceInfo(const fs::path& trace) { return Json::parse(outputOf("info", trace)); }

std::vector<Json> traceDump(const fs::path& trace) {
  std::vector<Json> entries;
  for (const std::string& line : linesAfter(outputOf("dump", trace), "")) entries.push_back(Json::parse(line));
  return entries;
}

std::vector<Json> callsOf(const std::vector<Json>& dump, const std::string& command) {
  std::vector<Json> calls;
  for (const Json& entry : dump) {
    if (entry.value("command", "") == command) calls.push_back(entry);
  }
  return calls;
}

Strings linesAfter(const std::string& text, const std::string& prefix) {
  Strings rests;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(prefix)) rests.push_back(line.substr(prefix.size()));
  }
  return rests;
}

Strings presentedFrames(const ProcessResult& run) { return linesAfter(run.out, programs::kPresentedPrefix); }

Strings screenshotFrames(const fs::path& folder) {
  Strings checksums;
  for (const std::string& name : screenshotNames(folder)) {
    const Picture picture = readPng(folder / name);
    checksums.push_back(picture.isBlank() ? "blank" : programs::frameChecksum(picture.rgb));
  }
  return checksums;
}

size_t reportedCount(const ProcessResult& run) { return std::stoul(linesAfter(run.err, programs::kCountPrefix).at(0)); }

}  // namespace vkreel::test
