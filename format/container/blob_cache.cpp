#include "format/container/blob_cache.h"

#include <algorithm>

#include "format/container/pixel_filter.h"
#include "format/error.h"

namespace vkreel {
namespace {

constexpr size_t kHeldChunks = 4;
constexpr size_t kRoomForCopies = 16 << 20;  // which a single larger blob has to itself
constexpr size_t kLeastRoom = 512;           // which bounds the number of entries

size_t roomFor(Bytes copied) { return std::max(copied.size(), kLeastRoom); }

Bytes writePayload(Bytes stored, Blob::Filter filter, ByteBuffer& into) {
  uint8_t* room = into.reserve(stored.size());
  if (filter == Blob::Filter::Pixels) {
    unfilterPixels(stored, room);
  } else {
    std::copy_n(stored.data(), stored.size(), room);  // ranges::copy() takes single bytes in libstdc++ 12
  }
  return {room, stored.size()};
}

}  // namespace

Bytes HeldBlob::payload(ByteBuffer& scratch) const {
  return filter == Blob::Filter::None ? stored : writePayload(stored, filter, scratch);
}

void BlobCache::add(const Blob& blob, RecordStream& source) {
  if (copiesById_.contains(blob.id) || borrowed_.contains(blob.id)) return;
  const std::shared_ptr<const ByteBuffer> content = blob.data.size() >= kLeastRoom ? source.lend() : nullptr;
  if (!content) return static_cast<void>(copy(blob));
  if (chunks_.empty() || chunks_.back().content != content) chunks_.push_back({content});
  if (chunks_.size() > kHeldChunks) releaseOldestChunk();
  chunks_.back().ids.push_back(blob.id);
  chunks_.back().blobBytes += blob.data.size();
  borrowed_[blob.id] = {{blob.data, blob.filter, content}};
}

// A chunk full of blobs is a program loading. The few among a chunk's calls are likelier to come again, and cost
// little.
void BlobCache::releaseOldestChunk() {
  const HeldChunk chunk = std::move(chunks_.front());
  chunks_.pop_front();
  for (const uint64_t id : chunk.ids) {
    const auto entry = borrowed_.extract(id);
    if (entry && chunk.blobBytes < chunk.content->size() / 2)
      copy({id, entry.mapped().blob.stored, entry.mapped().blob.filter});
  }
}

const HeldBlob& BlobCache::find(uint64_t id) {
  if (const auto found = copiesById_.find(id); found != copiesById_.end()) {
    copies_.splice(copies_.end(), copies_, found->second);
    return copies_.back().blob;
  }
  const auto found = borrowed_.find(id);
  if (found == borrowed_.end()) return reload(id);
  if (!std::exchange(found->second.wasUsed, true)) return found->second.blob;
  // What is used again must not drop out with its chunk.
  const HeldBlob blob = borrowed_.extract(found).mapped().blob;
  return copy({id, blob.stored, blob.filter});
}

const HeldBlob& BlobCache::copy(const Blob& blob) {
  for (; !copies_.empty() && copiesSize_ + roomFor(blob.data) > kRoomForCopies; copies_.pop_front()) {
    copiesSize_ -= roomFor(copies_.front().blob.stored);
    copiesById_.erase(copies_.front().id);
  }
  const auto holder = std::make_shared<ByteBuffer>();
  const Bytes payload = writePayload(blob.data, blob.filter, *holder);
  copies_.push_back({blob.id, {payload, Blob::Filter::None, holder}});
  copiesSize_ += roomFor(payload);
  copiesById_[blob.id] = std::prev(copies_.end());
  return copies_.back().blob;
}

const HeldBlob& BlobCache::reload(uint64_t id) {
  const auto after = std::ranges::partition_point(index_.chunks, [&](const Chunk& c) { return c.before.blobs < id; });
  if (after != index_.chunks.begin() && id <= index_.totals.blobs) {
    // Payloads tend to recur in their first order, so the stream often stands just before the one that is wanted.
    const Chunk& chunk = after[-1];
    if (!stream_ || blobsPassed_ >= id || blobsPassed_ < chunk.before.blobs) {
      if (!stream_) stream_ = std::make_unique<RecordStream>(file_);
      stream_->seek(chunk);
      blobsPassed_ = chunk.before.blobs;
    }
    for (RecordStream::Field field; blobsPassed_ < id && stream_->next(field);) {
      if (field.number != kTraceRecordsNumber) continue;
      const Record record = Record::parse(field.message);
      if (record.event != Event::Blob || ++blobsPassed_ != id) continue;
      Blob blob = Blob::parse(record.body);
      blob.id = id;
      return copy(blob);
    }
  }
  throw Error("blob " + std::to_string(id) + " is named but not stored");
}

}  // namespace vkreel
