// Ctrl-C during a capture, and Ctrl-C or a full disk during a trim.
#include <csignal>
#include <random>
#include <thread>

#include "tests/end_to_end/long_run_fixture.h"

namespace vkreel::test {
namespace {

class Interrupted : public LongRunFixture {
 protected:
  // As a terminal does: the command and its program both get it.
  static ProcessResult pressControlC(Process& process) {
    ::kill(-process.pid(), SIGINT);
    return process.wait();
  }

  void expectFramesFrom(size_t first, const ProcessResult& run) const {
    EXPECT_EQ(run.status, 128 + SIGINT) << run;
    EXPECT_THAT(run.err, testing::HasSubstr("cut off"));
    const Strings presented = framesOf(run, first, presentedFrames(run).size() + 1 - first);
    Strings replayed = replayedFrames(trace_);
    ASSERT_GE(replayed.size(), presented.size());
    replayed.resize(presented.size());
    EXPECT_EQ(replayed, presented);
  }
};

TEST_F(Interrupted, CaptureKeepsEveryFrame) {
  Process game(launcher({}, "endless"));
  ASSERT_TRUE(game.waitForOutput("running")) << game.err();
  expectFramesFrom(1, pressControlC(game));
}

TEST_F(Interrupted, CaptureOfARangeKeepsEveryFrameSoFar) {
  Process game(launcher({"--frames", "2-100000"}, "endless"));
  ASSERT_TRUE(game.waitForOutput("running")) << game.err();
  expectFramesFrom(2, pressControlC(game));
}

TEST_F(Interrupted, CaptureBeforeItsRangeSaysHowManyFramesThereWere) {
  Process game(launcher({"--frames", "20"}, "stalling"));
  ASSERT_TRUE(game.waitForOutput("running")) << game.err();
  EXPECT_THAT(pressControlC(game).err, testing::HasSubstr("before frame 20 was captured, after 3 frames"));
}

class InterruptedTrim : public Interrupted {
 protected:
  void SetUp() override {
    run_ = runProcess(launcher({}, "eight"));
    ASSERT_EQ(run_.status, 0) << run_;
    std::filesystem::create_directory(output_.parent_path());
  }

  Strings trim(const std::string& frames) const {
    return {vkreelCommand(), "trim", trace_, "--frames", frames, "--device", "llvmpipe", "-o", output_};
  }

  // The output was frame 2, and was to become frame 5.
  void expectOldOrNew() const {
    ASSERT_TRUE(std::filesystem::exists(output_));
    for (const auto& file : std::filesystem::directory_iterator(output_.parent_path()))
      EXPECT_THAT(replayedFrames(file), testing::AnyOf(framesOf(run_, 2, 1), framesOf(run_, 5, 1))) << file;
    std::filesystem::remove_all(folder_ / "replayed");
  }

  ProcessResult run_;
  std::filesystem::path output_ = folder_ / "disk" / "cut.vkreel";
};

TEST_F(InterruptedTrim, LeavesTheOldOutputOrTheNew) {
  const auto started = std::chrono::steady_clock::now();
  ASSERT_EQ(runProcess(onLavapipe(trim("2"))).status, 0);
  const auto usual = std::chrono::steady_clock::now() - started;
  std::mt19937 random(1);
  for (int round = 0; round < 5; ++round) {
    Process command(onLavapipe(trim("5")));
    std::this_thread::sleep_for(usual * std::uniform_real_distribution(0.0, 1.0)(random));
    EXPECT_THAT(pressControlC(command).status, testing::AnyOf(0, 128 + SIGINT));
    expectOldOrNew();
  }
}

// The disk has room for the old output and half a new one.
TEST_F(InterruptedTrim, AFullDiskIsNamedAndLeavesTheOldOutput) {
  ASSERT_EQ(runProcess(onLavapipe(trim("2"))).status, 0);
  const std::string script = R"(disk=$1 room=$2; shift 2
    mv "$disk" "$disk.old" && mkdir "$disk" && mount -t tmpfs -o "size=$room" tmpfs "$disk" &&
    cp "$disk.old"/* "$disk" && { "$@"; echo "status $?"; diff -r "$disk.old" "$disk"; })";
  Strings argv = {"unshare",
                  "--map-root-user",
                  "--mount",
                  "sh",
                  "-c",
                  script,
                  "sh",
                  output_.parent_path(),
                  std::to_string(std::filesystem::file_size(output_) * 3 / 2)};
  std::ranges::copy(trim("5"), std::back_inserter(argv));
  const ProcessResult result = runProcess(onLavapipe(argv));
  EXPECT_EQ(result.status, 0) << result;
  EXPECT_EQ(result.out, "status 2\n");
  EXPECT_THAT(result.err, testing::HasSubstr("No space left on device"));
}

}  // namespace
}  // namespace vkreel::test
