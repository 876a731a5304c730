// Traces that start in the middle of a run, cut by the layer or by `trim`. The frames are held against what the
// program's CPU computed.
#include "tests/end_to_end/capture_fixture.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class MidRun : public CaptureFixture {
 protected:
  ProcessResult captureFrames(const std::string& scenario, const std::string& frames, const Environment& device = {}) {
    const ProcessResult run =
        runVkreel({"capture", "-o", cut_, "--frames", frames, "--", VKREEL_SCENARIOS_PROGRAM, scenario}, device);
    EXPECT_EQ(run.status, 0) << run;
    presented_ = presentedFrames(run);
    return run;
  }

  void captureAll(const std::string& scenario, const Environment& device = {}) {
    presented_ = presentedFrames(captureScenario(scenario, device));
  }

  ProcessResult trim(const fs::path& trace, const std::string& frames, const Environment& device = {}) {
    const fs::path output = folder_ / "trimmed";
    const ProcessResult run = runVkreel({"trim", trace, "--frames", frames, "-o", output, "--device", "0"}, device);
    EXPECT_EQ(run.status, 0) << run;
    if (run.status == 0) fs::rename(output, cut_);
    return run;
  }

  // Gives the replay's warnings.
  Strings expectFrames(size_t first, size_t last, Environment device = {}, bool validates = true) {
    const fs::path shots = folder_ / std::to_string(++replays_);
    Strings options = {"--screenshots", shots};
    if (validates) options.emplace_back("--validate");
    device["VK_LAYER_PATH"] = validationLayerFolder();
    const ProcessResult run = replay(cut_, options, device);
    EXPECT_EQ(run.status, 0) << run;
    if (presented_.size() < last || run.status > 1) throw std::runtime_error("the program or its replay failed");
    EXPECT_EQ(screenshotFrames(shots), Strings(&presented_[first - 1], &presented_[last - 1] + 1));
    EXPECT_EQ(traceInfo(cut_).at("firstFrame"), first);
    return Json::parse(run.out).at("warnings");
  }

  fs::path cut_ = folder_ / "cut.vkreel";
  Strings presented_;
  int replays_ = 0;
};

class StartingMidRun : public MidRun, public testing::WithParamInterface<std::string> {};

// The validation layer lies below the capture layer, and so judges how the snapshot is taken too.
TEST_P(StartingMidRun, InTheLayer) {
  const ProcessResult run = captureFrames(GetParam(), "2-3", validationLayerEnvironment());
  EXPECT_THAT(run.out + run.err, Not(HasSubstr("Validation ")));
  EXPECT_THAT(expectFrames(2, 3), IsEmpty());
}

TEST_P(StartingMidRun, InTheLayerOnAnotherDevice) {
  captureFrames(GetParam(), "3-4", soft());
  EXPECT_THAT(expectFrames(3, 4, {}, false), IsEmpty());
}

TEST_P(StartingMidRun, ByTrimmingTwice) {
  captureAll(GetParam());
  trim(trace_, "2-", soft());
  expectFrames(2, 4, soft("discrete-memory"), false);
  trim(cut_, "3-4");
  expectFrames(3, 4);
}

INSTANTIATE_TEST_SUITE_P(Scenarios, StartingMidRun, testing::ValuesIn(scenariosIn({"midrun"})), scenarioTestName);

// The other hazards' programs, whatever they did before their last frame.
class LastFrame : public MidRun, public testing::WithParamInterface<std::string> {};

TEST_P(LastFrame, IsCutByTrimAndByTheLayer) {
  captureAll(GetParam());
  const size_t last = presented_.size();
  trim(trace_, std::to_string(last));
  expectFrames(last, last, {}, false);
  captureFrames(GetParam(), std::to_string(last));
  expectFrames(last, last, {}, false);
}

INSTANTIATE_TEST_SUITE_P(Scenarios, LastFrame,
                         testing::ValuesIn(scenariosIn({"memory", "parameters", "threads", "devices", "features",
                                                        "sparse"})),
                         scenarioTestName);

TEST_F(MidRun, S2ARecordingOutlivesItsPipelineLayout) {
  captureFrames("midrun_special.recorded_layout", "3-4", soft());
  EXPECT_THAT(expectFrames(3, 4, soft()), IsEmpty());
}

TEST_F(MidRun, ABufferThatTheHostCannotMapIsCopied) {
  captureFrames("midrun.device_local_buffer", "2-4", soft("discrete-memory"));
  EXPECT_THAT(runVkreel({"dump", cut_}).out, HasSubstr("restore(type"));
  expectFrames(2, 4);
  trim(cut_, "4", soft("discrete-memory"));
  expectFrames(4, 4, soft("discrete-memory"));
}

TEST_F(MidRun, S1WorkThatWaitsForALaterCallIsKeptAsCalls) {
  const std::string scenario = "midrun_special.held_back";
  captureAll(scenario);
  trim(trace_, "2");
  EXPECT_THAT(expectFrames(2, 2), IsEmpty());
  captureFrames(scenario, "3");
  EXPECT_THAT(expectFrames(3, 3), IsEmpty());
}

