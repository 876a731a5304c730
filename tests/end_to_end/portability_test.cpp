// Capturing on one device and replaying, with no flags, on another. The software device's profiles play the others.
#include "tests/end_to_end/capture_fixture.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;
using testing::Not;

Environment on(Driver driver) { return {{"VK_ICD_FILENAMES", driverManifest(driver)}}; }

const char* const kWithoutExtras =
    "lacks=VK_EXT_transform_feedback,lacks=transformFeedback,lacks=geometryStreams,lacks=VK_EXT_mesh_shader,"
    "lacks=VK_EXT_robustness2,lacks=geometryShader,lacks=logicOp,lacks=wideLines,lacks=shaderFloat64,"
    "lacks=bufferDeviceAddress,lacks=drawIndirectCount";

class AnotherDevice : public CaptureFixture {
 protected:
  ProcessResult capture(const std::string& scenario, const Environment& device) {
    ProcessResult run = captureScenario(scenario, device);
    frames_ = presentedFrames(run);
    EXPECT_THAT(frames_, Not(IsEmpty()));
    return run;
  }

  // Expects the frames that the program's CPU computed, and gives the warnings.
  Strings replayOn(Environment device, bool validates = false) {
    const std::filesystem::path shots = folder_ / std::to_string(++replays_);
    Strings options = {"--screenshots", shots};
    if (validates) options.emplace_back("--validate");
    device["VK_LAYER_PATH"] = validationLayerFolder();
    const ProcessResult run = replay(trace_, options, device);
    EXPECT_EQ(run.status, 0) << run;
    EXPECT_EQ(screenshotFrames(shots), frames_) << run;
    return run.status <= 1 ? Json::parse(run.out).at("warnings").get<Strings>() : Strings();
  }

  void expectQuietAndValidOn(const Environment& device) { EXPECT_THAT(replayOn(device, true), IsEmpty()); }

  // Before any frame, and in the words of `info`.
  void expectRefusal(const Environment& device, const std::string& name) {
    const ProcessResult run = replay(trace_, {"--screenshots", folder_ / "refused"}, device);
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, AllOf(HasSubstr("the trace uses what"), HasSubstr(name)));
    EXPECT_THAT(screenshotFrames(folder_ / "refused"), IsEmpty());
    const Json verdict = info(device).at("replayDevices").at(0);
    EXPECT_EQ(verdict.at("canReplay"), false);
    EXPECT_THAT(verdict.at("reasons").get<Strings>(), Contains(HasSubstr(name)));
  }

  Json info(const Environment& device) const { return Json::parse(runVkreel({"info", trace_, "--json"}, device).out); }

  // Proves that a profile bites.
  static void expectFailureAlone(const std::string& scenario, const std::string& profile) {
    EXPECT_EQ(runProcess(onLavapipe(scenarioArgv(scenario), soft(profile))).status, 1);
  }

  Strings frames_;
  int replays_ = 0;
};

TEST_F(AnotherDevice, D1OtherMemoryTypesSizesAndAlignments) {
  capture("portable.d1_packed", soft());
  expectQuietAndValidOn(soft("discrete-memory"));
  expectQuietAndValidOn(soft("image-padding=1024"));
  expectQuietAndValidOn(soft("discrete-memory,alignment=4096,image-padding=4096,allocations=32"));
  EXPECT_THAT(replayOn(on(Driver::kSwiftShader)), IsEmpty());
  expectFailureAlone("portable.d1_packed", "discrete-memory");
}

TEST_F(AnotherDevice, D2AliasesStayOnOneRange) {
  capture("portable.d2_aliased", soft());
  expectQuietAndValidOn(soft("discrete-memory,alignment=4096,image-padding=4096"));
  EXPECT_THAT(replayOn(on(Driver::kLavapipe25)), IsEmpty());
}

TEST_F(AnotherDevice, D2AliasesThatCannotBothBeAlignedMeetBetweenSubmits) {
  capture("portable.d2_shifted", soft());
  EXPECT_THAT(replayOn(soft("alignment=256")), ElementsAre(HasSubstr("only in a later submit")));
}

