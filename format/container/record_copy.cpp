#include "format/container/record_copy.h"

#include "format/codec/elements.h"
#include "format/container/restore.h"
#include "format/error.h"
#include "format/limits.h"
#include "format/registry/registry.h"

namespace vkreel {
namespace {

// Works on the wire format, since decoding would lose what only the capturing process could tell the encoder.
class BlobInliner {
 public:
  BlobInliner(TraceReader& reader, ByteBuffer& out) : reader_(reader), out_(out) {}

  void copyCall(Bytes call) {
    wire::Reader reader(call);
    const Command* command = reader.next() ? findCommand(reader.number()) : nullptr;
    if (!command) {
      throw Error(reader_.fieldName("Call", reader.number()) + " is newer than this vkreel's Vulkan registry");
    }
    copyStructure(reader.number(), typeOf(command->parameters), reader.bytes(), 0);
  }

 private:
  void copyStructure(uint32_t number, const Type& type, Bytes message, uint32_t depth) {
    limits::kNesting.check(depth);
    wire::writeNested(out_, number, [&] {
      size_t start = 0;
      for (wire::Reader reader(message); reader.next(); start = message.size() - reader.remaining()) {
        const Field* field = findField(type, reader.number());
        if (reader.number() > kBlobNumberOffset) {
          const Bytes blob = reader_.blob(reader.varint());
          limits::kDecodedSize.check(uint64_t{out_.size()} + blob.size());
          wire::writeDelimited(out_, reader.number() - kBlobNumberOffset, blob);
        } else if (field && field->kind == Kind::Struct) {
          copyStructure(reader.number(), elementType(*field), reader.bytes(), depth + 1);
        } else if (field && field->kind == Kind::Chain) {
          wire::writeNested(out_, reader.number(), [&] { copyLink(reader.bytes(), depth + 1); });
        } else {
          out_.append(message.subspan(start, message.size() - reader.remaining() - start));
        }
      }
    });
  }

  void copyLink(Bytes link, uint32_t depth) {
    wire::Reader reader(link);
    const Type* type = reader.next() ? findChainedType(reader.number()) : nullptr;
    type ? copyStructure(reader.number(), *type, reader.bytes(), depth) : out_.append(link);
  }

  TraceReader& reader_;
  ByteBuffer& out_;
};

template <class Message>
void inlineData(TraceReader& reader, Message message, ByteBuffer& out) {
  if (message.blob != 0) message.data = reader.blob(std::exchange(message.blob, 0));
  message.write(out);
}

template <class Message>
void appendWithBlob(TraceWriter& writer, Record record) {
  Message message = Message::parse(record.body);
  if (message.data.size() >= kMinBlobSize) message.blob = writer.storeBlob(message.data);
  if (message.blob == 0) return writer.append(record);
  message.data = {};
  ByteBuffer body;
  message.write(body);
  record.body = body.bytes();
  writer.append(record);
}

}  // namespace

Record withoutBlobs(TraceReader& reader, const Record& record, ByteBuffer& storage) {
  if (record.event != Event::Call && record.event != Event::MemoryWrite && record.event != Event::Restore)
    return record;
  const Bytes body = record.body;
  storage.clear();
  if (record.event == Event::Call) BlobInliner(reader, storage).copyCall(body);
  if (record.event == Event::MemoryWrite) inlineData(reader, MemoryWrite::parse(body), storage);
  if (record.event == Event::Restore) inlineData(reader, Restore::parse(body), storage);
  Record whole = record;
  whole.body = storage.bytes();
  return whole;
}

void appendSharingBlobs(TraceWriter& writer, const Record& record) {
  if (record.body.size() < kMinBlobSize) return writer.append(record);
  if (record.event == Event::MemoryWrite) return appendWithBlob<MemoryWrite>(writer, record);
  if (record.event == Event::Restore) return appendWithBlob<Restore>(writer, record);
  writer.append(record);
}

}  // namespace vkreel
