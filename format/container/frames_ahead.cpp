#include "format/container/frames_ahead.h"

#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>

#include <algorithm>

#include "format/limits.h"

namespace vkreel {
namespace {

constexpr uint64_t kLeastWorthAThread = 512 << 10;

// A size that is unknown counts as a very large one.
bool isOneUsualFrame(const uint8_t* bytes, size_t size) {
  ZSTD_frameHeader header{};
  return ZSTD_getFrameHeader(&header, bytes, size) == 0 && header.frameContentSize <= kUsualRoom &&
         header.windowSize <= limits::kWindowSize.most && ZSTD_findFrameCompressedSize(bytes, size) == size;
}

}  // namespace

uint64_t FramesAhead::take(uint64_t fileOffset, ByteBuffer& content) {
  const auto isUpToHere = [&](const Chunk& chunk) { return chunk.fileOffset <= fileOffset; };
  const auto next = static_cast<size_t>(std::ranges::partition_point(chunks_, isUpToHere) - chunks_.begin());
  uint64_t frameSize = 0;
  for (Slot& slot : slots_) {
    if (!slot.isUnpacked.valid() || slot.range.offset != fileOffset || !slot.isUnpacked.get()) continue;
    std::swap(content, slot.content);
    frameSize = slot.range.size;
    break;
  }
  // The last chunk's end is not in the index.
  for (size_t chunk = next; chunk < next + slots_.size() && chunk + 1 < chunks_.size(); ++chunk) start(chunk);
  return frameSize;
}

void FramesAhead::start(size_t chunk) {
  Slot& slot = slots_[chunk % slots_.size()];
  const Chunk& first = chunks_[chunk];
  const Chunk& next = chunks_[chunk + 1];
  const ByteRange range{first.fileOffset, next.fileOffset - first.fileOffset};
  if (slot.isUnpacked.valid() && slot.range.offset == range.offset) return;
  if (range.size > kUsualRoom || next.streamOffset - first.streamOffset < kLeastWorthAThread) return;
  slot.isUnpacked = {};
  slot.range = range;
  // Without a thread to spare, it runs when its result is wanted.
  slot.isUnpacked = std::async(unpack, std::cref(file_), std::ref(slot));
}

bool FramesAhead::unpack(const File& file, Slot& slot) try {
  if (!slot.context) slot.context.reset(ZSTD_createDCtx(), ZSTD_freeDCtx);
  const auto size = static_cast<size_t>(slot.range.size);
  uint8_t* frame = slot.frame.reserve(size);
  if (!slot.context || file.readAt(slot.range.offset, frame, size) != size || !isOneUsualFrame(frame, size))
    return false;
  slot.content.clear();
  uint8_t* content = slot.content.reserve(kUsualRoom);
  const size_t contentSize = ZSTD_decompressDCtx(slot.context.get(), content, kUsualRoom, frame, size);
  if (ZSTD_isError(contentSize)) return false;
  slot.content.commit(content + contentSize);
  return true;
} catch (const std::exception&) {
  return false;
}

}  // namespace vkreel