TEST_F(AnotherDevice, D3OtherRowPitch) {
  capture("portable.d3_linear", soft("row-alignment=512"));
  EXPECT_EQ(callsOf(traceDump(trace_), "vkGetImageSubresourceLayout").at(0)["args"]["pLayout"]["rowPitch"], 512);
  expectQuietAndValidOn(soft());
  expectQuietAndValidOn(soft("row-alignment=2048"));
  EXPECT_THAT(replayOn(on(Driver::kLavapipe25)), IsEmpty());
}

TEST_F(AnotherDevice, D4OneQueueForAProgramWithATransferFamily) {
  capture("portable.d4_transfer_family", soft("transfer-queue"));
  expectQuietAndValidOn(soft());
  expectQuietAndValidOn(soft("transfer-queue"));
  EXPECT_THAT(replayOn(on(Driver::kLavapipe25)), IsEmpty());
}

TEST_F(AnotherDevice, D5WhatWasEnabledAndNeverUsedIsDroppedQuietly) {
  capture("portable.d5_unused", soft());
  expectQuietAndValidOn(soft(kWithoutExtras));
  EXPECT_THAT(replayOn(on(Driver::kSwiftShader)), IsEmpty());
  expectFailureAlone("portable.d5_unused", kWithoutExtras);
  const Json report = info(soft(kWithoutExtras));
  EXPECT_EQ(report["replayDevices"][0]["canReplay"], true);
  EXPECT_EQ(report["uses"]["features"], Json::array({"dynamicRendering"}));
  EXPECT_EQ(report["uses"]["extensions"], Json::array({"VK_KHR_swapchain"}));
  EXPECT_EQ(report["uses"]["formats"], Json::array({"VK_FORMAT_B8G8R8A8_UNORM"}));
}

TEST_F(AnotherDevice, D5WhatTheTraceCannotShowIsSaid) {
  capture("portable.d5_robust", soft());
  EXPECT_THAT(replayOn(soft(kWithoutExtras)),
              ElementsAre(HasSubstr("lacks robustImageAccess2; the trace does not show")));
  EXPECT_THAT(runVkreel({"info", trace_}, soft(kWithoutExtras)).out,
              HasSubstr("yes, unless the program relies on robustImageAccess2\n"));
}

TEST_F(AnotherDevice, D5WhatIsReallyUsedIsRefusedByName) {
  capture("features.generated_meshes_with_pointers", on(Driver::kLavapipe25));
  expectRefusal(soft("lacks=meshShader"), "lacks meshShader");
  expectRefusal(soft("lacks=bufferDeviceAddress"), "lacks bufferDeviceAddress");
  expectRefusal(on(Driver::kSwiftShader), "VK_EXT_device_generated_commands");
  EXPECT_THAT(replayOn(soft("lacks=taskShader")), IsEmpty());
}

TEST_F(AnotherDevice, D6OtherNumberAndOrderOfSwapchainImages) {
  EXPECT_EQ(reportedCount(capture("portable.d6_swapchain", soft("swapchain-images=5"))), 5);
  const Strings inTurn = frames_;
  expectQuietAndValidOn(soft("acquire-newest"));
  EXPECT_EQ(reportedCount(capture("portable.d6_swapchain", soft("swapchain-images=5,acquire-newest"))), 5);
  EXPECT_NE(frames_, inTurn);
  expectQuietAndValidOn(soft());
}

TEST_F(AnotherDevice, D7TheSoftwareDeviceKeepsHiddenAddresses) {
  for (const Environment& device : {on(Driver::kLavapipe25), soft("opaque-addresses"), soft()}) {
    capture("portable.d7_hidden_table", device);
    expectQuietAndValidOn(soft());
    EXPECT_THAT(replayOn(soft("alignment=8192")), Not(Contains(HasSubstr("address"))));
  }
}