TEST_F(MidRun, ManyCapturesAmongBusyThreads) {
  const ProcessResult run =
      runVkreel({"capture", "-o", trace_, "--trigger", "--", VKREEL_SCENARIOS_PROGRAM, "midrun_special.busy_threads"});
  ASSERT_EQ(run.status, 0) << run;
  presented_ = presentedFrames(run);
  ASSERT_EQ(traceNames().size(), 8) << run;
  for (const std::string& name : traceNames()) {
    cut_ = folder_ / name;
    const size_t frame = traceInfo(cut_).at("firstFrame");
    EXPECT_THAT(expectFrames(frame, frame), IsEmpty()) << name;
  }
}

TEST_F(MidRun, ACaptureThatHasToStartLateSaysSo) {
  EXPECT_THAT(captureFrames("midrun_special.held_back", "2").err, HasSubstr("starts with frame 3"));
  EXPECT_THAT(expectFrames(3, 3), ElementsAre(HasSubstr("was waiting for the program")));
}

TEST_F(MidRun, CountsThatCannotBeRestoredAreNamedWhereTheyAreRead) {
  const std::string scenario = "midrun_special.statistics_query";
  captureFrames(scenario, "3-4");
  EXPECT_THAT(expectFrames(3, 4), IsEmpty());
  captureFrames(scenario, "2");
  EXPECT_THAT(traceInfo(cut_).at("warnings").get<Strings>(),
              ElementsAre(HasSubstr("vkCmdCopyQueryPoolResults reads counts")));
  EXPECT_THAT(replay(cut_).err, HasSubstr("a replay has zeros for them"));
}

TEST_F(MidRun, APresentedImageThatIsLoadedIsKeptByTrimAndNamedByTheLayer) {
  const std::string scenario = "midrun_special.loaded_swapchain_images";
  captureAll(scenario);
  trim(trace_, "12");
  EXPECT_THAT(expectFrames(12, 12), IsEmpty());
  captureFrames(scenario, "12");
  EXPECT_THAT(replay(cut_).err, HasSubstr("loads the swapchain image"));
}

TEST_F(MidRun, AnImageOfAnotherQueueFamilyIsReadThere) {
  const std::string scenario = "portable.d4_transfer_family";
  Environment device = soft("transfer-queue");
  captureAll(scenario, device);
  const size_t last = presented_.size();
  captureFrames(scenario, std::to_string(last), device);
  expectFrames(last, last, device);
  expectFrames(last, last);
}

TEST_F(MidRun, AddressesInBuffersSurviveTrimming) {
  for (const std::string& scenario : Strings{"portable.d7_plain_table", "portable.d7_hidden_table"}) {
    SCOPED_TRACE(scenario);
    captureAll(scenario);
    const size_t last = presented_.size();
    trim(trace_, std::to_string(last), soft());
    expectFrames(last, last, soft(), false);
  }
}

TEST_F(MidRun, AProgramThatNeverPresentsIsCutAtItsSubmitsOrMarkers) {
  for (const std::string& scenario : scenariosIn({"offscreen"})) {
    SCOPED_TRACE(scenario);
    captureAll(scenario);
    const Json whole = traceInfo(trace_);
    captureFrames(scenario, "2");
    const Json cut = traceInfo(cut_);
    EXPECT_EQ(cut.at("frameBasis"), whole.at("frameBasis"));
    EXPECT_EQ(cut.at("frames"), 1);
    EXPECT_EQ(cut.at("firstFrame"), 2);
    EXPECT_EQ(replay(cut_).status, 0);
    EXPECT_THAT(traceNames(), ElementsAre("cut.vkreel", "run.vkreel"));
  }
}

TEST_F(MidRun, TheFirstFrameIncludesTheSubmitsBeforeIt) {
  captureFrames("midrun.image_shapes", "1");
  EXPECT_THAT(expectFrames(1, 1), IsEmpty());
  EXPECT_THAT(traceNames(), ElementsAre("cut.vkreel"));
}

TEST_F(MidRun, ARangePastTheEndSaysHowManyFramesThereWere) {
  for (const char* frames : {"5", "9-12"}) {
    EXPECT_THAT(captureFrames("midrun.s1_fence", frames).err, HasSubstr("the program ended after 4 frames"));
    EXPECT_THAT(traceNames(), IsEmpty());
  }
  EXPECT_THAT(captureFrames("midrun.s1_fence", "3-9").err, HasSubstr("the program ended after 4 frames"));
  expectFrames(3, 4);

  captureAll("midrun.s1_fence");
  const ProcessResult run = runVkreel({"trim", trace_, "--frames", "3-9", "-o", folder_ / "none.vkreel"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.err, HasSubstr("the trace has 4 frames"));
  EXPECT_THAT(traceNames(), Not(Contains("none.vkreel")));
}

TEST_F(MidRun, TrimNeverTouchesItsInput) {
  captureAll("midrun.s1_fence");
  fs::create_symlink(trace_, folder_ / "soft");
  fs::create_hard_link(trace_, folder_ / "hard");
  for (const fs::path& output : {trace_, folder_ / "soft", folder_ / "hard"}) {
    const ProcessResult run = runVkreel({"trim", trace_, "--frames", "2", "-o", output});
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("is the trace that is to be trimmed"));
  }
  EXPECT_EQ(replayedFrames(trace_), presented_);
}

}  // namespace
}  // namespace vkreel::test
