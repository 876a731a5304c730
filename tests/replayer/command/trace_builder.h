#pragma once

#include <filesystem>

#include "format/container/trace_writer.h"
#include "tests/format/support/fake_program.h"

namespace vkreel::test {

// Writes a trace of made-up calls. It is complete once the builder is gone.
class TraceBuilder : private FakeProgram {
 public:
  static constexpr uint64_t kCommandBuffer = 0xC0FFEE;

  explicit TraceBuilder(const std::filesystem::path& path, const Header& header = Header::forProgram("game"));

  // `arguments` is the command's structure from namespace args. `record` gives the attributes.
  void call(std::string_view command, const void* arguments, Record record = {.thread = 1});
  // A Commands record that holds the call `count` times.
  void recorded(std::string_view command, const void* arguments, uint32_t count = 1);
  void memoryWrite(const MemoryWrite& write);
  // Each frame is `draws` draws whose vertexCount is the frame's number, and a call that ends it.
  void frames(uint32_t count, uint32_t draws = 1, uint32_t boundaries = kPresent);

  TraceWriter& writer() { return writer_; }

 private:
  uint64_t storeBlob(Bytes payload) override { return writer_.storeBlob(payload); }

  TraceWriter writer_;
};

// A complete trace with exactly this header, where TraceWriter would add this build's schema.
void writeTraceWithHeader(const std::filesystem::path& path, const Header& header, std::span<const Record> records);

}  // namespace vkreel::test
