// Gives a stream of records to the decoder, and to all that read calls without a device: dump's printer, info's survey,
// and the two halves of trim.

#include "format/codec/flat_decoder.h"
#include "format/codec/plain_encoder.h"
#include "format/container/record_copy.h"
#include "format/container/schema.h"
#include "format/snapshot/live_state.h"
#include "replayer/listing/call_printer.h"
#include "replayer/requirements/survey.h"
#include "replayer/trim/prune.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/mutation/stream_mutator.h"
#include "tests/fuzz/trace_files.h"

namespace vkreel::fuzz {
namespace {

// The quick decoder has to take and refuse what the general one does, and give the same.
void compareWithFlat(Bytes call, uint64_t commandBuffer) {
  const auto encodedAgain = [](const DecodedCall& decoded) {
    return std::string(asText(encodePlain(*decoded.command, decoded.arguments).bytes()));
  };
  FlatDecoder quick;
  std::string general;
  std::string flat;
  Decoder::Output output;
  attempt([&] { general = encodedAgain(Decoder().decodeCall(call, output, commandBuffer)); });
  attempt([&] { flat = encodedAgain(quick.decode(call, commandBuffer)); });
  if (flat != general) std::abort();
}

void readCall(TraceReader& reader, Bytes call, uint64_t commandBuffer) {
  static TraceSchema schema(builtInSchema());
  attempt([&] {
    Decoder::Output output;
    const DecodedCall decoded =
        Decoder([&](uint64_t id) { return reader.blob(id); }).decodeCall(call, output, commandBuffer);
    if (decoded.command) noteOutcome(decoded.command->name);
    // As a replay would.
    for (const Site& site : output.sites) std::memset(site.first, 0, size_t{site.count} * site.field->size);
  });
  if (commandBuffer != 0 && FlatDecoder().takes(call)) compareWithFlat(call, commandBuffer);
  attempt([&] {
    const CallPrinter printer(schema, reader, call, commandBuffer);
    jsonLine([&](ValueWriter& out) {
      printer.writeArguments(out.key("args"));
      printer.writeResult(out.key("result"));
    });
  });
}

void readCalls(TraceReader& reader) {
  for (Record record; reader.next(record);) {
    if (record.event == Event::Call) readCall(reader, record.body, 0);
    if (record.event != Event::Commands) continue;
    const CommandsView commands{record.body};
    commands.forEachCall([&](Bytes call) { readCall(reader, call, commands.commandBuffer()); });
  }
}

void followState(TraceReader& reader) {
  snapshot::LiveState state;
  ByteBuffer storage;
  for (Record record; reader.next(record);) state.apply(withoutBlobs(reader, record, storage));
}

void surveyUses(TraceReader& reader) {
  const auto survey = requirements::Survey::of(reader);
  noteOutcome(survey.problem);
  survey.untold();
}

}  // namespace
}  // namespace vkreel::fuzz

using namespace vkreel;
using namespace vkreel::fuzz;

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string path = writeStream(asText({data, size}));
  attempt([&] {
    TraceReader reader(path);
    for (const auto read : {readCalls, followState, surveyUses}) {
      reader.seekToFrame(0);
      attempt([&] { read(reader); });
    }
    if (reader.header().hasSnapshot) pruneInPlace(path, PruneScope::Everything);
  });
  return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize, unsigned seed) {
  Dice dice(seed);
  const std::string_view input = asText({data, size});
  return replaceInput(data, size, maxSize, dice.oneIn(4) ? mutateMessage(input, dice) : mutateStream(input, dice));
}
