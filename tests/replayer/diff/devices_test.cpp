// One trace on two drivers. They really differ where a shader shows the size of their subgroups: 4 against 8 or more.
#include "replayer/diff/texel_layout.h"
#include "tests/replayer/diff/diff_fixture.h"

namespace vkreel::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

class DeviceDiff : public Diff {
 protected:
  // The layer would print on stdout, ahead of the JSON, if a probe's commands broke a rule.
  Json onTwoDrivers(const Words& changes) const {
    capture("t", changes);
    return diff({"t", "--device-b", driverManifest(Driver::kLavapipe25)},
                {{"VK_LAYER_PATH", validationLayerFolder()}, {"VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"}});
  }
};

TEST_F(DeviceDiff, DriversThatAgreeWithinTheToleranceAreTheSame) {
  const Json report = onTwoDrivers({});
  EXPECT_EQ(report["same"], true) << report;
  EXPECT_THAT(Words(report["devices"]), ElementsAre(HasSubstr("vkreel"), HasSubstr("Mesa 25")));
}

TEST_F(DeviceDiff, BisectsToADrawInASecondaryCommandBuffer) {
  const Json report = onTwoDrivers({"driver-draw"});
  EXPECT_EQ(report["first"]["frame"], 3);
  EXPECT_EQ(report["first"]["draw"], 6) << report;
  EXPECT_THAT(causesOf(report), Contains(HasSubstr("400 pixels")));
  EXPECT_THAT(causesOf(report), Contains(HasSubstr("against the software device is inf dB in A")));
}

TEST_F(DeviceDiff, FindsADrawIntoAnOffscreenDepthTarget) {
  const Json report = onTwoDrivers({"driver-depth"});
  EXPECT_EQ(report["first"]["draw"], 1) << report;
  EXPECT_THAT(causesOf(report), Contains(HasSubstr("(10, 70) is 0.25 in A")));
}

TEST_F(DeviceDiff, FindsADispatchWhoseResultIsNeverSeen) {
  const Json report = onTwoDrivers({"driver-dispatch"});
  EXPECT_EQ(report["first"]["command"], "vkCmdDispatch") << report;
  EXPECT_THAT(causesOf(report), Contains(HasSubstr("the word at byte 36 is 4 in A")));
  EXPECT_EQ(report["seen"]["failure"], nullptr);
}

TEST_F(DeviceDiff, TwoTracesOnAnotherDriverAreExplainedOnTheSoftwareDevice) {
  capture("a");
  capture("b", {"blend"});
  const Json report = diff({"a", "b", "--device", driverManifest(Driver::kLavapipe25)});
  EXPECT_EQ(report["first"]["draw"], 4) << report;
  EXPECT_THAT(report["tolerance"].get<std::string>(), HasSubstr("by more than 4"));
}

// The values follow from the specification's "Fixed-Point Data Conversions" and "Floating-Point Computation".
TEST(TexelLayout, FollowsFromTheFormatsName) {
  const auto decode = [](VkFormat format, uint64_t bits) {
    return diff::TexelLayout(format).decode(1, 1, std::bit_cast<std::array<uint8_t, 8>>(bits), 4).values;
  };
  EXPECT_THAT(decode(VK_FORMAT_B8G8R8A8_SRGB, 0x00ff3300), ElementsAre(1, 0.2F, 0, 0));
  EXPECT_THAT(decode(VK_FORMAT_A2B10G10R10_UINT_PACK32, 3U << 30 | 5 << 20 | 6 << 10 | 7), ElementsAre(7, 6, 5, 3));
  EXPECT_THAT(decode(VK_FORMAT_R5G6B5_UNORM_PACK16, 0xf800), ElementsAre(1, 0, 0));
  EXPECT_THAT(decode(VK_FORMAT_R8G8_SNORM, 0x7f80), ElementsAre(-1, 1));
  EXPECT_THAT(decode(VK_FORMAT_R16G16_SINT, 0x0002fffd), ElementsAre(-3, 2));
  EXPECT_THAT(decode(VK_FORMAT_R16G16B16A16_SFLOAT, 0x7c000001c1003c00), ElementsAre(1, -2.5, 0x1p-24, INFINITY));
  EXPECT_THAT(decode(VK_FORMAT_B10G11R11_UFLOAT_PACK32, 16U << 27 | 14 << 17 | 15 << 6 | 32), ElementsAre(1.5, 0.5, 2));
  EXPECT_THAT(decode(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, 16U << 27 | 64 << 18 | 128 << 9 | 256),
              ElementsAre(1, 0.5, 0.25));
  EXPECT_THAT(decode(VK_FORMAT_X8_D24_UNORM_PACK32, 0x12ffffff), ElementsAre(1));
  EXPECT_THROW(decode(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 0), std::runtime_error);
}

}  // namespace
}  // namespace vkreel::test
