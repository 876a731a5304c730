// A layer that cannot write says so once and lets the program play on.
#include "tests/end_to_end/capture_fixture.h"

namespace vkreel::test {
namespace {

// The scenario writes twice this much.
constexpr char kRoomBytes[] = "67108864";
constexpr size_t kFrames = 128;

class FullDisk : public CaptureFixture {
 protected:
  // Runs the scenario through `wrapper`, and expects it to play to its end with one complaint from the layer.
  static Strings playOn(Strings wrapper, const std::filesystem::path& trace) {
    for (const std::string& argument : scenarioArgv("processes.x6_streams_noise")) wrapper.push_back(argument);
    const ProcessResult run = runProcess(onLavapipe(wrapper, captureLayerEnvironment(trace)));
    EXPECT_EQ(run.status, 0) << run;
    EXPECT_THAT(linesAfter(run.err, "vkreel: "), testing::Contains(testing::HasSubstr("cannot write")).Times(1));
    Strings frames = presentedFrames(run);
    EXPECT_EQ(frames.size(), kFrames);
    return frames;
  }

  void expectValidBeginning(Strings presented) const {
    const Json info = traceInfo(trace_);
    EXPECT_EQ(info.at("truncated"), true);
    const auto frames = info.at("frames").get<size_t>();
    ASSERT_THAT(frames, testing::AllOf(testing::Gt(0), testing::Lt(kFrames)));
    presented.resize(frames);
    EXPECT_EQ(replayedFrames(trace_), presented);
  }
};

// The mount lives only in a namespace of its own, so the trace is copied out before that ends.
TEST_F(FullDisk, X6FileSystemFillsUp) {
  const std::filesystem::path disk = folder_ / "disk";
  std::filesystem::create_directory(disk);
  const std::string script = R"(disk=$1 room=$2; shift 2
    mount -t tmpfs -o "size=$room" tmpfs "$disk" && "$@" && cp "$disk"/* "$disk/..")";
  expectValidBeginning(playOn({"unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh", disk, kRoomBytes},
                              disk / trace_.filename()));
}

// Going past the limit raises SIGXFSZ, which would end the program.
TEST_F(FullDisk, X6FileSizeLimitIsReached) {
  expectValidBeginning(playOn({"prlimit", std::string("--fsize=") + kRoomBytes}, trace_));
}

TEST_F(FullDisk, X6FolderIsMissing) {
  playOn({}, folder_ / "missing" / "run.vkreel");
  EXPECT_TRUE(std::filesystem::is_empty(folder_.path()));
}

}  // namespace
}  // namespace vkreel::test
