// A real program's trace: on other drivers, in a window, and with calls that cannot work.

#include <functional>

#include "format/codec/decoder.h"
#include "format/container/trace_reader.h"
#include "tests/replayer/command/command_fixture.h"
#include "tests/replayer/command/trace_builder.h"
#include "tests/support/display_server.h"
#include "tests/support/paths.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {
namespace {

class CubeTrace : public CommandTest {
 protected:
  void SetUp() override {
    const ProcessResult result = captureCube(3, {"-o", "t", "--screenshots", "shown"});
    ASSERT_EQ(result.status, 0) << result;
  }

  // Replays a copy of the trace in which `change` has had each call of one command. Gives the first one's number.
  template <class Arguments>
  uint64_t replayChanged(const std::function<void(Arguments&)>& change) {
    uint64_t changedCall = 0;
    {
      TraceReader reader(folder_ / "t");
      TraceBuilder copy(folder_ / "changed");
      Decoder decoder([&](uint64_t id) { return reader.blob(id); });
      for (Record record; reader.next(record);) {
        Decoder::Output output;
        const DecodedCall call = record.event == Event::Call ? decoder.decodeCall(record.body, output) : DecodedCall{};
        if (!call.command || call.command->parameters != kTypeId<Arguments>) {
          copy.writer().append(record);
          continue;
        }
        if (changedCall == 0) changedCall = reader.firstCall();
        change(*static_cast<Arguments*>(call.arguments));
        copy.call(call.command->name, call.arguments, record);
      }
    }
    result_ = vkreel({"replay", "changed"});
    return changedCall;
  }

  ProcessResult result_;
};

TEST_F(CubeTrace, LooksTheSameOnOtherDrivers) {
  for (const Driver driver : {Driver::kSwiftShader, Driver::kLavapipe22}) {
    environment_["VK_ICD_FILENAMES"] = driverManifest(driver);
    const ProcessResult result = vkreel({"replay", "t", "--screenshots", "replayed"});
    ASSERT_EQ(result.status, 0) << result;
    const Picture shown = readPng(folder_ / "shown/frame-000003.png");
    EXPECT_FALSE(shown.isBlank());
    EXPECT_GT(psnr(shown, readPng(folder_ / "replayed/frame-000003.png")), 38) << driverManifest(driver);
  }
}

TEST_F(CubeTrace, AWindowChangesNoPixelAndBreaksNoRule) {
  EXPECT_TRUE(failsSaying(vkreel({"replay", "t", "--window"}), "--window needs a display"));
  environment_["VK_ADD_LAYER_PATH"] = validationLayerFolder();
  const DisplayServer display(DisplayServer::Kind::kXvfb);
  for (const auto& [name, value] : display.environment()) environment_[name] = value;
  const ProcessResult result = vkreel({"replay", "t", "--window", "--validate", "--screenshots", "replayed"});
  EXPECT_EQ(result.status, 0) << result;
  EXPECT_EQ(compareScreenshots(folder_ / "shown", folder_ / "replayed"), "");
}

TEST_F(CubeTrace, AFailureNamesTheFrameTheCallAndTheResult) {
  replayChanged<args::vkAllocateMemory>(
      [](auto& a) { const_cast<VkMemoryAllocateInfo*>(a.pAllocateInfo)->allocationSize = uint64_t{255} << 30; });
  EXPECT_TRUE(failsSaying(result_, "frame 1, call "));
  EXPECT_TRUE(failsSaying(result_, "VK_ERROR_OUT_OF_DEVICE_MEMORY"));
}

TEST_F(CubeTrace, AHandleThatWasNeverMadeDoesNotReachTheDriver) {
  const uint64_t call = replayChanged<args::vkQueueSubmit>([](auto& a) { a.fence = toHandle<VkFence>(0xBAD); });
  EXPECT_TRUE(failsSaying(
      result_, "frame 1, call " + std::to_string(call) + " (vkQueueSubmit): there is no VK_OBJECT_TYPE_FENCE 0xbad"));
}

TEST_F(CubeTrace, AnOffsetOutsideItsMemoryDoesNotReachTheDriver) {
  replayChanged<args::vkBindBufferMemory>([](auto& a) { a.memoryOffset = 1 << 30; });
  EXPECT_TRUE(failsSaying(result_, "(vkBindBufferMemory): a resource of"));
}

}  // namespace
}  // namespace vkreel::test
