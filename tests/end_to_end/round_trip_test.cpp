// Every scenario that presents and ends normally: alone, under capture and replayed. A new scenario in one of these
// groups is tested without a change here.
#include <set>

#include "tests/end_to_end/capture_fixture.h"
#include "tests/support/display_server.h"

namespace vkreel::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

class RoundTrip : public CaptureFixture, public testing::WithParamInterface<std::string> {};

TEST_P(RoundTrip, ShowsTheSameFrames) { expectRoundTrip(scenarioArgv(GetParam())); }

INSTANTIATE_TEST_SUITE_P(Scenarios, RoundTrip,
                         testing::ValuesIn(scenariosIn({"parameters", "threads", "devices", "features", "drivers",
                                                        "sparse"})),
                         scenarioTestName);

class Unreplayable : public CaptureFixture, public testing::WithParamInterface<std::string> {};

TEST_P(Unreplayable, RunsAsItDoesAloneAndIsRefusedByName) {
  const ProcessResult alone = runProcess(onLavapipe(scenarioArgv(GetParam())));
  ASSERT_EQ(alone.status, 0) << alone;
  EXPECT_EQ(captureScenario(GetParam()).out, alone.out);
  const ProcessResult replayed = replay(trace_);
  EXPECT_EQ(replayed.status, 2);
  EXPECT_THAT(replayed.err, testing::ContainsRegex("\\(vk[A-Za-z]+\\): it cannot be replayed|: it lacks VK_"));
}

INSTANTIATE_TEST_SUITE_P(Scenarios, Unreplayable, testing::ValuesIn(scenariosIn({"unreplayable"})), scenarioTestName);

class Surface : public CaptureFixture {
 protected:
  void expectRoundTripOn(DisplayServer::Kind kind, const std::string& scenario) {
    const DisplayServer server(kind);
    expectRoundTrip(scenarioArgv(scenario), server.environment());
  }
};

TEST_F(Surface, Headless) { expectRoundTrip(scenarioArgv("surfaces.headless")); }
TEST_F(Surface, Xcb) { expectRoundTripOn(DisplayServer::Kind::kXvfb, "surfaces.xcb"); }
TEST_F(Surface, Xlib) { expectRoundTripOn(DisplayServer::Kind::kXvfb, "surfaces.xlib"); }
TEST_F(Surface, Wayland) { expectRoundTripOn(DisplayServer::Kind::kWeston, "surfaces.wayland"); }

// What pixels cannot show about those scenarios.
class TraceContent : public CaptureFixture {
 protected:
  Strings warnings() const { return traceInfo(trace_).at("warnings"); }
};

TEST_F(TraceContent, PlainProgramCausesNoWarning) {
  captureScenario("surfaces.headless");
  EXPECT_THAT(warnings(), IsEmpty());
  EXPECT_THAT(Json::parse(replay(trace_).out).at("warnings").get<Strings>(), IsEmpty());
}

TEST_F(TraceContent, P5UnknownStructureIsNamedInAWarning) {
  captureScenario("parameters.p5_unknown_structure");
  EXPECT_THAT(warnings(), Contains(HasSubstr("1000999000")));
}

TEST_F(TraceContent, P5UnknownExtensionIsNamedInAWarning) {
  captureScenario("parameters.p5_unknown_extension");
  EXPECT_THAT(warnings(), Contains(HasSubstr("VKREEL")));  // the end of the function's name, or part of the extension's
}

TEST_F(TraceContent, ExtensionsThatBypassTheTraceAreHiddenAndNamedIfEnabled) {
  EXPECT_EQ(reportedCount(runProcess(onLavapipe(scenarioArgv("limits.opaque_extensions")))), 6);
  EXPECT_EQ(reportedCount(captureScenario("limits.opaque_extensions")), 0);
  EXPECT_THAT(warnings(), Contains(HasSubstr("VK_EXT_shader_module_identifier")));
}

TEST_F(TraceContent, P6NamesSurviveAsValidJson) {
  const ProcessResult run = captureScenario("parameters.p6_object_names");
  const std::vector<Json> calls = callsOf(traceDump(trace_), "vkSetDebugUtilsObjectNameEXT");
  ASSERT_EQ(calls.size(), reportedCount(run));
  EXPECT_THAT(calls[0].at("args").dump(), HasSubstr(R"(say \"hi\" \\ <b>&amp;</b> %s%n {}\n\u0001 caf)"
                                                    "\xc3\xa9"));
  EXPECT_EQ(runVkreel({"dump", trace_}).status, 0);
}

// The scenario only asks for the hazard. These two prove that it took place under capture.
TEST_F(TraceContent, P7ImageHandlesReallyRepeat) {
  EXPECT_EQ(reportedCount(captureScenario("parameters.p7_same_swapchain_images")), 3);
  const std::vector<Json> dump = traceDump(trace_);
  std::set<std::string> images;
  for (const Json& call : callsOf(dump, "vkCmdCopyBufferToImage")) images.insert(call.at("args").at("dstImage").dump());
  EXPECT_THAT(images.size(), testing::AllOf(testing::Gt(0), testing::Le(3))) << "three frames on each swapchain";
}

TEST_F(TraceContent, T1HandlesReallyPassBetweenThreads) {
  // AddressSanitizer would hold freed addresses back.
  const char* options = std::getenv("ASAN_OPTIONS");
  const Environment reusing = {{"ASAN_OPTIONS", std::string(options ? options : "") +
                                                    ":quarantine_size_mb=0:thread_local_quarantine_size_kb=0"}};
  EXPECT_GT(reportedCount(captureScenario("threads.t1_reused_handles", reusing)), 0);
  std::set<uint32_t> threads;
  for (const Json& call : callsOf(traceDump(trace_), "vkCreateEvent"))
    threads.insert(call.at("thread").get<uint32_t>());
  EXPECT_EQ(threads.size(), 4);
}

TEST_F(TraceContent, LongCommandBufferIsComplete) {
  captureScenario("parameters.long_command_buffer");
  EXPECT_GT(traceInfo(trace_).at("calls").get<size_t>(), 200'000);
}

TEST_F(TraceContent, X3BothDevicesAreInOneTrace) {
  captureScenario("devices.x3_two_devices");
  EXPECT_EQ(callsOf(traceDump(trace_), "vkCreateDevice").size(), 2);
  EXPECT_THAT(traceInfo(trace_).at("devices").at(0).at("name").get<std::string>(), HasSubstr("llvmpipe"));
}

TEST_F(TraceContent, ReplayWarnsOfAddressesInsideBuffers) {
  captureScenario("limits.addresses_in_buffer");
  const ProcessResult replayed = runVkreel({"replay", trace_});
  EXPECT_FALSE(replayed.timedOut);
  EXPECT_THAT(replayed.err, HasSubstr("device address"));
}

}  // namespace
}  // namespace vkreel::test
