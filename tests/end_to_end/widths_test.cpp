// 32-bit programs on a 32-bit lavapipe, captured by the 64-bit command and replayed by it.
#include "tests/end_to_end/capture_fixture.h"
#include "tests/support/paths.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

constexpr const char* kProgram32 = "tests/programs/vkreel_scenarios32";

// Some kernels run no 32-bit programs. There the emulator does, slowly.
bool isEmulated() {
  try {
    return runProcess({{builtFile(kProgram32)}}).status != 0;
  } catch (const std::exception&) {
    return true;
  }
}

Strings argv32(const std::string& scenario) {
  if (isEmulated()) return {"qemu-i386", builtFile(kProgram32), scenario};
  return {builtFile(kProgram32), scenario};
}

// Each loader passes over the driver of the other width.
Environment bothDrivers() {
  Environment environment = {{"VK_ICD_FILENAMES", driverManifest(Driver::kLavapipe25).string() + ":" +
                                                      driverManifest(Driver::kLavapipe25In32Bits).string()}};
  // The emulator gives a 32-bit loader ext4's 64-bit positions, so that every folder looks empty to it.
  if (isEmulated()) {
    std::string& manifests = environment["VK_ADD_LAYER_PATH"].emplace();
    manifests = builtFile("tests/programs/quirks_layer/quirks_layer32.json");
    for (const auto& manifest : std::filesystem::directory_iterator(captureLayerFolder()))
      manifests += ":" + manifest.path().string();
  }
  return environment;
}

class Widths : public CaptureFixture {
 protected:
  ProcessResult capture(const Strings& argv, const Environment& environment = bothDrivers()) const {
    ProcessResult run = runProcess(captureCommand(argv, environment));
    EXPECT_EQ(run.status, 0) << run;
    return run;
  }

  void expectBothCaptured(const Strings& launcher, const Strings& game) const {
    Environment environment = bothDrivers();
    std::string& commandLine = environment["VKREEL_TEST_GAME"].emplace();
    for (const std::string& word : game) commandLine += " '" + word + "'";
    const Strings frames = presentedFrames(capture(launcher, environment));
    ASSERT_EQ(frames.size(), 4);
    ASSERT_THAT(traceNames(), testing::ElementsAre("run-2.vkreel", "run.vkreel"));
    EXPECT_EQ(replayedFrames(trace_), Strings{frames[0]});
    EXPECT_EQ(replayedFrames(folder_ / "run-2.vkreel"), Strings(frames.begin() + 1, frames.end()));
  }
};

class ProgramOf32Bits : public Widths, public testing::WithParamInterface<std::string> {};

TEST_P(ProgramOf32Bits, ReplaysToWhatItPresented) {
  const Strings frames = presentedFrames(capture(argv32(GetParam())));
  ASSERT_FALSE(frames.empty());
  EXPECT_EQ(screenshotFrames(captureShots_), frames);
  EXPECT_EQ(replayedFrames(trace_), frames);
}

// Between them they have size_t members, descriptors of other sizes, host pointers, and writes by both sides.
INSTANTIATE_TEST_SUITE_P(Scenarios, ProgramOf32Bits,
                         testing::Values("parameters.p4_templates", "memory.m11_imported_host_memory_writable",
                                         "memory.m7_device_writes_writable"),
                         scenarioTestName);

TEST_F(Widths, A32BitLauncherStartsA64BitGame) {
  expectBothCaptured(argv32("widths.launches_game"), scenarioArgv("processes.first_child"));
}

TEST_F(Widths, A64BitLauncherStartsA32BitGame) {
  expectBothCaptured(scenarioArgv("widths.launches_game"), argv32("processes.first_child"));
}

TEST_F(Widths, The32BitLayerTakesASnapshot) {
  Strings arguments = {"capture", "-o", trace_, "--frames", "3-4", "--"};
  std::ranges::copy(argv32("midrun.s5_recorded_once"), std::back_inserter(arguments));
  const ProcessResult run = runVkreel(arguments, bothDrivers());
  const Strings frames = presentedFrames(run);
  ASSERT_EQ(frames.size(), 4) << run;
  EXPECT_EQ(replayedFrames(trace_), Strings(frames.begin() + 2, frames.end()));
}

// The program checks that the arguments arrive.
TEST_F(Widths, AnUnknownCommandPassesThroughAndIsNamed) {
  capture(argv32("parameters.p5_unknown_extension"));
  EXPECT_THAT(traceInfo(trace_).at("warnings").get<Strings>(), Contains(HasSubstr("vkWeighArgumentsVKREEL")));
}

TEST_F(Widths, ANameFindsItsObjectThoughTheCastCopiedASign) {
  capture(argv32("widths.names_with_sign"));
  const std::vector<Json> dump = traceDump(trace_);
  EXPECT_EQ(callsOf(dump, "vkSetDebugUtilsObjectNameEXT").at(0).at("args").at("pNameInfo").at("objectHandle"),
            callsOf(dump, "vkGetDeviceQueue").at(0).at("args").at("pQueue"));
}

TEST_F(Widths, AFullAddressSpaceFailsTheMappingAndIsNamed) {
  const ProcessResult run = capture(argv32("widths.maps_much"));
  EXPECT_THAT(reportedCount(run), testing::AllOf(testing::Gt(0), testing::Lt(12)));
  EXPECT_THAT(run.err, HasSubstr("address space"));
  EXPECT_EQ(replayedFrames(trace_), presentedFrames(run));
}

TEST_F(Widths, The32BitLayerUsesNoFunctionWith32BitOffsets) {
  const ProcessResult imports = runProcess({{"nm", "--dynamic", "--undefined-only", "--format=just-symbols",
                                             builtFile("lib32/libVkLayer_vkreel_capture.so")}});
  EXPECT_THAT(imports.out, HasSubstr("\npwrite64@"));
  EXPECT_THAT(imports.out, testing::Not(testing::ContainsRegex("\n(pwrite|pread|ftruncate|lseek|fstat|fallocate)@")));
}

}  // namespace
}  // namespace vkreel::test
