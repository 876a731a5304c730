// vkreel capture: what the program is given, and what becomes of its traces.

#include <fcntl.h>

#include "format/capture_settings.h"
#include "format/container/trace_reader.h"
#include "tests/replayer/command/command_fixture.h"
#include "tests/replayer/command/trace_builder.h"
#include "tests/support/paths.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;

class Capture : public CommandTest {
 protected:
  std::map<std::string, std::string> variablesWith(Words options) const {
    options.insert(options.begin(), "capture");
    options.insert(options.end(), {"--", "/usr/bin/env"});
    std::map<std::string, std::string> variables;
    for (const std::string& line : linesOf(vkreel(options).out)) {
      variables[line.substr(0, line.find('='))] = line.substr(line.find('=') + 1);
    }
    return variables;
  }

  // A program that reports these files as the layer would, and exits with status 7.
  ProcessResult captureListing(const std::string& names) const {
    return vkreel(
        {"capture", "--", "bash", "-c",
         "for f in " + names + R"(; do printf '%s\0' "$PWD/$f"; done >$)" + settings::kTraceList + "; exit 7"});
  }

  const fs::path here_ = fs::canonical(folder_.path());
  const std::string layers_ = fs::canonical(captureLayerFolder());
};

TEST_F(Capture, SteersTheLayerWithAbsolutePaths) {
  auto variables =
      variablesWith({"-o", "t", "--screenshots", "a/b", "--screenshot-frames", "2-3", "--tracking", "compare"});
  EXPECT_EQ(variables[settings::kOutput], here_ / "t");
  EXPECT_EQ(variables[settings::kScreenshots], here_ / "a/b");
  EXPECT_EQ(variables[settings::kScreenshotFrames], "2-3");
  EXPECT_EQ(variables[settings::kTracking], "compare");
  EXPECT_NE(variables[settings::kOverwrite], "");
  EXPECT_EQ(variables["VK_ADD_LAYER_PATH"], layers_);
  EXPECT_EQ(variables["VK_INSTANCE_LAYERS"], settings::kLayerName);
  EXPECT_FALSE(variables.contains("VK_LAYER_PATH"));
}

TEST_F(Capture, KeepsTheUsersLayersButNoPermissionToOverwrite) {
  environment_["VK_INSTANCE_LAYERS"] = std::string("VK_LAYER_a:") + settings::kLayerName + ":VK_LAYER_b";
  environment_["VK_LAYER_PATH"] = "/only";
  environment_["VK_ADD_LAYER_PATH"] = "/more";
  environment_[settings::kOverwrite] = "1";
  auto variables = variablesWith({});
  EXPECT_EQ(variables["VK_INSTANCE_LAYERS"], std::string(settings::kLayerName) + ":VK_LAYER_a:VK_LAYER_b");
  EXPECT_EQ(variables["VK_LAYER_PATH"], layers_ + ":/only");
  EXPECT_EQ(variables["VK_ADD_LAYER_PATH"], layers_ + ":/more");
  EXPECT_EQ(variables[settings::kOutput], here_ / "env.vkreel");
  EXPECT_FALSE(variables.contains(settings::kOverwrite));
}

TEST_F(Capture, TheTraceListIsPrivateAndIsRemoved) {
  environment_["TMPDIR"] = folder_.path();
  const std::string script = std::string("stat -c '%a %s' $") + settings::kTraceList + "; ls; kill -TERM $$";
  EXPECT_THAT(vkreel({"capture", "--", "sh", "-c", script}).out, StartsWith("600 0\nvkreel-traces-"));
  EXPECT_EQ(vkreel({"capture", "--", "./absent"}).status, 2);
  EXPECT_TRUE(fs::is_empty(folder_.path()));
}

TEST_F(Capture, AnOutputThatCannotBeWrittenStopsItBeforeTheProgram) {
  write("file", "");
  const auto capture = [&](const char* flag, const char* path) {
    return vkreel({"capture", flag, path, "--", "touch", "started"});
  };
  EXPECT_TRUE(failsSaying(capture("-o", "absent/t"), "there is no folder"));
  EXPECT_TRUE(failsSaying(capture("-o", "."), "it is a folder"));
  EXPECT_TRUE(failsSaying(capture("-o", "file/t"), "file is not a folder"));
  EXPECT_TRUE(failsSaying(capture("-o", "/dev/null"), "not a file"));
  EXPECT_TRUE(failsSaying(capture("--screenshots", "file/shots"), "file is not a folder"));
  // Not even root may create a file in a process's folder.
  EXPECT_TRUE(failsSaying(capture("-o", "/proc/self/t"), "cannot write the trace to /proc/self/t"));
  EXPECT_FALSE(fs::exists(folder_ / "started"));
}

