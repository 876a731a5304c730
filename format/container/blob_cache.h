#pragma once

#include <list>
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
    ByteBuffer bytes;
  };

  void reload(uint64_t id);

  const File& file_;
  const Index& index_;
  std::list<Entry> entries_;  // the most recently used first
  std::unordered_map<uint64_t, std::list<Entry>::iterator> byId_;
  size_t size_ = 0;
  std::unique_ptr<RecordStream> stream_;
  uint64_t blobsPassed_ = 0;  // by stream_
};

}  // namespace vkreel
