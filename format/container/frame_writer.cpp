#include "format/container/frame_writer.h"

#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>

#include <algorithm>

#include "format/container/journal.h"
#include "format/container/pixel_filter.h"

namespace vkreel {
namespace {

constexpr int kWindowLog = 22;  // a whole chunk
constexpr size_t kLongestSample = 16 << 10;

}  // namespace

FrameWriter::FrameWriter(int level) : context_(ZSTD_createCCtx(), ZSTD_freeCCtx) {
  if (!context_) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_compressionLevel, level);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_windowLog, kWindowLog);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
  if (level != kFast) return;
  // A small table and longer steps between matches save a quarter of the time, for 3% of the size of a game's trace.
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_strategy, ZSTD_fast);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_hashLog, 14);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_minMatch, 7);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_targetLength, 2);
  ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_literalCompressionMode, ZSTD_ps_enable);
}

uint64_t FrameWriter::bound(size_t chunkSize) { return ZSTD_compressBound(chunkSize) + sizeof journal::kMarker; }

// Tries a piece from the middle both ways. What compresses well as it is, such as vertices and uniforms, also tends to
// match earlier blobs, which the piece cannot show.
bool FrameWriter::gainsByFilter(Bytes payload) {
  const size_t size = std::min(payload.size() / 4, kLongestSample);
  const Bytes sample = payload.subspan((payload.size() - size) / 8 * 4, size);
  const size_t room = ZSTD_compressBound(size);
  frame_.clear();
  uint8_t* scratch = frame_.reserve(room + size);
  const auto compressedSize = [&](const uint8_t* bytes) {
    return ZSTD_compress2(context_.get(), scratch, room, bytes, size);
  };
  const size_t plain = compressedSize(sample.data());
  if (plain < size / 4) return false;
  filterPixels(sample, scratch + room);
  return compressedSize(scratch + room) < plain - plain / 16;
}

// The journal may be reading the chunk, so it is changed in a copy.
Bytes FrameWriter::withFilters(Bytes chunk, std::span<const ByteRange> blobs) {
  filtered_.clear();
  for (const ByteRange& blob : blobs) {
    const Bytes payload = chunk.subspan(static_cast<size_t>(blob.offset), static_cast<size_t>(blob.size));
    if (!gainsByFilter(payload)) continue;
    filtered_.reserve(chunk.size() - filtered_.size());
    filtered_.append({chunk.data() + filtered_.size(), payload.data()});
    uint8_t* room = filtered_.reserve(payload.size());
    filterPixels(payload, room);
    filtered_.commit(room + payload.size());
    const uint8_t suffix[] = {Blob::kSuffix[0], static_cast<uint8_t>(Blob::Filter::Pixels)};
    filtered_.append(suffix);
  }
  if (filtered_.empty()) return chunk;
  filtered_.append(chunk.subspan(filtered_.size()));
  return filtered_.bytes();
}

size_t FrameWriter::compress(Bytes chunk, std::span<const ByteRange> blobs) {
  chunk = withFilters(chunk, blobs);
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
