#include "format/container/trace_reader.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>

#include "format/container/frame_writer.h"
#include "format/container/journal.h"
#include "format/container/schema.h"
#include "format/error.h"

namespace vkreel {
namespace {

constexpr uint32_t kZstdMagic = 0xFD2FB528;
constexpr uint64_t kMaxFramesBefore = uint64_t{1} << 53;  // sums cannot overflow

File openTrace(const std::string& path, int access) {
  // Without O_NONBLOCK, opening a pipe that has no writer would hang.
  File file(path, access | O_NONBLOCK);
  struct stat status{};
  if (!file.isOpen() || ::fstat(file.descriptor(), &status) != 0) {
    throw Error("cannot open " + path + ": " + errorText(errno));
  }
  if (!S_ISREG(status.st_mode)) {
    throw Error(path + " is " + (S_ISDIR(status.st_mode) ? "a folder" : "a pipe or device") + ", not a trace file");
  }
  return file;
}

}  // namespace

TraceReader::TraceReader(std::string path, const Index* known)
    : path_(std::move(path)), file_(openTrace(path_, O_RDONLY)), stream_(file_), blobs_(file_, index_) {
  readHeader();
  try {
    // The schema is a piece of the header of its own, before the first record.
    for (RecordStream::Field field; stream_.next(field);) {
      if (field.startsChunk) start_ = {stream_.frameOffset(), stream_.frameStreamOffset()};
      if (field.number != kTraceHeaderNumber) break;
      header_.merge(field.message);
    }
    if (header_.framesBefore > kMaxFramesBefore) throw Error("the number of its first frame is too large");
    std::optional<Index> stored = known ? *known : Index::readFrom(file_);
    index_ = stored ? std::move(*stored) : scan();
  } catch (const Error& cause) {
    failAsDamaged(cause);
  }
  header_.devices = index_.devices;
  stream_.seek(start_);
}

void TraceReader::readHeader() {
  uint32_t magic = 0;
  if (file_.readAt(0, &magic, sizeof magic) == 0) throw Error(path_ + " is empty, not a vkreel trace");
  const std::string foreign = path_ + " is not a vkreel trace";
  if (magic != kZstdMagic) throw Error(foreign);
  RecordStream::Field field;
  bool isWhole = false;
  try {
    isWhole = stream_.next(field);
    if (field.number == kTraceHeaderNumber) header_.merge(field.message);
  } catch (const Error& cause) {
    throw Error(foreign + ", or its header is damaged: " + cause.what());
  }
  if (!isWhole) throw Error(foreign + ", or is cut off inside its header");
  if (header_.magic != kMagic || header_.formatVersion == 0) throw Error(foreign);
  if (header_.formatVersion > kFormatVersion) {
    throw Error(path_ + " has format version " + std::to_string(header_.formatVersion) +
                " and needs a newer vkreel; this one reads up to version " + std::to_string(kFormatVersion));
  }
}

Index TraceReader::scan() {
  Index index;
  Header header;
  stream_.seek({});
  for (RecordStream::Field field; stream_.next(field);) {
    if (field.startsChunk) index.chunks.push_back({stream_.frameOffset(), stream_.frameStreamOffset(), index.totals});
    if (field.number == kTraceHeaderNumber) header.merge(field.message);
    if (field.number != kTraceRecordsNumber) continue;
    const Record record = Record::parse(field.message);
    index.totals.add(record);
    index.noteWarning(record);
    index.truncated = record.event != Event::End;
  }
  index.streamSize = stream_.streamOffset();
  index.devices = std::move(header.devices);
  hasJournal_ = stream_.endedInJournal();
  journal_ = {stream_.frameOffset(), stream_.frameStreamOffset()};
  return index;
}

void TraceReader::failAsDamaged(const std::exception& cause) const {
  throw Error(path_ + " is damaged: " + cause.what());
}

bool TraceReader::next(Record& record) {
  try {
    // A trace that is still being written is read as far as it went when it was opened.
    for (RecordStream::Field field; stream_.streamOffset() < index_.streamSize;) {
      if (!stream_.next(field)) throw Error("it ends before its index says");
      if (field.number != kTraceRecordsNumber) continue;
      record = Record::parse(field.message);
      before_ = after_;
      after_.add(record);
      if (record.event != Event::Blob) return true;
      const Blob blob = Blob::parse(record.body);
      if (blob.id != after_.blobs) throw Error("blob " + std::to_string(blob.id) + " is out of order");
      blobs_.add(blob, stream_);
      return true;
    }
  } catch (const Error& cause) {
    failAsDamaged(cause);
  }
  return false;
}

void TraceReader::seekToFrame(uint64_t frame) {
  // A chunk that starts within the frame may have missed its first records, so take the last that starts before it.
  const auto startsBefore = [&](const Chunk& chunk) { return frameAfter(chunk.before) < frame; };
  seekBefore(std::ranges::partition_point(index_.chunks, startsBefore));
}

void TraceReader::seekToCall(uint64_t call) {
  seekBefore(
      std::ranges::partition_point(index_.chunks, [&](const Chunk& chunk) { return chunk.before.calls < call; }));
}

void TraceReader::seekBefore(std::vector<Chunk>::const_iterator after) {
  const Chunk chunk = after == index_.chunks.begin() ? start_ : after[-1];
  stream_.seek(chunk);
  before_ = after_ = chunk.before;
}

HeldBlob TraceReader::heldBlob(uint64_t id) {
  try {
    if (id > after_.blobs) throw Error("blob " + std::to_string(id) + " is named before it is stored");
    return blobs_.find(id);
  } catch (const Error& cause) {
    failAsDamaged(cause);
  }
}

MemoryWrite TraceReader::memoryWrite(const Record& record) {
  MemoryWrite write = MemoryWrite::parse(record.body);
  if (write.blob != 0) write.data = blob(write.blob);
  write.checkSizes();
  return write;
}

std::string TraceReader::fieldName(std::string_view message, uint32_t number) const {
  return schemaFieldName(asBytes(header_.schema), message, number);
}

bool TraceReader::repair(const std::string& path) {
  const File file = openTrace(path, O_RDWR);
  if (!file.tryLock()) return false;
  const TraceReader reader(path);
  if (!reader.hasJournal_) return true;

  uint64_t end = reader.journal_.fileOffset;
  ByteBuffer pending;
  const std::vector<uint64_t> slots = journal::read(file, end, reader.journal_.streamOffset, pending);
  int error = 0;
  if (!pending.empty()) {
    FrameWriter frames;
    const size_t size = frames.compress(pending.bytes());
    // One frame for all slots can be longer than the room that the writer left before the first.
    error = journal::moveBeyond(file, end + size + sizeof journal::kMarker, reader.journal_.streamOffset,
                                pending.bytes(), slots);
    if (error == 0) error = frames.writeTo(file, end);
    end += size;
  }
  if (error == 0) error = reader.index_.writeTo(file, end);
  if (error != 0) throw Error("cannot finish " + path + ": " + errorText(error));
  return true;
}

}  // namespace vkreel
