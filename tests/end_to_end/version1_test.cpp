// The files in version1/ were written by vkreel 0.1.0, and every later build must take them. Never make them anew.
//
// whole.vkreel is the scenario surfaces.headless, and snapshot.vkreel is frame 5 of the long run's run.eight, both
// captured on lavapipe 25. Beside each are its baseline and what `dump --json` printed then.
#include <regex>

#include "tests/end_to_end/capture_fixture.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

struct Released {
  std::string name;
  uint64_t firstFrame;
  Strings checksums;  // of the frames, as the program's CPU computed them
};

std::filesystem::path releasedFile(const std::string& name) {
  return std::filesystem::path(VKREEL_VERSION1_DIR) / name;
}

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

class Version1 : public CaptureFixture, public testing::WithParamInterface<Released> {
 protected:
  static std::vector<Json> releasedDump() {
    std::vector<Json> entries;
    const ProcessResult listing = runProcess({{"zstd", "-dc", releasedFile(GetParam().name + ".jsonl.zst")}});
    for (const std::string& line : linesAfter(listing.out, "")) entries.push_back(Json::parse(line));
    EXPECT_GT(entries.size(), 100) << listing;
    return entries;
  }

  std::filesystem::path released_ = releasedFile(GetParam().name + ".vkreel");
};

TEST_P(Version1, OpensAndListsTheSameCalls) {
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
TEST_P(Version1, ReplaysTheSameCommandsAndPictures) {
  const std::filesystem::path shots = folder_ / "replayed";
  const ProcessResult run = replay(released_, {"--screenshots", shots}, captureLayerEnvironment(trace_));
  ASSERT_EQ(run.status, 0) << run;
  EXPECT_EQ(screenshotFrames(shots), GetParam().checksums);
  EXPECT_THAT(Json::parse(run.out).at("warnings").get<Strings>(), testing::IsEmpty());

  const Strings replayed = recordedCommands(traceDump(trace_));
  auto next = replayed.begin();
  for (const std::string& command : recordedCommands(releasedDump())) {
    // Barriers and copies name the layouts of a swapchain's images, which a replay chooses for itself.
    if (command.find("PRESENT_SRC") != std::string::npos) continue;
    next = std::find(next, replayed.end(), command);
    ASSERT_NE(next++, replayed.end()) << command;
  }
}

INSTANTIATE_TEST_SUITE_P(Traces, Version1,
                         testing::Values(Released{"whole",
                                                  1,
                                                  {"12171498994452150829", "6039078619659182853", "2794370642050827389",
                                                   "14331612613360655973", "3162174996393875125", "4976013175478278461",
                                                   "3970805309601171901", "11813124577221303253"}},
                                         Released{"snapshot", 5, {"13948056271333695816"}}),
                         [](const auto& info) { return info.param.name; });

TEST(Version1Baselines, Pass) {
  const ProcessResult run = runVkreel({"test", releasedFile(""), "--json"});
  ASSERT_EQ(run.status, 0) << run;
  EXPECT_EQ(Json::parse(run.out).at("passed"), 2);
}

}  // namespace
}  // namespace vkreel::test
