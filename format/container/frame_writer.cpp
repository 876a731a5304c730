#include "format/container/frame_writer.h"

#include <zstd.h>

#include "format/container/journal.h"

namespace vkreel {
namespace {

constexpr int kWindowLog = 22;  // a whole chunk

}  // namespace

FrameWriter::FrameWriter(int level) : context_(ZSTD_createCCtx(), ZSTD_freeCCtx) {
  if (!context_) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_compressionLevel, level);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_windowLog, kWindowLog);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
}

uint64_t FrameWriter::bound(size_t chunkSize) { return ZSTD_compressBound(chunkSize) + sizeof journal::kMarker; }

size_t FrameWriter::compress(Bytes chunk) {
  frame_.clear();
  const auto room = static_cast<size_t>(bound(chunk.size()));
  uint8_t* start = frame_.reserve(room);
  const size_t size = ZSTD_compress2(context_.get(), start, room, chunk.data(), chunk.size());
  // With room for the worst case, only memory can run out.
  if (ZSTD_isError(size)) throw std::bad_alloc();
  frame_.commit(start + size);
  frame_.append(journal::kMarker);
  return size;
}

int FrameWriter::writeTo(const File& file, uint64_t offset) const {
  // The previous marker's first byte stays until the rest is there, so that a kill never leaves half a frame in view.
  // Only one byte is sure to be written whole: a kill can part a longer write where it crosses into another page.
  constexpr size_t kHead = 1;
  const int error = file.writeAt(offset + kHead, frame_.bytes().subspan(kHead));
  return error != 0 ? error : file.writeAt(offset, frame_.bytes().first(kHead));
}

}  // namespace vkreel
