#include "replayer/listing/call_list.h"

#include <algorithm>

#include "format/error.h"
#include "replayer/listing/call_printer.h"

namespace vkreel {

CallList::CallList(const std::string& path, const std::function<void(const std::string&)>& warn)
    : reader_(path), schema_(loadSchema(reader_, warn)) {}

uint64_t CallList::firstCallOf(uint64_t frame) {
  if (frame <= reader_.firstFrame()) return 1;
  const Index& index = reader_.index();
  try {
    reader_.seekToFrame(frame);
    for (Record record; reader_.next(record);) {
      if (reader_.frame() >= frame) return reader_.firstCall();
    }
  } catch (const Error&) {
    for (const Chunk& chunk : index.chunks) {
      if (reader_.frameAfter(chunk.before) >= frame) return chunk.before.calls + 1;
    }
  }
  return index.totals.calls + 1;
}

CallRange CallList::callsOf(uint64_t frame) {
  const uint64_t first = firstCallOf(frame);
  return {first, std::max(firstCallOf(frame + 1), first) - first};
}

// Adds calls until the range is complete, or throws.
void CallList::readChunk(CallRange range, Notation notation, std::vector<ListedCall>& calls) {
  reader_.seekToCall(range.first + calls.size());
  for (Record record; calls.size() < range.count;) {
    if (!reader_.next(record)) throw Error("the trace ends before this call");
    uint64_t number = reader_.firstCall();
    const auto add = [&](Bytes bytes, uint64_t commandBuffer) {
      if (number++ != range.first + calls.size() || calls.size() == range.count) return;
      ListedCall& call = calls.emplace_back(number - 1, reader_.frame(), record.thread);
      try {
        const CallPrinter printer(*schema_, reader_, bytes, commandBuffer);
        ValueWriter arguments(call.arguments, notation);
        printer.writeArguments(arguments);
        ValueWriter result(call.result, Notation::Text);
        if (printer.hasResult()) printer.writeResult(result);
        call.command = printer.command();
      } catch (const Error& damage) {
        call.arguments = damage.what();
      }
    };
    if (record.event == Event::Call) add(record.body, 0);
    if (record.event != Event::Commands) continue;
    const CommandsView commands{record.body};
    const uint64_t commandBuffer = commands.commandBuffer();
    commands.forEachCall([&](Bytes bytes) { add(bytes, commandBuffer); });
  }
}

std::vector<ListedCall> CallList::read(CallRange range, Notation notation) {
  std::vector<ListedCall> calls;
  while (calls.size() < range.count) {
    try {
      readChunk(range, notation, calls);
    } catch (const Error& damage) {
      const std::vector<Chunk>& chunks = reader_.index().chunks;
      const auto next = std::ranges::partition_point(
          chunks, [&](const Chunk& chunk) { return chunk.before.calls < range.first + calls.size(); });
      const uint64_t end =
          std::min(range.first + range.count, next != chunks.end() ? next->before.calls + 1 : UINT64_MAX);
      while (range.first + calls.size() < end)
        calls.push_back({.number = range.first + calls.size(), .arguments = damage.what()});
    }
  }
  return calls;
}

}  // namespace vkreel
