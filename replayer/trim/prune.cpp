#include "replayer/trim/prune.h"

#include "format/codec/plain_encoder.h"
#include "format/container/record_copy.h"
#include "format/error.h"
#include "replayer/trim/new_trace.h"
#include "replayer/trim/survey.h"

namespace vkreel {
namespace {

using namespace trim;

// Cutting finer saves nothing, and could part the words of an address.
constexpr uint64_t kLine = 64;

// More would take longer than a few seconds.
constexpr uint64_t kMaxThoroughSize = 256 << 20;

// The lines of `range` that have wanted bytes.
std::vector<ByteRange> linesOf(const RangeSet& wanted, ByteRange range) {
  RangeSet lines;
  for (const ByteRange& part : wanted.within(range)) {
    const uint64_t start = part.offset / kLine * kLine;
    lines.add({start, (rangeFrom(part.end(), kLine - 1).end() & ~(kLine - 1)) - start});
  }
  return lines.within(range);
}

class Pruner {
 public:
  explicit Pruner(const std::string& path)
      : reader_(path),
        output_(path, reader_.header(),
                reader_.index().streamSize <= kMaxThoroughSize ? FrameWriter::kThorough : FrameWriter::kFast) {}

  void copy(const std::vector<Survey::Tie>& ties) {
    auto tie = ties.begin();
    Record record;
    for (uint64_t number = 0; reader_.next(record); ++number) {
      Object* object = tie != ties.end() && tie->record == number ? (tie++)->object.get() : nullptr;
      if (record.event == Event::Blob || record.event == Event::End || (object && !object->isNeeded())) continue;
      if (object && record.event == Event::MemoryWrite) {
        copyWrite(record, object->facts<MemoryFacts>().wanted);
      } else if (object && record.event == Event::Restore) {
        copyRestore(record, *object);
      } else if (object && object->type == VK_OBJECT_TYPE_PIPELINE_CACHE) {
        copyCache(withoutBlobs(reader_, record, storage_));
      } else {
        output_.append(withoutBlobs(reader_, record, storage_));
      }
    }
    output_.commit();
  }

 private:
  template <class Message>
  void append(Record record, const Message& message) {
    storage_.clear();
    message.write(storage_);
    record.body = storage_.bytes();
    output_.append(record);
  }

  // A replay gives no driver the data of a cache.
  void copyCache(Record record) {
    Decoder::Output decoded;
    const DecodedCall call = Decoder().decodeCall(record.body, decoded);
    if (call.command->parameters != TypeId::vkCreatePipelineCache) return output_.append(record);
    auto& a = *static_cast<args::vkCreatePipelineCache*>(call.arguments);
    VkPipelineCacheCreateInfo info = *a.pCreateInfo;
    info.initialDataSize = 0;
    info.pInitialData = nullptr;
    a.pCreateInfo = &info;
    const ByteBuffer bytes = encodePlain(*call.command, &a);
    record.body = bytes.bytes();
    output_.append(record);
  }

  void copyWrite(const Record& record, const RangeSet& wanted) {
    const MemoryWrite write = reader_.memoryWrite(record);
    MemoryWrite kept{write.device, write.memory};
    ByteBuffer data;
    uint64_t base = 0;
    for (const ByteRange& range : write.ranges) {
      for (const ByteRange& part : linesOf(wanted, range)) {
        kept.ranges.push_back(part);
        if (!write.data.empty()) data.append(write.data.subspan(base + part.offset - range.offset, part.size));
      }
      base += range.size;
    }
    if (kept.ranges.empty()) return;
    kept.data = data.bytes();
    if (!write.mask.empty()) kept = {write.device, write.memory, write.ranges, write.data, 0, write.mask};
    append(record, kept);
  }

  void copyRestore(const Record& record, Object& object) {
    const bool isResource = object.type == VK_OBJECT_TYPE_BUFFER || object.type == VK_OBJECT_TYPE_IMAGE;
    Restore piece = Restore::parse(record.body);
    const ByteRange whole = rangeOf(piece);
    if (isResource && piece.count != 0 && !object.facts<ResourceFacts>().wanted.overlaps(whole)) return;
    if (piece.blob != 0) piece.data = reader_.blob(std::exchange(piece.blob, 0));
    if (object.type != VK_OBJECT_TYPE_BUFFER) return append(record, piece);
    const Bytes data = piece.data;
    if (!data.empty() && data.size() != piece.count) {
      throw Error(reader_.path() + ": the contents of a buffer are not as long as they should be");
    }
    for (const ByteRange& part : linesOf(object.facts<ResourceFacts>().wanted, whole)) {
      piece.first = part.offset;
      piece.count = part.size;
      if (!data.empty()) piece.data = data.subspan(part.offset - whole.offset, part.size);
      append(record, piece);
    }
  }

  TraceReader reader_;
  NewTrace output_;
  ByteBuffer storage_;
};

}  // namespace

const char* pruneInPlace(const std::string& path, PruneScope scope) {
  TraceReader reader(path);
  if (!reader.header().hasSnapshot) return "it has no snapshot";
  if (reader.index().truncated) return "it is cut off";
  const Survey survey(reader, scope);
  if (!survey.isReliable()) return "descriptor buffers, or calls newer than this vkreel, hide what its frames use";
  Pruner(path).copy(survey.ties());
  return nullptr;
}

}  // namespace vkreel
