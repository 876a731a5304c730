// The journal keeps what is not compressed yet safe from SIGKILL.
//
// It lies in the trace file itself, beyond the room that the frames still to be written can take. A marker after the
// last frame tells a reader to look for it. It is written with pwrite() and not through a mapping, because a store to
// a mapped file raises SIGBUS when the disk is full.
#pragma once

#include <vector>

#include "format/container/file.h"

namespace vkreel::journal {

// The start of a skippable frame that claims the rest of the file.
inline constexpr uint8_t kMarker[8] = {0x5D, 0x2A, 0x4D, 0x18, 0xFF, 0xFF, 0xFF, 0xFF};

// A slot holds pieces one after another, and starts at a multiple of this.
inline constexpr uint64_t kSlotAlignment = 64 << 10;
inline constexpr uint64_t kPieceOverhead = 32;

// Writes bytes of the decompressed stream as one piece. Returns 0 or an errno value.
[[nodiscard]] int writePiece(const File& file, uint64_t fileOffset, uint64_t streamOffset, Bytes bytes);

// Appends the stream from `streamOffset` on, as far as intact pieces after `fileOffset` hold it without a gap.
// Returns where the slots that it took them from start.
std::vector<uint64_t> read(const File& file, uint64_t fileOffset, uint64_t streamOffset, ByteBuffer& out);

// Sees to it that the journal survives whatever is written before `reach`. `stream` and `slots` are from read().
// Returns 0 or an errno value.
[[nodiscard]] int moveBeyond(const File& file, uint64_t reach, uint64_t streamOffset, Bytes stream,
                             std::span<const uint64_t> slots);

}  // namespace vkreel::journal
