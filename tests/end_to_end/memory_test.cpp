// The memory scenarios, under each way of tracking host writes.
#include "tests/end_to_end/capture_fixture.h"

namespace vkreel::test {
namespace {

constexpr size_t kMebibyte = 1 << 20;

using ScenarioAndMethod = std::tuple<std::string, std::string>;

class Tracked : public CaptureFixture, public testing::WithParamInterface<ScenarioAndMethod> {
 protected:
  static const std::string& scenario() { return std::get<0>(GetParam()); }
  static Environment tracking() { return {{"VKREEL_TRACKING", std::get<1>(GetParam())}}; }

  // Leaves out the zeros with which the layer itself fills a buffer.
  size_t bytesWrittenByHost() const {
    size_t bytes = 0;
    for (const Json& entry : traceDump(trace_)) {
      if (entry.value("event", "") == "memoryWrite" && !entry.value("zeros", false))
        bytes += entry.at("bytes").get<size_t>();
    }
    return bytes;
  }
};

auto underEachMethod(const Strings& scenarios) {
  return testing::Combine(testing::ValuesIn(scenarios), testing::Values<std::string>("kernel", "compare"));
}

auto bothUsagesOf(const std::string& name) {
  return underEachMethod({"memory." + name + "_read_only", "memory." + name + "_writable"});
}

std::string nameOf(const testing::TestParamInfo<ScenarioAndMethod>& info) {
  return testNameOf(std::get<0>(info.param)) + "_" + std::get<1>(info.param);
}

class MemoryRoundTrip : public Tracked {};

TEST_P(MemoryRoundTrip, ShowsTheSameFrames) { expectRoundTrip(scenarioArgv(scenario()), tracking()); }

INSTANTIATE_TEST_SUITE_P(Scenarios, MemoryRoundTrip, underEachMethod(scenariosIn({"memory"})), nameOf);

class DeviceWrites : public Tracked {};

// The device writes 48 KiB to mapped memory, and as much again for the screen's readback.
TEST_P(DeviceWrites, AreNotRecordedAsHostWrites) {
  constexpr size_t kHostBytes = 64;
  captureScenario(scenario(), tracking());
  EXPECT_THAT(bytesWrittenByHost(), testing::AllOf(testing::Gt(0), testing::Le(kHostBytes)));
}

INSTANTIATE_TEST_SUITE_P(Scenarios, DeviceWrites, bothUsagesOf("m7_device_writes"), nameOf);

class LargeMapping : public Tracked {};

// The program unmaps 256 MiB a thousand times, and writes 12 bytes each time.
TEST_P(LargeMapping, StoresOnlyWhatChanged) {
  captureScenario(scenario(), tracking());
  EXPECT_LT(std::filesystem::file_size(trace_), kMebibyte);
}

INSTANTIATE_TEST_SUITE_P(Scenarios, LargeMapping, bothUsagesOf("m4_remap_large_allocation"), nameOf);

class RepeatedUpload : public Tracked {};

// The program uploads the same 4 MiB of noise 16 times.
TEST_P(RepeatedUpload, IsStoredOnce) {
  captureScenario(scenario(), tracking());
  EXPECT_THAT(std::filesystem::file_size(trace_),
              testing::AllOf(testing::Gt(4 * kMebibyte), testing::Lt(6 * kMebibyte)));
}

INSTANTIATE_TEST_SUITE_P(Scenarios, RepeatedUpload, bothUsagesOf("repeated_upload"), nameOf);

class IdleCalls : public CaptureFixture, public testing::WithParamInterface<std::string> {};

TEST_P(IdleCalls, DoNotMakeTheLayerReadMappedMemory) { EXPECT_LT(reportedCount(captureScenario(GetParam())), 20); }

INSTANTIATE_TEST_SUITE_P(Scenarios, IdleCalls, testing::ValuesIn(scenariosIn({"idle"})), scenarioTestName);

}  // namespace
}  // namespace vkreel::test
