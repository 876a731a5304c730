// replay --loop. The screenshots are the last round's, so they show whatever an earlier one has left behind.

#include "tests/end_to_end/long_run_fixture.h"
#include "tests/support/display_server.h"

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::IsEmpty;

class Loop : public LongRunFixture {
 protected:
  // Under the validation layer, which would also tell of objects that outlive their use.
  Json loop(const fs::path& trace, Strings options, const Strings& expected, Environment environment = {}) const {
    const fs::path shots = folder_ / "shots";
    fs::remove_all(shots);
    options.insert(options.end(), {"--screenshots", shots, "--validate"});
    environment["VK_LAYER_PATH"] = validationLayerFolder();
    const ProcessResult result = replay(trace, options, environment);
    EXPECT_EQ(result.status, 0) << result;
    EXPECT_EQ(screenshotFrames(shots), expected);
    return Json::parse(result.out);
  }
};

TEST_F(Loop, EachRoundStartsFromTheSameState) {
  const ProcessResult run = runProcess(launcher({}, "eight"));
  for (const char* device : {"llvmpipe", "soft"}) {
    const fs::path temporary = folder_ / device;
    fs::create_directory(temporary);
    const Json result = loop(trace_, {"--device", device, "--frames", "4-6", "--loop", "3"}, framesOf(run, 4, 3),
                             {{"TMPDIR", temporary}});
    EXPECT_EQ(result.at("frames"), 3);
    EXPECT_EQ(result.at("screenshots"), 3);
    EXPECT_THAT(result.at("warnings"), IsEmpty());
    EXPECT_TRUE(fs::is_empty(temporary));
    std::vector<double> rounds = result.at("roundSeconds");
    std::ranges::sort(rounds);
    ASSERT_EQ(rounds.size(), 3);
    EXPECT_EQ(result.at("medianSeconds"), rounds[1]);
  }
  loop(trace_, {"--loop", "2"}, presentedFrames(run));
}

TEST_F(Loop, PlaysTheEarlierFramesOnceUnlessThereIsNoRoomForASnapshot) {
  const ProcessResult run = runProcess(launcher({}, "eight"));
  const Json fromSnapshot = loop(trace_, {"--frames", "8", "--loop", "2"}, framesOf(run, 8, 1));
  const Json fromStart =
      loop(trace_, {"--frames", "8", "--loop", "2"}, framesOf(run, 8, 1), {{"TMPDIR", folder_ / "none"}});
  EXPECT_THAT(fromStart.at("warnings").dump(), HasSubstr("each round plays the earlier frames again"));
  EXPECT_LT(2 * fromSnapshot.at("calls").get<int>(), fromStart.at("calls").get<int>());
}

TEST_F(Loop, DoesWithoutASnapshotThatWouldLoseState) {
  const ProcessResult run = captureScenario("midrun_special.statistics_query");
  const Json result = loop(trace_, {"--device", "llvmpipe", "--frames", "2-3", "--loop", "2"}, framesOf(run, 2, 2));
  EXPECT_THAT(result.at("warnings").dump(), HasSubstr("each round plays the earlier frames again"));
}

// vkreel's own layer is the witness of what the replay asks of the driver.
TEST_F(Loop, LaterRoundsMakeNoPipelineDeviceOrWindow) {
  ASSERT_EQ(runProcess(launcher({}, "eight")).status, 0);
  const DisplayServer display(DisplayServer::Kind::kXvfb);
  const fs::path witness = folder_ / "witness.vkreel";
  const ProcessResult result = runVkreel({"capture", "-o", witness, "--", vkreelCommand(), "replay", trace_, "--device",
                                          "llvmpipe", "--loop", "3", "--window"},
                                         display.environment());
  EXPECT_THAT(
      result.out,
      ContainsRegex("^Round 1: .* ms\nRound 2: .* ms\nRound 3: .* ms\nReplayed 8 frames .* the median of 3 rounds"))
      << result;
  const std::vector<Json> original = traceDump(trace_);
  const std::vector<Json> looped = traceDump(witness);
  for (const char* command : {"vkCreateDevice", "vkCreateComputePipelines", "vkCreateShaderModule"})
    EXPECT_EQ(callsOf(looped, command).size(), callsOf(original, command).size()) << command;
  EXPECT_EQ(callsOf(looped, "vkDestroyPipeline").size(), callsOf(looped, "vkCreateComputePipelines").size());
  EXPECT_EQ(callsOf(looped, "vkCreateXcbSurfaceKHR").size(), 1);
  EXPECT_EQ(callsOf(looped, "vkQueuePresentKHR").size(), 3 * 8);
}

}  // namespace
}  // namespace vkreel::test
