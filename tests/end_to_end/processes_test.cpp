// Programs that die, multiply, bring their own libraries or never present.
#include <csignal>

#include "tests/end_to_end/capture_fixture.h"

namespace vkreel::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::Not;
using testing::UnorderedElementsAre;

// The parameter says whether the vkreel command is there to tidy up after the program, or the layer is on its own.
class Dying : public CaptureFixture, public testing::WithParamInterface<bool> {
 protected:
  Command recording(const std::string& scenario) const {
    const Strings argv = scenarioArgv(scenario);
    return GetParam() ? captureCommand(argv) : onLavapipe(argv, captureLayerEnvironment(trace_));
  }

  ProcessResult record(const std::string& scenario) const { return runProcess(recording(scenario)); }

  void expectEverySubmit(const ProcessResult& run, int signal) const {
    ASSERT_EQ(run.status, 128 + signal) << run;
    const Json info = traceInfo(trace_);
    EXPECT_EQ(info.at("truncated"), true);
    EXPECT_EQ(info.at("frames"), 3);
    const std::vector<Json> dump = traceDump(trace_);
    EXPECT_EQ(callsOf(dump, "vkQueueSubmit").size(), reportedCount(run));
    EXPECT_EQ(callsOf(dump, "vkCmdFillBuffer").size(), 1) << "the content of the last submit";

    EXPECT_EQ(replayedFrames(trace_), presentedFrames(run));
    const Json replayed = Json::parse(replay(trace_).out);
    EXPECT_EQ(replayed.at("truncated"), true);
    EXPECT_THAT(replayed.at("warnings").get<Strings>(), Not(IsEmpty()));
  }
};

TEST_P(Dying, X1Killed) { expectEverySubmit(record("processes.x1_kills_itself"), SIGKILL); }

TEST_P(Dying, X1AbortedInsideSubmit) { expectEverySubmit(record("processes.x1_aborts_in_submit"), SIGABRT); }

// The command passes SIGTERM on; SIGKILL would end only the command.
TEST_P(Dying, X1SignalledFromOutside) {
  Process process(recording("processes.x1_waits_to_be_killed"));
  ASSERT_TRUE(process.waitForOutput("waiting\n")) << process.err();
  const int signal = GetParam() ? SIGTERM : SIGKILL;
  process.sendSignal(signal);
  expectEverySubmit(process.wait(), signal);
}

TEST_P(Dying, X1ExitedWhileAnotherThreadRecords) {
  const ProcessResult run = record("processes.x1_exits_while_recording");
  ASSERT_EQ(run.status, 0) << run;
  ASSERT_EQ(presentedFrames(run).size(), 3);
  EXPECT_EQ(replayedFrames(trace_), presentedFrames(run));
}

TEST_P(Dying, X1ExitedInASignalHandlerThatInterruptedTheLayer) {
  const ProcessResult run = record("processes.x1_exits_in_signal_handler");
  ASSERT_EQ(run.status, SIGUSR1) << run;
  EXPECT_EQ(replayedFrames(trace_), presentedFrames(run));
}

INSTANTIATE_TEST_SUITE_P(Captured, Dying, testing::Bool(),
                         [](const auto& info) { return info.param ? "ByCommand" : "ByEnvironment"; });

class Processes : public CaptureFixture {
 protected:
  static Strings framesOf(const std::string& scenario) {
    const ProcessResult run = runProcess(onLavapipe(scenarioArgv(scenario)));
    EXPECT_EQ(run.status, 0) << run;
    return presentedFrames(run);
  }

  // Expects two whole traces whose replays match their screenshots, and returns the frames of each.
  std::vector<Strings> framesOfTwoTraces() const {
    EXPECT_THAT(traceNames(), ElementsAre(second_.filename(), trace_.filename()));
    EXPECT_EQ(traceInfo(trace_).at("truncated"), false);
    EXPECT_EQ(traceInfo(second_).at("truncated"), false);
    std::vector<Strings> frames = {replayedFrames(trace_), replayedFrames(second_)};
    EXPECT_THAT(frames, ElementsAre(screenshotFrames(captureShots_), screenshotFrames(captureShots_ / second_.stem())));
    return frames;
  }

