#pragma once

#include <memory>

#include "format/container/buffer_pool.h"
#include "format/container/index.h"

struct ZSTD_DCtx_s;

namespace vkreel {

class FramesAhead;

// Reads the fields of a vkreel.Trace from a file, in order, holding one chunk at a time. A frame's checksum is
// verified before any of it is given out, unless the frame is cut off or far larger than our own.
// Damage throws Error; a file that merely stops early ends after its last whole field.
class RecordStream {
 public:
  struct Field {
    uint32_t number = 0;
    Bytes message;  // lasts until the next call
    bool startsChunk = false;
  };

  explicit RecordStream(const File& file);
  ~RecordStream();

  // From now on, other threads decompress the chunks that come next. `index` must outlive this.
  void unpackAhead(const Index& index);
  void seek(const Chunk& chunk);
  bool next(Field& field);
  // Keeps the last field's bytes in place for as long as the result lives. Null where a copy is cheaper: if they lie in
  // a buffer that is mostly empty, or unusually large.
  std::shared_ptr<const ByteBuffer> lend();

  // Where the frame that was read last begins, in the file and in the stream. At the end of a trace whose writer was
  // killed this is where the journal's content belongs.
  uint64_t frameOffset() const { return frameOffset_; }
  uint64_t frameStreamOffset() const { return frameStreamOffset_; }
  // Just past the last field.
  uint64_t streamOffset() const { return streamEnd_ - (stream_->size() - consumed_); }
  bool endedInJournal() const { return endedInJournal_; }

 private:
  bool takeField(Field& field);
  void dropFront(size_t count);
  bool fill();
  bool takeUnpackedFrame();
  bool startFrame();
  void gatherFrame();
  bool readMore();

  const File& file_;
  std::unique_ptr<ZSTD_DCtx_s, size_t (*)(ZSTD_DCtx_s*)> context_;
  std::unique_ptr<FramesAhead> ahead_;
  ByteBuffer input_;
  size_t inputAt_ = 0;
  uint64_t inputOffset_ = 0;  // of input_[0] in the file
  BufferPool pool_;
  std::shared_ptr<ByteBuffer> stream_ = pool_.take();
  bool isLent_ = false;
  size_t consumed_ = 0;
  uint64_t streamEnd_ = 0;
  uint64_t frameOffset_ = 0;
  uint64_t frameStreamOffset_ = 0;
  bool isInFrame_ = false;
  bool hasEnded_ = false;
  bool endedInJournal_ = false;
};

}  // namespace vkreel