TEST_F(Capture, AMissingLayerIsAnError) {
  fs::create_directory(folder_ / "bin");
  fs::copy_file(vkreelCommand(), folder_ / "bin/vkreel");
  EXPECT_TRUE(failsSaying(shell("bin/vkreel capture -- true"), "the capture layer is missing"));
}

TEST_F(Capture, TheOldFileSurvivesAProgramThatLeavesNoTrace) {
  write("t", "precious");
  EXPECT_TRUE(failsSaying(vkreel({"capture", "-o", "t", "--", "vkreel-absent"}), "cannot start vkreel-absent"));
  EXPECT_TRUE(failsSaying(vkreel({"capture", "-o", "t", "--", "./t"}), "cannot start ./t: Permission denied"));
  const ProcessResult noVulkan = vkreel({"capture", "-o", "t", "--", "true"});
  EXPECT_EQ(noVulkan.status, 0);
  EXPECT_THAT(linesOf(noVulkan.err), ElementsAre(HasSubstr("t is still the old file: true created no Vulkan device")));
  const ProcessResult failed = vkreel({"capture", "-o", "t", "--", "false"});
  EXPECT_THAT(failed.err, HasSubstr("false exited with status 1 before it created a Vulkan device"));
  EXPECT_EQ(read("t"), "precious");
}

TEST_F(Capture, CanRequireATrace) {
  EXPECT_TRUE(failsSaying(vkreel({"capture", "--require-trace", "--", "true"}), "no trace was written"));
  EXPECT_EQ(vkreel({"capture", "--require-trace", "--", "sh", "-c", "exit 7"}).status, 7);
  EXPECT_EQ(captureCube(2, {"--require-trace"}).status, 0);
  EXPECT_EQ(captureCube(2, {"--require-trace", "--frames", "2"}).status, 0);
  EXPECT_EQ(captureCube(2, {"--require-trace", "--frames", "5"}).status, 2);
}

TEST_F(Capture, OverwritesOnlyWhatTheOutputFlagNames) {
  write("vkcube.vkreel", "precious");
  const ProcessResult beside = captureCube(2);
  EXPECT_EQ(beside.status, 0) << beside;
  EXPECT_THAT(beside.err, HasSubstr("vkreel: captured 2 frames to vkcube-2.vkreel ("));
  EXPECT_EQ(lastLineOf(beside.err), "Next: vkreel replay vkcube-2.vkreel");
  EXPECT_EQ(read("vkcube.vkreel"), "precious");

  EXPECT_EQ(captureCube(3, {"-o", "vkcube.vkreel"}).status, 0);
  EXPECT_EQ(vkreelJson({"info", "vkcube.vkreel"})["frames"], 3);
}

TEST_F(Capture, SavesTheChosenFrames) {
  ASSERT_EQ(captureCube(4, {"--screenshots", "a/b", "--screenshot-frames", "2-3"}).status, 0);
  EXPECT_THAT(screenshotNames(folder_ / "a/b"), ElementsAre("frame-000002.png", "frame-000003.png"));
}

TEST_F(Capture, ReportsEveryTraceAndSuggestsTheLongest) {
  TraceBuilder(folder_ / "launcher").frames(1);
  TraceBuilder(folder_ / "the game").frames(5);
  const TraceBuilder running(folder_ / "running");
  write("empty", "");
  write("bad", "not a trace");
  const ProcessResult result = captureListing("launcher empty bad 'the game' running");
  EXPECT_EQ(result.status, 7);
  EXPECT_THAT(linesOf(result.err),
              ElementsAre(StartsWith("vkreel: captured 1 frame to launcher ("), HasSubstr("bad is not a vkreel trace"),
                          StartsWith("vkreel: captured 5 frames to the game ("),
                          HasSubstr("running is still being written"), "Next: vkreel replay 'the game'"));
}

TEST_F(Capture, RepairsTheTraceOfAKilledProgram) {
  TraceBuilder running(folder_ / "running");
  running.frames(4);
  running.writer().makeDurable();
  fs::copy_file(folder_ / "running", folder_ / "killed");
  const auto hasIndex = [&] { return Index::readFrom(File(folder_ / "killed", O_RDONLY)).has_value(); };
  ASSERT_FALSE(hasIndex());
  EXPECT_THAT(captureListing("killed").err, testing::ContainsRegex("captured 4 frames to killed .*, cut off"));
  EXPECT_TRUE(hasIndex());
}

}  // namespace
}  // namespace vkreel::test
