// Opens a file, reads it in every way that TraceReader has, and repairs it. trace_files.h describes the input.

#include "format/container/record_copy.h"
#include "format/container/restore.h"
#include "replayer/listing/call_printer.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/mutation/stream_mutator.h"
#include "tests/fuzz/trace_files.h"

namespace vkreel::fuzz {
namespace {

void readWrite(const MemoryWrite& write) {
  write.forEachRun([&](uint64_t /*offset*/, uint64_t at, uint64_t size) {
    if (!write.data.empty() && at + size > write.data.size()) std::abort();
  });
}

void readRecord(TraceReader& reader, const Record& record, TraceSchema* schema) {
  if (record.event == Event::MemoryWrite) readWrite(reader.memoryWrite(record));
  if (record.event == Event::Commands) CommandsView{record.body}.commandBuffer();
  if (record.event == Event::Call && schema) {
    const CallPrinter call(*schema, reader, record.body, 0);
    jsonLine([&](ValueWriter& out) { call.writeArguments(out.key("args")); });
  }
  ByteBuffer storage;
  withoutBlobs(reader, record, storage);
}

void readFile(const std::string& path) {
  TraceReader reader(path);
  std::unique_ptr<TraceSchema> schema;
  attempt([&] { schema = std::make_unique<TraceSchema>(asBytes(reader.header().schema)); });
  const auto readOn = [&] {
    for (Record record; reader.next(record);) attempt([&] { readRecord(reader, record, schema.get()); });
  };
  // First, so that earlier blobs have to be fetched.
  reader.seekToFrame(reader.lastFrame());
  attempt(readOn);
  reader.seekToCall(reader.index().totals.calls / 2);
  attempt(readOn);
  reader.seekToFrame(0);
  attempt(readOn);
  reader.fieldName("Call", 1);
}

}  // namespace
}  // namespace vkreel::fuzz

using namespace vkreel;
using namespace vkreel::fuzz;

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string path = writeParts(asText({data, size}));
  attempt([&] { readFile(path); });
  attempt([&] {
    TraceReader::repair(path);
    noteOutcome(TraceReader(path).index().truncated ? "truncated" : "whole");
  });
  return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize, unsigned seed) {
  Dice dice(seed);
  return replaceInput(data, size, maxSize, mutateMessage(asText({data, size}), dice));
}
