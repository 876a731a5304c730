// Captures from the middle of a running program: by frame number, command, hotkey and the program's own call.

#include <csignal>
#include <fstream>
#include <thread>

#include "tests/end_to_end/long_run_fixture.h"
#include "tests/support/display_server.h"

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

bool waitForMessage(const Process& process, const std::string& text) {
  for (int tries = 0; tries < 6000 && process.err().find(text) == std::string::npos; ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  return process.err().find(text) != std::string::npos;
}

std::string contentOf(const fs::path& file) {
  std::ostringstream content;
  content << std::ifstream(file).rdbuf();
  return content.str();
}

ProcessResult stop(Process& process) {
  process.sendSignal(SIGTERM);
  return process.wait();
}

class Trigger : public LongRunFixture {
 protected:
  static ProcessResult trigger(const std::string& process, const char* count = "1") {
    return runVkreel({"trigger", process, "--count", count});
  }
  static std::string idOf(const Process& process) { return std::to_string(process.pid()); }
  static std::string announcedId(const Process& process) {
    return linesAfter(process.err(), "vkreel: waiting; to capture a frame, run: vkreel trigger ").at(0);
  }

  // The layer alone, with no launcher.
  Command waiting(const std::string& mode, Environment environment = {}) const {
    environment.merge(captureLayerEnvironment(trace_));
    environment["VKREEL_TRIGGER"] = "1";
    return onLavapipe(longRun(mode), environment);
  }

  void expectFramesOf(const ProcessResult& run, const fs::path& trace, size_t count, bool isPruned = true) const {
    const Json info = traceInfo(trace);
    EXPECT_EQ(info.at("truncated"), false);
    EXPECT_EQ(callsOf(traceDump(trace), "vkCreateEvent").size(), isPruned ? 0 : 1);
    EXPECT_EQ(replayedFrames(trace), framesOf(run, info.at("firstFrame"), count));
  }
};

TEST_F(Trigger, FramesAreCapturedByNumber) {
  const ProcessResult run = runProcess(launcher({"--frames", "3-4"}, "eight"));
  ASSERT_EQ(run.status, 0) << run;
  EXPECT_THAT(run.err, HasSubstr("captured frames 3 to 4 to " + trace_.string()));
  EXPECT_EQ(replayedFrames(trace_), framesOf(run, 3, 2));
}

TEST_F(Trigger, ARangePastTheEndSaysHowManyFramesThereWere) {
  const ProcessResult none = runProcess(launcher({"--frames", "20-21"}, "eight"));
  EXPECT_THAT(none.err, HasSubstr("8 frames"));
  EXPECT_THAT(none.err, HasSubstr("ended before frame 20 was captured"));
  EXPECT_THAT(none.err, Not(HasSubstr("no Vulkan device")));
  EXPECT_THAT(traceNames(), IsEmpty());

  const ProcessResult some = runProcess(launcher({"--frames", "7-21"}, "eight"));
  EXPECT_THAT(some.err, HasSubstr("8 frames"));
  EXPECT_THAT(some.err, HasSubstr("captured frames 7 to 8"));
}

TEST_F(Trigger, OneRunYieldsSeveralFinalTracesAcrossNamespaces) {
  Process game(launcher({"--trigger"}, "endless", {{"XDG_RUNTIME_DIR", std::nullopt}}, {"unshare", "-rn"}));
  ASSERT_TRUE(game.waitForOutput("running")) << game.err();
  const fs::path second = folder_ / "run-2.vkreel";
  const ProcessResult ofLauncher = trigger(idOf(game), "2");
  ASSERT_EQ(ofLauncher.out, trace_.string() + '\n') << ofLauncher;
  const std::string printed = contentOf(trace_);
  EXPECT_THAT(game.err(), HasSubstr("captured frames"));
  EXPECT_EQ(trigger(announcedId(game)).out, second.string() + '\n');

  const ProcessResult run = stop(game);
  EXPECT_EQ(run.status, 0) << run;
  EXPECT_EQ(linesAfter(run.err, "vkreel: captured ").size(), 2) << run;
  EXPECT_TRUE(contentOf(trace_) == printed);
  expectFramesOf(run, trace_, 2);
  expectFramesOf(run, second, 1);
}

TEST_F(Trigger, WorksWithoutALauncherAndAfterAFork) {
  const fs::path runtime = folder_ / "runtime";
  fs::create_directory(runtime);
  Process game(waiting("forking", {{"XDG_RUNTIME_DIR", runtime}}));
  ASSERT_TRUE(game.waitForOutput("running")) << game.err();
  EXPECT_TRUE(fs::is_empty(runtime)) << "a kill would leave this behind";
  EXPECT_THAT(trigger(linesAfter(game.out(), "child ").at(0)).err, HasSubstr("is not waiting"));
  const ProcessResult result = trigger(idOf(game));
  ASSERT_EQ(result.out, trace_.string() + '\n') << result;
  expectFramesOf(stop(game), trace_, 1);
}

TEST_F(Trigger, KeepsTheWholeTraceIfItCannotBePruned) {
  Process game(waiting("endless"));
  ASSERT_TRUE(game.waitForOutput("running")) << game.err();
  const ProcessResult result =
      runProcess(onLavapipe({"prlimit", "--fsize=4096", vkreelCommand(), "trigger", idOf(game)}));
  ASSERT_EQ(result.out, trace_.string() + '\n') << result;
  EXPECT_THAT(result.err, HasSubstr("could not be pruned"));
  expectFramesOf(stop(game), trace_, 1, false);
}

TEST_F(Trigger, SaysSoIfTheProgramIsKilledMeanwhile) {
  Process game(waiting("stalling", {{"XDG_RUNTIME_DIR", folder_ / "none"}}));
  ASSERT_TRUE(game.waitForOutput("running")) << game.err();
  Process command(onLavapipe({vkreelCommand(), "trigger", idOf(game)}));
  ASSERT_TRUE(waitForMessage(command, "capturing 1 frame"));
  game.sendSignal(SIGKILL);
  const ProcessResult result = command.wait();
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("ended before the capture was finished"));
}

