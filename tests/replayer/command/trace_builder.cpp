#include "tests/replayer/command/trace_builder.h"

#include <fcntl.h>

#include "format/codec/encoder.h"
#include "format/error.h"

namespace vkreel::test {
namespace {

File create(const std::filesystem::path& path) { return {path, O_RDWR | O_CREAT | O_TRUNC}; }

void failOn(int error) {
  if (error != 0) throw Error("cannot write a test's trace: " + errorText(error));
}

}  // namespace

TraceBuilder::TraceBuilder(const std::filesystem::path& path, const Header& header)
    : writer_(create(path), header, failOn) {}

void TraceBuilder::call(std::string_view command, const void* arguments, Record record) {
  ByteBuffer body;
  encodeCall(body, *findCommand(command), arguments, *this);
  record.event = Event::Call;
  record.body = body.bytes();
  record.calls = 1;
  writer_.append(record);
}

void TraceBuilder::recorded(std::string_view command, const void* arguments, uint32_t count) {
  ByteBuffer body;
  wire::writeFixed64(body, CommandsView::kCommandBufferNumber, kCommandBuffer);
  for (uint32_t i = 0; i < count; ++i) encodeRecordedCall(body, *findCommand(command), arguments, *this);
  writer_.append({.event = Event::Commands, .body = body.bytes(), .thread = 1, .calls = count});
}

void TraceBuilder::memoryWrite(const MemoryWrite& write) {
  ByteBuffer body;
  write.write(body);
  writer_.append({.event = Event::MemoryWrite, .body = body.bytes(), .thread = 1});
}

void TraceBuilder::frames(uint32_t count, uint32_t draws, uint32_t boundaries) {
  for (uint32_t frame = 1; frame <= count; ++frame) {
    const args::vkCmdDraw draw{.vertexCount = frame, .instanceCount = 1};
    recorded("vkCmdDraw", &draw, draws);
    const args::vkQueueSubmit submit{.queue = toHandle<VkQueue>(0x10)};
    call("vkQueueSubmit", &submit, {.thread = 1, .boundaries = boundaries});
  }
}

void writeTraceWithHeader(const std::filesystem::path& path, const Header& header, std::span<const Record> records) {
  ByteBuffer stream;
  header.write(stream);
  for (const Record& record : records) record.write(stream);
  Record{.event = Event::End, .value = 1}.write(stream);
  const File file = create(path);
  FrameWriter frames;
  const size_t size = frames.compress(stream.bytes());
  failOn(frames.writeTo(file, 0));
  failOn(file.truncate(size));
}

}  // namespace vkreel::test
