// Every command on a trace that starts in the middle of a run.

#include <fstream>

#include "tests/end_to_end/long_run_fixture.h"
#include "tests/support/display_server.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

class FrameNumbers : public LongRunFixture {
 protected:
  ProcessResult captureRun() const { return runProcess(launcher({}, "eight")); }

  std::string cut(const std::string& frames) const {
    const fs::path path = folder_ / "cuts" / (frames + ".vkreel");
    fs::create_directories(path.parent_path());
    const ProcessResult result = runVkreel({"trim", trace_, "--frames", frames, "-o", path});
    EXPECT_EQ(result.status, 0) << result;
    return path;
  }

  static Json jsonOf(Strings arguments, int status = 0) {
    arguments.emplace_back("--json");
    const ProcessResult result = runVkreel(arguments);
    EXPECT_EQ(result.status, status) << result;
    return Json::parse(result.out);
  }

  static std::string errorOf(const Strings& arguments) {
    const ProcessResult result = runVkreel(arguments);
    EXPECT_EQ(result.status, 2) << result;
    return result.err;
  }
};

TEST_F(FrameNumbers, AreTheRunsInListingsAndReplays) {
  const ProcessResult run = captureRun();
  const std::string part = cut("4-6");
  const Json info = traceInfo(part);
  EXPECT_EQ(info.at("frames"), 3);
  EXPECT_EQ(info.at("firstFrame"), 4);
  EXPECT_EQ(info.at("lastFrame"), 6);
  EXPECT_THAT(runVkreel({"info", part}).out, HasSubstr("frames 4 to 6"));

  const Strings lines = linesAfter(runVkreel({"dump", part, "--frames", "5", "--json"}).out, "");
  ASSERT_FALSE(lines.empty());
  for (const std::string& line : lines) EXPECT_EQ(Json::parse(line).at("frame"), 5);

  const Json replayed = jsonOf({"replay", part, "--frames", "5-", "--screenshots", folder_ / "shots"});
  EXPECT_EQ(replayed.at("firstFrame"), 5);
  EXPECT_EQ(replayed.at("frameTimesMs").size(), 2);
  EXPECT_THAT(screenshotNames(folder_ / "shots"), ElementsAre("frame-000005.png", "frame-000006.png"));
  EXPECT_EQ(screenshotFrames(folder_ / "shots"), framesOf(run, 5, 2));
  EXPECT_EQ(jsonOf({"check", part, "--no-layer"}).at("frames"), 3);

  for (const char* command : {"replay", "dump", "check"}) {
    EXPECT_THAT(errorOf({command, part, "--frames", "3-5"}), HasSubstr("no frame 3: the trace has frames 4 to 6"));
    EXPECT_THAT(errorOf({command, part, "--frames", "5-7"}), HasSubstr("no frame 7: the trace has frames 4 to 6"));
  }
  EXPECT_THAT(errorOf({"draws", part, "--frame", "1"}), HasSubstr("no frame 1: the trace has frames 4 to 6"));
}

TEST_F(FrameNumbers, TheSnapshotIsNoPartOfTheFirstFramesEvents) {
  const DisplayServer display(DisplayServer::Kind::kXvfb);
  ASSERT_EQ(runProcess(captureCommand({"vkcube", "--c", "8"}, display.environment())).status, 0);
  const std::string part = cut("6-7");
  for (const char* frame : {"6", "7"}) {
    const auto answers = [&](const std::string& trace) {
      const Json draws = jsonOf({"draws", trace, "--frame", frame, "--draw", "1"});
      const Json events = jsonOf({"draws", trace, "--frame", frame, "--events"});
      const Json pixel = jsonOf({"pixel", trace, "--frame", frame, "250", "250"});
      return Json{draws.at("draws").at(0).at("primitives"), events.at("events").size(), pixel.at("last")};
    };
    EXPECT_EQ(answers(part), answers(trace_)) << "frame " << frame;
  }
}

TEST_F(FrameNumbers, DiffPairsFramesByNumberWhereItCan) {
  captureRun();
  const std::string early = cut("2-3");
  const std::string middle = cut("3-5");
  const std::string late = cut("6-8");
  const Json againstWhole = jsonOf({"diff", trace_, middle});
  EXPECT_EQ(againstWhole.at("framesCompared"), 3);
  EXPECT_THAT(againstWhole.at("notes").dump(), HasSubstr("covers frames 3 to 5"));
  EXPECT_EQ(jsonOf({"diff", early, middle, "--device", "llvmpipe"}).at("framesCompared"), 1);
  EXPECT_EQ(jsonOf({"diff", late, "--device-b", "llvmpipe"}).at("framesCompared"), 3);

  const Json linedUp = jsonOf({"diff", early, late}, 1);
  EXPECT_EQ(linedUp.at("seen").at("frameA"), 2);
  EXPECT_EQ(linedUp.at("seen").at("frameB"), 6);
  EXPECT_THAT(linedUp.at("notes").dump(), HasSubstr("lined up from their first frames"));
  EXPECT_EQ(jsonOf({"diff", early, late, "--frames", "3"}, 1).at("seen").at("frameB"), 7);

  EXPECT_THAT(errorOf({"diff", trace_, middle, "--frames", "2"}), HasSubstr("B has frames 3 to 5"));
  EXPECT_EQ(jsonOf({"diff", trace_, cut("1-2")}).at("framesCompared"), 2);
}

TEST_F(FrameNumbers, BaselinesAndBudgetsKeepThem) {
  const ProcessResult run = captureRun();
  cut("7");
  const fs::path suite = folder_ / "cuts";
  const fs::path baselines = folder_ / "baselines";
  ASSERT_EQ(runVkreel({"test", suite, "--baselines", baselines, "--update"}).status, 0);
  EXPECT_THAT(screenshotNames(baselines / "7.baseline"), ElementsAre("frame-000007.png"));
  EXPECT_EQ(screenshotFrames(baselines / "7.baseline"), framesOf(run, 7, 1));
  EXPECT_EQ(runVkreel({"test", suite, "--baselines", baselines}).status, 0);

  std::ofstream(folder_ / "config") << "[*]\nworst-budget = 0.000001 ms\n";
  const ProcessResult overBudget = runVkreel({"test", suite, "--baselines", baselines, "--config", folder_ / "config"});
  EXPECT_THAT(overBudget.out, HasSubstr("frame 7 takes")) << overBudget;
}

}  // namespace
}  // namespace vkreel::test
