#pragma once

#include <deque>
#include <list>
#include <unordered_map>

#include "format/container/record_stream.h"

namespace vkreel {

// A blob's bytes, which stay where they are for as long as this lives. Any thread may have it.
struct HeldBlob {
  Bytes stored;
  Blob::Filter filter = Blob::Filter::None;
  std::shared_ptr<const ByteBuffer> holder;

  // As long as `stored`. It lies in `scratch` if there was a filter to undo.
  Bytes payload(ByteBuffer& scratch) const;
};

// Gives a trace's blobs by id in bounded memory: the latest from memory, the others by reading their chunk again.
// Most are used once, so a blob stays in the chunk that it came in until there is a reason to copy it.
class BlobCache {
 public:
  BlobCache(const File& file, const Index& index) : file_(file), index_(index) {}

  // The blob is in the last field of `source`.
  void add(const Blob& blob, RecordStream& source);
  // Lasts until the next call of either function. Throws Error if the trace has no such blob.
  const HeldBlob& find(uint64_t id);

 private:
  struct Borrowed {
    HeldBlob blob;
    bool wasUsed = false;
  };

  struct Copy {
    uint64_t id;
    HeldBlob blob;
  };

  // The ids may include some that have been copied since.
  struct HeldChunk {
    std::shared_ptr<const ByteBuffer> content;
    std::vector<uint64_t> ids;
    size_t blobBytes = 0;
  };

  void releaseOldestChunk();
  const HeldBlob& copy(const Blob& blob);
  const HeldBlob& reload(uint64_t id);

  const File& file_;
  const Index& index_;
  std::deque<HeldChunk> chunks_;  // the oldest first
  std::unordered_map<uint64_t, Borrowed> borrowed_;
  std::list<Copy> copies_;  // the one that was used last is at the end
  std::unordered_map<uint64_t, std::list<Copy>::iterator> copiesById_;
  size_t copiesSize_ = 0;
  std::unique_ptr<RecordStream> stream_;
  uint64_t blobsPassed_ = 0;  // by stream_
};

}  // namespace vkreel