  std::filesystem::path second_ = folder_ / "run-2.vkreel";
};

TEST_F(Processes, X1EndsWithItsLastThread) { expectRoundTrip(scenarioArgv("processes.x1_ends_last_thread")); }

TEST_F(Processes, X2ChildrenInTurnGetATraceEach) {
  captureScenario("processes.x2_launches_in_turn");
  EXPECT_THAT(framesOfTwoTraces(), ElementsAre(framesOf("processes.first_child"), framesOf("processes.second_child")));
}

TEST_F(Processes, X2ChildrenAtOnceGetATraceEach) {
  captureScenario("processes.x2_launches_at_once");
  EXPECT_THAT(framesOfTwoTraces(),
              UnorderedElementsAre(framesOf("processes.first_child"), framesOf("processes.second_child")));
}

TEST_F(Processes, X2ForkedChildGetsItsOwnTrace) {
  captureScenario("processes.x2_forks_vulkan_child");
  EXPECT_THAT(framesOfTwoTraces(),
              ElementsAre(framesOf("processes.x2_forks_idle_child"), framesOf("processes.second_child")));
}

TEST_F(Processes, X2ExitOfAForkedChildLeavesTheParentsTraceAlone) {
  expectRoundTrip(scenarioArgv("processes.x2_forks_idle_child"));
}

TEST_F(Processes, X2LayerNeverOverwritesATrace) {
  Environment environment = captureLayerEnvironment(trace_);
  environment["VKREEL_SCREENSHOTS"] = captureShots_;
  std::vector<Strings> presented;
  for (const char* scenario : {"processes.first_child", "processes.second_child"}) {
    const ProcessResult run = runProcess(onLavapipe(scenarioArgv(scenario), environment));
    ASSERT_EQ(run.status, 0) << run;
    presented.push_back(presentedFrames(run));
  }
  EXPECT_EQ(framesOfTwoTraces(), presented);
}

TEST_F(Processes, X3ProbeWithoutADeviceLeavesNoTrace) {
  const ProcessResult run =
      runProcess(onLavapipe(scenarioArgv("processes.x3_only_probes"), captureLayerEnvironment(trace_)));
  EXPECT_EQ(run.status, 0) << run;
  EXPECT_TRUE(std::filesystem::is_empty(folder_.path()));
}

TEST_F(Processes, X4ProgramExportsItsOwnLibraries) {
  expectRoundTrip({VKREEL_OWN_LIBRARIES_PROGRAM, "processes.x4_own_libraries"});
}

class NeverPresents : public CaptureFixture, public testing::WithParamInterface<std::string> {};

TEST_P(NeverPresents, X5FramesEndAtMarkersOrElseAtSubmits) {
  constexpr size_t kSubmits = 6;
  const bool isMarked = GetParam() != "offscreen.x5_unmarked";
  const size_t submitsPerFrame = isMarked ? 2 : 1;
  captureScenario(GetParam());
  const Json info = traceInfo(trace_);
  EXPECT_EQ(info.at("frameBasis"), isMarked ? "marker" : "submit");
  EXPECT_EQ(info.at("frames"), kSubmits / submitsPerFrame);

  const std::vector<Json> submits = callsOf(traceDump(trace_), "vkQueueSubmit");
  ASSERT_EQ(submits.size(), kSubmits);
  for (size_t i = 0; i < kSubmits; ++i) EXPECT_EQ(submits[i].at("frame"), i / submitsPerFrame + 1) << "submit " << i;

  const ProcessResult replayed = replay(trace_);
  ASSERT_EQ(replayed.status, 0) << replayed;
  EXPECT_EQ(Json::parse(replayed.out).at("frames"), info.at("frames"));
}

INSTANTIATE_TEST_SUITE_P(Scenarios, NeverPresents, testing::ValuesIn(scenariosIn({"offscreen"})), scenarioTestName);

}  // namespace
}  // namespace vkreel::test