TEST_F(AnotherDevice, D7ADriverWithCaptureReplayGivesTheSameAddresses) {
  Environment validated = soft("opaque-addresses");
  validated.merge(validationLayerEnvironment());
  const ProcessResult run = capture("portable.d7_hidden_table", validated);
  EXPECT_THAT(run.out + run.err, Not(HasSubstr("Validation Error")));
  const Json created = callsOf(traceDump(trace_), "vkCreateDevice").at(0);
  EXPECT_THAT(created.dump(), Not(HasSubstr("CaptureReplay\":1")));
  expectQuietAndValidOn(soft("opaque-addresses"));
}

TEST_F(AnotherDevice, D7OtherDriversGetMovedAddressesAndAWarning) {
  capture("portable.d7_plain_table", soft("alignment=1"));
  for (const Environment& device : {on(Driver::kLavapipe25), soft("opaque-addresses")})
    EXPECT_THAT(replayOn(device),
                IsSupersetOf({HasSubstr("values in buffers"), HasSubstr("vkCmdPushConstants::pValues")}));
}

// The software device reads zeros where a pointer leads nowhere, so this replay is wrong and does not crash.
TEST_F(AnotherDevice, D7AddressesThatNoGuessFindsCauseAWarningToo) {
  capture("portable.d7_hidden_table", soft());
  EXPECT_THAT(replay(trace_, {}, soft("opaque-addresses")).err, HasSubstr("shaders follow device addresses"));
}

TEST_F(AnotherDevice, D7ACutHoldsTheAddressesOfTheCapture) {
  capture("features.generated_meshes_with_pointers", on(Driver::kLavapipe25));
  frames_.erase(frames_.begin());
  const std::filesystem::path whole = trace_;
  for (const std::string& device : {std::string("soft"), driverManifest(Driver::kLavapipe25).string()}) {
    trace_ = folder_ / (std::to_string(replays_) + ".vkreel");
    const ProcessResult cut = runVkreel({"trim", whole, "--frames", "2-3", "--device", device, "-o", trace_});
    ASSERT_EQ(cut.status, 0) << cut;
    EXPECT_THAT(replayOn(soft()), IsEmpty());
    replayOn(on(Driver::kLavapipe25));
  }
}

TEST_F(AnotherDevice, D8ColdPipelineCache) {
  capture("portable.d8_no_compiling", soft());
  expectQuietAndValidOn(soft("cold-cache"));
  expectFailureAlone("portable.d8_no_compiling", "cold-cache");
}

TEST_F(AnotherDevice, D8StrictDescriptorPools) {
  capture("portable.d8_small_pool", soft());
  EXPECT_THAT(replayOn(soft("strict-pools")), IsEmpty());
  EXPECT_THAT(replayOn(on(Driver::kSwiftShader)), IsEmpty());
  expectFailureAlone("portable.d8_small_pool", "strict-pools");
}

TEST_F(AnotherDevice, GeneratedMeshesWithPointersReplayAndAreAnalysed) {
  capture("features.generated_meshes_with_pointers", on(Driver::kLavapipe25));
  expectQuietAndValidOn(soft());
  const Json draws = Json::parse(runVkreel({"draws", trace_, "--frame", "3", "--json"}).out).at("draws");
  EXPECT_EQ(draws.size(), 6);
  // The second draw of the third frame has five cells.
  const Json draw = Json::parse(runVkreel({"draws", trace_, "--frame", "3", "--draw", "2", "--json"}).out);
  const Json& primitives = draw.at("draws").at(0).at("primitives");
  ASSERT_EQ(primitives.size(), 10);
  for (const Json& primitive : primitives) EXPECT_EQ(primitive.at("fate"), "drawn");
}

TEST_F(AnotherDevice, GeneratedCommandsGetTheMemoryThatThisDriverPreprocessesIn) {
  for (const char* scenario : {"features.generated_commands", "portable.preprocessed_apart"}) {
    capture(scenario, soft());
    const Json call = callsOf(traceDump(trace_), "vkCmdExecuteGeneratedCommandsEXT").at(0);
    EXPECT_EQ(call.at("args").at("pGeneratedCommandsInfo").at("preprocessSize"), 0);
    expectQuietAndValidOn(on(Driver::kLavapipe25));
  }
  capture("portable.preprocessed_apart", on(Driver::kLavapipe25));
  expectQuietAndValidOn(on(Driver::kLavapipe25));
  expectQuietAndValidOn(soft());
}

