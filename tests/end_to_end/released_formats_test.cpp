// The files in version1/ and version2/ were written by released builds, and every later one must take them. Never make
// them anew. Beside each trace is what `dump --json` printed then.
//
// whole.vkreel is the scenario surfaces.headless, and snapshot.vkreel is frame 5 of the long run's run.eight, both on
// lavapipe 25. They have baselines too. stages.vkreel is the showcase of that name on the software device, and has a
// blob with a filter.
#include <regex>

#include "tests/end_to_end/capture_fixture.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

struct Released {
  std::string folder;
  std::string name;
  uint64_t firstFrame;
  Strings checksums;  // of the frames that the program presented
  std::string device = "gpu";
};

const std::filesystem::path kReleasedFolders = VKREEL_RELEASED_DIR;

// The vkCmd* calls with their arguments, but without the handles, which each run has its own of.
Strings recordedCommands(const std::vector<Json>& dump) {
  const std::regex handle("\"0x[0-9a-f]+\"");
  Strings commands;
  for (const Json& entry : dump) {
    const std::string name = entry.value("command", "");
    if (name.starts_with("vkCmd")) commands.push_back(name + std::regex_replace(entry.at("args").dump(), handle, "*"));
  }
  return commands;
}

class ReleasedFormat : public CaptureFixture, public testing::WithParamInterface<Released> {
 protected:
  static std::filesystem::path releasedFile(const std::string& extension) {
    return kReleasedFolders / GetParam().folder / (GetParam().name + extension);
  }

  static std::vector<Json> releasedDump() {
    std::vector<Json> entries;
    const ProcessResult listing = runProcess({{"zstd", "-dc", releasedFile(".jsonl.zst")}});
    for (const std::string& line : linesAfter(listing.out, "")) entries.push_back(Json::parse(line));
    EXPECT_GT(entries.size(), 100) << listing;
    return entries;
  }

  std::filesystem::path released_ = releasedFile(".vkreel");
};

TEST_P(ReleasedFormat, OpensAndListsTheSameCalls) {
  const Json info = traceInfo(released_);
  EXPECT_EQ(info.at("frames"), GetParam().checksums.size());
  EXPECT_EQ(info.at("firstFrame"), GetParam().firstFrame);
  EXPECT_EQ(info.at("truncated"), false);

  const std::vector<Json> then = releasedDump();
  const std::vector<Json> now = traceDump(released_);
  ASSERT_EQ(now.size(), then.size());
  for (size_t line = 0; line < then.size(); ++line) {
    // A later build may print more keys.
    for (const auto& [key, value] : then[line].items()) ASSERT_EQ(now[line].at(key), value) << "line " << line + 1;
  }
}

// The layer shows what reaches the driver. The replayer's own commands, which restore a snapshot, come in between.
TEST_P(ReleasedFormat, ReplaysTheSameCommandsAndPictures) {
  const std::filesystem::path shots = folder_ / "replayed";
  const ProcessResult run =
      replay(released_, {"--screenshots", shots, "--device", GetParam().device}, captureLayerEnvironment(trace_));
  ASSERT_EQ(run.status, 0) << run;
  EXPECT_EQ(screenshotFrames(shots), GetParam().checksums);
  // The one warning allowed is about the machine, not the trace.
  EXPECT_THAT(Json::parse(run.out).at("warnings").get<Strings>(),
              testing::Each(testing::StartsWith("there is no GPU")));

  const Strings replayed = recordedCommands(traceDump(trace_));
  auto next = replayed.begin();
  for (const std::string& command : recordedCommands(releasedDump())) {
    // Barriers and copies name the layouts of a swapchain's images, which a replay chooses for itself.
    if (command.find("PRESENT_SRC") != std::string::npos) continue;
    next = std::find(next, replayed.end(), command);
    ASSERT_NE(next++, replayed.end()) << command;
  }
}

INSTANTIATE_TEST_SUITE_P(Traces, ReleasedFormat,
                         testing::Values(Released{"version1",
                                                  "whole",
                                                  1,
                                                  {"12171498994452150829", "6039078619659182853", "2794370642050827389",
                                                   "14331612613360655973", "3162174996393875125", "4976013175478278461",
                                                   "3970805309601171901", "11813124577221303253"}},
                                         Released{"version1", "snapshot", 5, {"13948056271333695816"}},
                                         Released{"version2",
                                                  "stages",
                                                  1,
                                                  {"49255130085166667", "6890804339164386869", "6956195614090018095",
                                                   "15533104036396518261"},
                                                  "soft"}),
                         [](const auto& info) { return info.param.name; });

TEST(ReleasedBaselines, Pass) {
  const ProcessResult run = runVkreel({"test", kReleasedFolders / "version1", "--json"});
  ASSERT_EQ(run.status, 0) << run;
  EXPECT_EQ(Json::parse(run.out).at("passed"), 2);
}

}  // namespace
}  // namespace vkreel::test
