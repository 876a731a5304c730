#include "format/container/blob_cache.h"

#include <algorithm>

#include "format/container/pixel_filter.h"
#include "format/error.h"

namespace vkreel {
namespace {

constexpr size_t kCacheSize = 16 << 20;
constexpr size_t kLeastRoom = 128;  // which bounds the number of entries

}  // namespace

// Forgets the entries that lie there, without touching their bytes.
uint8_t* BlobCache::place(uint64_t id, size_t size) {
  const size_t room = std::max(size, kLeastRoom);
  const size_t capacity = std::max(room, kCacheSize);
  if (ring_.capacity() != capacity) {
    byId_.clear();
    order_.clear();
    ring_ = ByteBuffer();
    ring_.reserve(capacity);
    head_ = 0;
  }
  if (head_ % capacity + room > capacity) head_ += capacity - head_ % capacity;
  const uint64_t start = std::exchange(head_, head_ + room);
  for (; !order_.empty() && order_.front().start + capacity < head_; order_.pop_front()) {
    const auto entry = byId_.find(order_.front().id);
    if (entry != byId_.end() && entry->second.start == order_.front().start) byId_.erase(entry);
  }
  order_.push_back(byId_[id] = {id, start, size});
  return ring_.data() + start % capacity;
}

void BlobCache::add(const Blob& blob) {
  if (byId_.contains(blob.id)) return;
  uint8_t* room = place(blob.id, blob.data.size());
  if (blob.filter == Blob::Filter::Pixels) return unfilterPixels(blob.data, room);
  std::copy_n(blob.data.data(), blob.data.size(), room);  // ranges::copy() takes single bytes in libstdc++ 12
}

Bytes BlobCache::find(uint64_t id) {
  if (!byId_.contains(id)) reload(id);
  const Entry entry = byId_.at(id);
  uint8_t* bytes = ring_.data() + entry.start % ring_.capacity();
  // What is used again and again must not drop out.
  if (head_ - entry.start > kCacheSize / 2 + entry.size) {
    bytes = static_cast<uint8_t*>(std::memmove(place(id, entry.size), bytes, entry.size));
  }
  return {bytes, entry.size};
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
