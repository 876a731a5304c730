// The suites of draw commands and topologies, run again under capture. Their replay must show the same bits.
#include <gtest/gtest.h>

#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {
namespace {

using Captured = testing::TestWithParam<const char*>;

TEST_P(Captured, ReplaysToTheSameBits) {
  const ScratchFolder folder;
  const auto vkreel = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), vkreelCommand());
    return runProcess({arguments, {{"VKREEL_SOFT_CACHE", "off"}}, folder.path()});
  };
  const std::string self = std::filesystem::read_symlink("/proc/self/exe");
  const ProcessResult capture = vkreel({"capture", "-o", "t", "--screenshots", "shown", "--", self,
                                        std::string("--gtest_filter=*") + GetParam() + ".*"});
  ASSERT_EQ(capture.status, 0) << capture;
  const ProcessResult replay = vkreel({"replay", "t", "--device", "soft", "--screenshots", "replayed"});
  ASSERT_EQ(replay.status, 0) << replay;
  EXPECT_EQ(compareScreenshots(folder / "shown", folder / "replayed"), "");
  for (const std::string& name : screenshotNames(folder / "shown"))
    EXPECT_FALSE(readPng(folder / "shown" / name).isBlank()) << name;
}

INSTANTIATE_TEST_SUITE_P(Each, Captured,
                         testing::Values("DrawCommands", "MeshDraws", "ClusterDraws", "GeneratedCommands",
                                         "Topologies"),
                         [](const auto& info) { return std::string(info.param); });

}  // namespace
}  // namespace vkreel::test