TEST_F(Trigger, NamesAProcessThatIsNotWaitingOrNotThere) {
  Process game(launcher({}, "endless"));
  ASSERT_TRUE(game.waitForOutput("running")) << game.err();
  const std::string id = idOf(game);
  const ProcessResult notWaiting = trigger(id);
  EXPECT_EQ(notWaiting.status, 2);
  EXPECT_THAT(notWaiting.err, HasSubstr("process " + id + " (vkreel) is not waiting for a trigger"));
  stop(game);
  EXPECT_THAT(trigger(id).err, HasSubstr("there is no process " + id));
}

TEST_F(Trigger, EachSideRefusesAnotherUser) {
  const Environment asOther = {{"LD_PRELOAD", builtFile("tests/programs/libother_user.so")}};
  for (const bool isGameOther : {true, false}) {
    Process game(waiting("endless", isGameOther ? asOther : Environment()));
    ASSERT_TRUE(game.waitForOutput("running")) << game.err();
    const ProcessResult result = runVkreel({"trigger", idOf(game)}, isGameOther ? Environment() : asOther);
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr(isGameOther ? "made no capture: only the same user" : "belongs to another user"));
    stop(game);
    EXPECT_THAT(traceNames(), IsEmpty());
  }
}

// It asks during frame 4.
TEST_F(Trigger, TheProgramAsksThroughTheHeader) {
  const ProcessResult run = runProcess(launcher({"--trigger"}, "asking"));
  EXPECT_THAT(linesAfter(run.out, "asked "), ElementsAre("1", "0")) << run;
  EXPECT_THAT(traceNames(), ElementsAre("run.vkreel"));
  EXPECT_EQ(replayedFrames(trace_), framesOf(run, 5, 2));
  for (const Command& notWaiting : {onLavapipe(longRun("asking")), launcher({}, "asking")}) {
    const ProcessResult result = runProcess(notWaiting);
    EXPECT_EQ(result.status, 0) << result;
    EXPECT_THAT(linesAfter(result.out, "asked "), ElementsAre("0", "0"));
  }
  EXPECT_THAT(traceInfo(trace_).at("warnings"), IsEmpty());
}

TEST_F(Trigger, TheHeaderIsC99) {
  const ProcessResult result =
      runProcess({{"cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "-x", "c", "-include",
                   builtFile("include/vkreel_capture.h"), "/dev/null"}});
  EXPECT_EQ(result.status, 0) << result;
}

class Hotkey : public Trigger, public testing::WithParamInterface<const char*> {};

TEST_P(Hotkey, CapturesAFrameOnlyInTheProgramsWindowWhichStillGetsTheKey) {
  const DisplayServer display(DisplayServer::Kind::kXvfb);
  const std::string key = GetParam();
  const bool isDefault = key == "F12";
  Process game(launcher(isDefault ? Strings{"--trigger"} : Strings{"--trigger", "--hotkey", key}, "windows",
                        display.environment()));
  ASSERT_TRUE(game.waitForOutput("running") && waitForMessage(game, "press " + key)) << game.err();
  const auto press = [&](const std::string& window, const std::string& name) {
    const std::string id = linesAfter(game.out(), window + " window ").at(0);
    const ProcessResult result =
        runProcess({{"xdotool", "windowfocus", "--sync", id, "key", name}, display.environment()});
    EXPECT_EQ(result.status, 0) << result;
    EXPECT_TRUE(game.waitForOutput("key in " + window));
  };
  press("other", key);
  // Captures come in order, so this one shows that the key has made none.
  EXPECT_EQ(trigger(idOf(game)).out, trace_.string() + '\n');
  press("own", isDefault ? "F11" : "F12");
  press("own", key);
  ASSERT_TRUE(waitForMessage(game, "run-2.vkreel (")) << game.err();
  const ProcessResult run = stop(game);
  EXPECT_THAT(traceNames(), ElementsAre("run-2.vkreel", "run.vkreel"));
  expectFramesOf(run, folder_ / "run-2.vkreel", 1);
}

INSTANTIATE_TEST_SUITE_P(Keys, Hotkey, testing::Values("F12", "Pause"), [](const auto& info) { return info.param; });

}  // namespace
}  // namespace vkreel::test
