#pragma once

#include <deque>
#include <unordered_map>

#include "format/container/record_stream.h"

namespace vkreel {

// Gives a trace's blobs by id in bounded memory: the latest from memory, the others by reading their chunk again.
class BlobCache {
 public:
  BlobCache(const File& file, const Index& index) : file_(file), index_(index) {}

  void add(const Blob& blob);
  // The bytes last until the next call of either function. Throws Error if the trace has no such blob.
  Bytes find(uint64_t id);

 private:
  struct Entry {
    uint64_t id;
    uint64_t start;  // counts on through the ring's rounds
    size_t size;
  };

  uint8_t* place(uint64_t id, size_t size);
  void reload(uint64_t id);

  const File& file_;
  const Index& index_;
  ByteBuffer ring_;  // one piece gets huge pages; it is larger only while it holds a single larger blob
  uint64_t head_ = 0;
  std::deque<Entry> order_;  // the oldest first, with the places that an entry has moved from
  std::unordered_map<uint64_t, Entry> byId_;
  std::unique_ptr<RecordStream> stream_;
  uint64_t blobsPassed_ = 0;  // by stream_
};

}  // namespace vkreel