TEST_F(AnotherDevice, SparseResourcesNeedADeviceThatHasThem) {
  capture("sparse.buffer", on(Driver::kLavapipe25));
  expectRefusal(soft(), "lacks sparseBinding, sparseResidencyBuffer");
  capture("sparse.image", on(Driver::kLavapipe25));
  expectRefusal(on(Driver::kLavapipe22), "lacks sparseBinding, sparseResidencyImage2D");
}

TEST_F(AnotherDevice, RayTracingIsDumpedInFullAndRefused) {
  capture("unreplayable.ray_queries", on(Driver::kLavapipe25));
  const std::string build = callsOf(traceDump(trace_), "vkCmdBuildAccelerationStructuresKHR").at(0).dump();
  EXPECT_THAT(build, AllOf(HasSubstr("VK_GEOMETRY_TYPE_INSTANCES_KHR"), HasSubstr("\"primitiveOffset\":64")));
  EXPECT_THAT(replay(trace_).err,
              HasSubstr("(vkCmdBuildAccelerationStructuresKHR): it cannot be replayed: ray tracing"));
  EXPECT_THAT(traceInfo(trace_)["replayDevices"][0]["reasons"].get<Strings>(), Contains(HasSubstr("ray tracing")));
  expectRefusal(soft(), "VK_KHR_ray_query");
}

TEST_F(AnotherDevice, RayQueriesInACutAreRefusedWithoutTheirBuild) {
  const ProcessResult run =
      runVkreel({"capture", "--frames", "2", "-o", trace_, "--", VKREEL_SCENARIOS_PROGRAM, "unreplayable.ray_queries"});
  ASSERT_EQ(run.status, 0) << run;
  EXPECT_THAT(callsOf(traceDump(trace_), "vkCmdBuildAccelerationStructuresKHR"), IsEmpty());
  EXPECT_THAT(replay(trace_).err, HasSubstr("it cannot be replayed: ray queries"));
  EXPECT_THAT(traceInfo(trace_)["replayDevices"][0]["reasons"].get<Strings>(), Contains(HasSubstr("ray queries")));
}

TEST_F(AnotherDevice, DescriptorBuffersAreDumpedInFullAndRefused) {
  capture("unreplayable.descriptor_buffer", on(Driver::kLavapipe25));
  const Json get = callsOf(traceDump(trace_), "vkGetDescriptorEXT").at(0).at("args");
  EXPECT_EQ(get["pDescriptorInfo"]["data"]["pStorageBuffer"]["range"], 16384) << get;
  EXPECT_TRUE(get.contains("pDescriptor")) << get;
  EXPECT_THAT(replay(trace_).err,
              HasSubstr("(vkCmdBindDescriptorBuffersEXT): it cannot be replayed: descriptor buffers"));
  expectRefusal(soft(), "VK_EXT_descriptor_buffer");
}

TEST_F(AnotherDevice, InfoNeedsNoDriver) {
  capture("portable.d8_no_compiling", soft());
  const Environment none = {{"VK_ICD_FILENAMES", folder_ / "none.json"}};
  EXPECT_THAT(info(none).at("replayDevices"), IsEmpty());
  EXPECT_THAT(runVkreel({"info", trace_}, none).out,
              AllOf(HasSubstr("dynamicRendering"), HasSubstr("no Vulkan device")));
}

TEST_F(AnotherDevice, AProfileThatMakesNoSenseIsNamed) {
  for (const char* setting : {"alignment=3", "lacks=warpDrive", "colour", "swapchain-images="}) {
    const ProcessResult run = runProcess(onLavapipe(scenarioArgv("portable.d1_packed"), soft(setting)));
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("VKREEL_SOFT_PROFILE holds '" + std::string(setting) + "'"));
  }
}

}  // namespace
}  // namespace vkreel::test
