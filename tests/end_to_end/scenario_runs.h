// Runs the programs of tests/programs and the vkreel command on the reference driver, and reads what they print.
#pragma once

#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace vkreel::test {

using Json = nlohmann::json;
using Strings = std::vector<std::string>;

// The names of all scenarios in these groups.
Strings scenariosIn(const Strings& groups);
Strings scenarioArgv(const std::string& scenario);

// A command that sees lavapipe 25 and nothing of the user's displays, layers or vkreel settings.
Command onLavapipe(Strings argv, Environment environment = {});
ProcessResult runVkreel(const Strings& arguments, const Environment& environment = {});

// These enable a layer without the vkreel command.
Environment captureLayerEnvironment(const std::filesystem::path& trace);
Environment validationLayerEnvironment();

// Throw unless the command succeeds and prints valid JSON.
Json traceInfo(const std::filesystem::path& trace);
std::vector<Json> traceDump(const std::filesystem::path& trace);
std::vector<Json> callsOf(const std::vector<Json>& dump, const std::string& command);

// What follows `prefix` on the lines that start with it.
Strings linesAfter(const std::string& text, const std::string& prefix);
// The checksums of the frames that a scenario says it presented.
Strings presentedFrames(const ProcessResult& run);
// The checksums of a folder's screenshots. A blank one, which would prove nothing, counts as "blank".
Strings screenshotFrames(const std::filesystem::path& folder);
// The number that a scenario gave to reportCount().
size_t reportedCount(const ProcessResult& run);

}  // namespace vkreel::test
