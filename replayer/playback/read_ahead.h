#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include "format/codec/flat_decoder.h"
#include "format/container/restore.h"
#include "format/container/trace_reader.h"
#include "replayer/playback/replay.h"

namespace vkreel::playback {

// A stretch of a trace, decoded. The calls that a FlatDecoder takes are left as they are in the trace: decoding one is
// quicker than fetching its decoded form from another core's cache.
struct Batch {
  enum class Kind : uint8_t { Call, FlatCalls, MemoryWrite, Warning, PolledDevice, Restore, SnapshotEnd };

  struct Item {
    Kind kind;
    bool endsFrame = false;
    TracePosition position;
    DecodedCall call;
    uint32_t first = 0;  // a call's sites; the bytes of flat calls; or the index of a write, a restore or a warning
    uint32_t count = 0;
    uint64_t handle = 0;  // the command buffer of flat calls, or the device that was polled
  };

  struct Write {
    MemoryWrite header;  // its data and mask are no longer valid
    size_t offset;       // of the copies in `bytes`: the mask, and then the data unless that is in a blob
    HeldBlob blob;
  };

  std::vector<Item> items;
  Decoder::Output decoded;
  ByteBuffer bytes;
  std::vector<Write> writes;
  std::vector<std::pair<Restore, std::vector<uint8_t>>> restores;  // each with its data
  std::vector<std::string> warnings;
  size_t otherSize = 0;  // of the writes' ranges and blobs, and the restores' data
  std::string error;     // why the trace cannot be read beyond these items
  bool isLast = false;
};

// What a position calls the command of a call that does not decode.
const char* nameOfDamaged(Bytes call);

// Reads, decompresses and decodes a trace on a thread of its own, a few batches ahead of the replay.
class ReadAhead {
 public:
  ReadAhead(TraceReader& reader, uint64_t lastFrame);
  ~ReadAhead();

  // The batch lasts until the next call. There is none after the one that isLast.
  Batch& next();

 private:
  void run();
  void add(const Record& record);
  void addWrite(MemoryWrite write);
  void addCommands(CommandsView commands);
  void addCall(Bytes call, uint64_t commandBuffer);
  void addUnknownCall(uint32_t number);
  void addUnknownEvent(Event event);
  const std::string& nameInSchema(std::string_view message, uint32_t number);
  void addWarning(std::string text);
  bool handOver();

  TraceReader& reader_;
  uint64_t lastFrame_;
  Decoder decoder_;
  FlatDecoder flatDecoder_;
  TracePosition position_;
  std::map<std::pair<std::string_view, uint32_t>, std::string> schemaNames_;
  std::unique_ptr<Batch> filling_;
  std::unique_ptr<Batch> playing_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::unique_ptr<Batch>> ready_;
  std::vector<std::unique_ptr<Batch>> spare_;
  bool stops_ = false;
  std::thread thread_;
};

}  // namespace vkreel::playback
