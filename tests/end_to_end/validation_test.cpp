// Holds what the validation layer says about a replay against what it says about the program itself.
#include <map>
#include <set>

#include "tests/end_to_end/capture_fixture.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

using testing::ElementsAre;
using testing::IsSubsetOf;
using Ids = std::set<std::string>;

// The only messages that a scenario may cause, by the start of its name.
Ids allowedFor(const std::string& scenario) {
  static const std::map<std::string, Ids> kAllowed = {
      // Newer editions of the specification forbid setting an event after the submit that waits for it.
      {"memory.m5_write_after_submit_event",
       {"VUID-vkCmdWaitEvents-srcStageMask-01158", "VUID-vkSetEvent-event-09543"}},
      // The layer does not know these any more than vkreel does.
      {"parameters.p5_unknown_structure", {"VUID-VkBufferCreateInfo-pNext-pNext", "VUID-VkSubmitInfo-pNext-pNext"}},
      {"parameters.p5_unknown_extension", {"WARNING-CreateDevice-extension-not-found"}},
  };
  for (const auto& [start, ids] : kAllowed) {
    if (scenario.starts_with(start)) return ids;
  }
  return {};
}

// The layer follows the ignored pointers of these programs and crashes. Their replays have to be free of messages.
bool crashesTheLayer(const std::string& scenario) {
  return scenario == "parameters.p1_dynamic_state" || scenario == "parameters.p1_library_parts" ||
         scenario == "parameters.p1_mesh_vertex_state";
}

// Messages start with a line such as "Validation Error: [ ID ] ...".
Ids idsCausedBy(const std::string& scenario) {
  const ProcessResult run = runProcess(onLavapipe(scenarioArgv(scenario), validationLayerEnvironment()));
  EXPECT_EQ(run.status, 0) << "under the validation layer: " << run;
  Ids ids;
  for (const std::string& line : linesAfter(run.out + run.err, "Validation ")) {
    const size_t start = line.find("[ ") + 2;
    ids.insert(line.substr(start, line.find(" ]") - start));
  }
  return ids;
}

class ValidatedReplay : public CaptureFixture {
 protected:
  // Also expects the status that goes with the messages.
  Json replayMessages() const {
    const ProcessResult run = replay(trace_, {"--validate"}, {{"VK_LAYER_PATH", validationLayerFolder()}});
    if (run.status > 1) throw std::runtime_error("replay --validate: " + testing::PrintToString(run));
    Json messages = Json::parse(run.out).at("validation");
    bool hasError = false;
    for (const Json& message : messages) hasError = hasError || message.at("severity") == "error";
    EXPECT_EQ(run.status, hasError ? 1 : 0) << run;
    return messages;
  }
};

TEST_F(ValidatedReplay, TiesAMessageToItsFrameAndCall) {
  const std::string scenario = "invalid.missing_usage";
  const std::string id = "VUID-vkCmdCopyBuffer-srcBuffer-00118";
  EXPECT_THAT(idsCausedBy(scenario), ElementsAre(id));

  captureScenario(scenario);
  const Json messages = replayMessages();
  ASSERT_EQ(messages.size(), 1) << messages.dump(2);
  EXPECT_EQ(messages[0].at("id"), id);
  EXPECT_EQ(messages[0].at("frame"), 2);
  EXPECT_EQ(messages[0].at("command"), "vkCmdCopyBuffer");
  // Each frame copies twice, and the second frame's first copy is at fault.
  EXPECT_EQ(messages[0].at("call"), callsOf(traceDump(trace_), "vkCmdCopyBuffer").at(2).at("call"));
}

class Validation : public ValidatedReplay, public testing::WithParamInterface<std::string> {};

TEST_P(Validation, ReplayAddsNoMessage) {
  const Ids own = crashesTheLayer(GetParam()) ? Ids() : idsCausedBy(GetParam());
  EXPECT_THAT(own, IsSubsetOf(allowedFor(GetParam()))) << "the program itself is at fault";

  captureScenario(GetParam());
  for (const Json& message : replayMessages()) EXPECT_TRUE(own.contains(message.at("id"))) << message.dump(2);
}

Strings validatedScenarios() {
  Strings scenarios = scenariosIn({"memory", "parameters", "threads", "devices", "features", "offscreen", "sparse"});
  scenarios.emplace_back("surfaces.headless");
  return scenarios;
}

INSTANTIATE_TEST_SUITE_P(Scenarios, Validation, testing::ValuesIn(validatedScenarios()), scenarioTestName);

}  // namespace
}  // namespace vkreel::test
