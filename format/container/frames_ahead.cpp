#include "format/container/frames_ahead.h"

#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>

#include <algorithm>

#include "format/limits.h"

namespace vkreel {
namespace {

constexpr uint64_t kLeastWorthAThread = 512 << 10;
constexpr size_t kPieceSize = 256 << 10;  // which stays in a core's own cache

// A size that is unknown counts as a very large one.
bool startsUsualFrame(const uint8_t* bytes, size_t size) {
  ZSTD_frameHeader header{};
  return ZSTD_getFrameHeader(&header, bytes, size) == 0 && header.frameType == ZSTD_frame &&
         header.frameContentSize <= kUsualRoom && header.windowSize <= limits::kWindowSize.most;
}

}  // namespace

uint64_t FramesAhead::take(uint64_t fileOffset, ByteBuffer& content) {
  const std::vector<Chunk>& chunks = index_.chunks;
  const auto isUpToHere = [&](const Chunk& chunk) { return chunk.fileOffset <= fileOffset; };
  const auto next = static_cast<size_t>(std::ranges::partition_point(chunks, isUpToHere) - chunks.begin());
  uint64_t frameSize = 0;
  for (Slot& slot : slots_) {
    if (frameSize != 0 || !slot.frameSize.valid() || slot.fileOffset != fileOffset) continue;
    frameSize = slot.frameSize.get();
    if (frameSize != 0) std::swap(content, slot.content);
  }
  for (size_t chunk = next; chunk < std::min(next + slots_.size(), chunks.size()); ++chunk) start(chunk);
  return frameSize;
}

void FramesAhead::start(size_t chunk) {
  Slot& slot = slots_[chunk % slots_.size()];
  const Chunk& first = index_.chunks[chunk];
  const uint64_t end = chunk + 1 < index_.chunks.size() ? index_.chunks[chunk + 1].streamOffset : index_.streamSize;
  if (slot.frameSize.valid() && slot.fileOffset == first.fileOffset) return;
  if (end - first.streamOffset < kLeastWorthAThread) return;
  slot.frameSize = {};
  slot.fileOffset = first.fileOffset;
  // Without a thread to spare, it runs when its result is wanted.
  slot.frameSize = std::async(unpack, std::cref(file_), std::ref(slot));
}

uint64_t FramesAhead::unpack(const File& file, Slot& slot) try {
  if (!slot.context) slot.context.reset(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!slot.context) return 0;
  ZSTD_DCtx_reset(slot.context.get(), ZSTD_reset_session_only);
  // Or zstd would write to a window of its own, and copy from there.
  ZSTD_DCtx_setParameter(slot.context.get(), ZSTD_d_stableOutBuffer, 1);
  uint8_t* piece = slot.input.reserve(kPieceSize);
  slot.content.clear();
  ZSTD_outBuffer out{slot.content.reserve(kUsualRoom), kUsualRoom, 0};
  for (uint64_t passed = 0; passed < kUsualRoom;) {
    ZSTD_inBuffer in{piece, file.readAt(slot.fileOffset + passed, piece, kPieceSize), 0};
    if (passed == 0 && !startsUsualFrame(piece, in.size)) return 0;
    const size_t status = ZSTD_decompressStream(slot.context.get(), &out, &in);
    if (ZSTD_isError(status) || in.pos == 0) return 0;
    passed += in.pos;
    if (status != 0) continue;
    slot.content.commit(slot.content.data() + out.pos);
    return passed;
  }
  return 0;
} catch (const std::exception&) {
  return 0;
}

}  // namespace vkreel
