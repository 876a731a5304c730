// A trace is readable without vkreel.
#include "format/codec/encoder.h"
#include "tests/format/support/fake_program.h"
#include "tests/format/support/trace_fixture.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"

namespace vkreel {
namespace {

// 500 frames, each with 7 draws and 2 indexed draws, and one of every other kind of record.
class OtherTools : public TraceFixture {
 protected:
  OtherTools() {
    const auto writer = openWriter();
    writer->addDevice({.name = "Some GPU", .type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU});
    ByteBuffer write;
    MemoryWrite{1, 2, {{16, 4}}, {}, writer->storeBlob(asBytes("abcd"))}.write(write);
    writer->append({Event::MemoryWrite, write.bytes()});
    writer->append({Event::Warning, asBytes("mind this")});
    for (int frame = 0; frame < 500; ++frame) appendFrame(*writer);
    writer->append({.event = Event::LateResult, .value = static_cast<uint64_t>(VK_ERROR_DEVICE_LOST)});
  }

  void appendFrame(TraceWriter& writer) {
    const args::vkCmdDraw draw{nullptr, 3, 1};
    const args::vkCmdDrawIndexed indexed{nullptr, 6, 1, 0, -4};
    const args::vkCmdDispatch dispatch{nullptr, 1, 1, 1};
    ByteBuffer body;
    wire::writeFixed64(body, CommandsView::kCommandBufferNumber, 9);
    for (int i = 0; i < 7; ++i) encodeRecordedCall(body, commandOf(CommandId::vkCmdDraw), &draw, program_);
    for (int i = 0; i < 2; ++i) encodeRecordedCall(body, commandOf(CommandId::vkCmdDrawIndexed), &indexed, program_);
    encodeRecordedCall(body, commandOf(CommandId::vkCmdDispatch), &dispatch, program_);
    writer.append({.event = Event::Commands, .body = body.bytes(), .thread = 1, .calls = 10});

    const args::vkQueueSubmit submit{toHandle<VkQueue>(5)};
    body.clear();
    encodeCall(body, commandOf(CommandId::vkQueueSubmit), &submit, program_);
    writer.append({.event = Event::Call, .body = body.bytes(), .thread = 1, .boundaries = kSubmit, .calls = 1});
  }

  FakeProgram program_;
};

size_t occurrences(std::string_view text, std::string_view part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

TEST_F(OtherTools, ZstdAndProtocDecodeATraceWithTheShippedSchema) {
  ASSERT_GT(index().chunks.size(), 3U);
  const test::ProcessResult result = test::runProcess(
      {.argv = {"bash", "-c", R"(set -o pipefail; zstd -dc "$0" | protoc --decode=vkreel.Trace vkreel.proto)", path_},
       .workingFolder = test::schemaFile().parent_path()});
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(result.err, "");
  EXPECT_EQ(occurrences(result.out, " vkCmdDraw {\n"), 3500U);
  EXPECT_EQ(occurrences(result.out, " vertexOffset: -4\n"), 1000U);
  for (const char* line :
       {"magic: \"vkreel\"", "name: \"Some GPU\"", "type: VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU", "data: \"abcd\"",
        "data_blob: 1", "warning: \"mind this\"", "late_result: VK_ERROR_DEVICE_LOST", "end: true"}) {
    EXPECT_EQ(occurrences(result.out, std::string(" ") + line + "\n"), 1U) << line;
  }
}

TEST_F(OtherTools, ThePythonExampleCountsTheDraws) {
  const test::ProcessResult result = test::runProcess({.argv = {VKREEL_EXAMPLES_DIR "/count_draws.py", path_}});
  ASSERT_EQ(result.status, 0) << result;
  EXPECT_EQ(result.out, "3500 vkCmdDraw\n1000 vkCmdDrawIndexed\n4500 draws\n");
}

}  // namespace
}  // namespace vkreel
