// How the command reaches the software device.

#include "tests/replayer/command/command_fixture.h"
#include "tests/support/display_server.h"
#include "tests/support/paths.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {
namespace {

using SoftDevice = CommandTest;

// Leaves the loader to look for drivers, and makes lavapipe the only one that it finds.
constexpr std::string_view kUnpinned =
    "export VK_ADD_DRIVER_FILES=$VK_ICD_FILENAMES XDG_DATA_DIRS=$PWD XDG_CONFIG_DIRS=$PWD; unset VK_ICD_FILENAMES; ";

TEST_F(SoftDevice, RunHidesEveryOtherDriver) {
  const ProcessResult result = vkreel({"run", "--", "vkreel", "devices", "--json"});
  ASSERT_EQ(result.status, 0) << result;
  const Json devices = Json::parse(result.out)["devices"];
  ASSERT_EQ(devices.size(), 1);
  EXPECT_THAT(devices[0]["name"].get<std::string>(), HasSubstr("vkreel"));
}

TEST_F(SoftDevice, RunEndsAsItsProgramDoes) {
  EXPECT_EQ(vkreel({"run", "--", "sh", "-c", "exit 7", "--help"}).status, 7);
  EXPECT_TRUE(failsSaying(vkreel({"run"}), "run needs a program"));
  EXPECT_TRUE(failsSaying(vkreel({"run", "vkcube"}), "vkreel run -- vkcube"));
  EXPECT_TRUE(failsSaying(vkreel({"run", "--", "no-such-program"}), "no-such-program"));
}

TEST_F(SoftDevice, IsTheDefaultWhereThereIsNoGpuUnlessTheDriversAreNamed) {
  ASSERT_EQ(captureCube(2, {"-o", "t"}).status, 0);
  const auto deviceOf = [&](std::string_view setting, const std::string& options) {
    const ProcessResult result = shell(std::string(setting) + "vkreel replay t --json " + options);
    EXPECT_EQ(result.status, 0) << result;
    return Json::parse(result.out)["device"].get<std::string>();
  };
  EXPECT_THAT(deviceOf(kUnpinned, ""), HasSubstr("vkreel"));
  EXPECT_THAT(deviceOf(kUnpinned, "--device gpu"), HasSubstr("llvmpipe"));
  EXPECT_THAT(deviceOf("", ""), HasSubstr("llvmpipe"));
  EXPECT_THAT(deviceOf("", "--device soft"), HasSubstr("vkreel"));
}

TEST_F(SoftDevice, DrawsWhatLavapipeDrewAndTheSameAtEveryWidthAndThreadCount) {
  ASSERT_EQ(captureCube(3, {"-o", "t", "--screenshots", "shown"}).status, 0);
  ASSERT_EQ(vkreel({"replay", "t", "--device", "soft", "--screenshots", "soft"}).status, 0);
  EXPECT_GT(psnr(readPng(folder_ / "shown/frame-000003.png"), readPng(folder_ / "soft/frame-000003.png")), 38);
  for (const auto& [threads, lanes] : {std::pair("1", "4"), std::pair("2", "8"), std::pair("8", "16")}) {
    environment_["VKREEL_SOFT_THREADS"] = threads;
    environment_["VKREEL_SOFT_LANES"] = lanes;
    ASSERT_EQ(vkreel({"replay", "t", "--device", "soft", "--screenshots", lanes}).status, 0);
    EXPECT_EQ(compareScreenshots(folder_ / "soft", folder_ / lanes), "") << lanes << " lanes";
  }
}

TEST_F(SoftDevice, ACaptureOnItReplaysToTheSameBits) {
  const DisplayServer display(DisplayServer::Kind::kXvfb);
  for (const auto& [name, value] : display.environment()) environment_[name] = value;
  const ProcessResult result = shell(
      "vkreel run -- vkreel capture -o t --screenshots shown -- vkcube --c 3 &&"
      "vkreel replay t --device soft --screenshots replayed");
  ASSERT_EQ(result.status, 0) << result;
  EXPECT_FALSE(readPng(folder_ / "shown/frame-000003.png").isBlank());
  EXPECT_EQ(compareScreenshots(folder_ / "shown", folder_ / "replayed"), "");
}

}  // namespace
}  // namespace vkreel::test
