#include "format/container/blob_cache.h"

#include <algorithm>

#include "format/container/pixel_filter.h"
#include "format/error.h"

namespace vkreel {
namespace {

constexpr size_t kCacheSize = 16 << 20;
constexpr size_t kEntryOverhead = 128;

}  // namespace

void BlobCache::add(const Blob& blob) {
  if (byId_.contains(blob.id)) return;
  size_ += blob.data.size() + kEntryOverhead;
  for (; size_ > kCacheSize && !entries_.empty(); entries_.pop_back()) {
    size_ -= entries_.back().bytes.size() + kEntryOverhead;
    byId_.erase(entries_.back().id);
  }
  ByteBuffer bytes;
  if (blob.filter == Blob::Filter::Pixels) {
    uint8_t* room = bytes.reserve(blob.data.size());
    unfilterPixels(blob.data, room);
    bytes.commit(room + blob.data.size());
  } else {
    bytes.append(blob.data);
  }
  entries_.push_front({blob.id, std::move(bytes)});
  byId_[blob.id] = entries_.begin();
}

Bytes BlobCache::find(uint64_t id) {
  if (!byId_.contains(id)) reload(id);
  entries_.splice(entries_.begin(), entries_, byId_.at(id));
  return entries_.front().bytes.bytes();
}

void BlobCache::reload(uint64_t id) {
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
      return add(blob);
    }
  }
  throw Error("blob " + std::to_string(id) + " is named but not stored");
}

}  // namespace vkreel
