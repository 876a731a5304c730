#pragma once

#include <algorithm>

#include "format/container/record.h"

namespace vkreel::playback {

// Rows of bytes that lie in one place in the program's allocation and in another in the replay's: a slice of a linear
// image whose pitch differs, or, as a single row, a buffer.
struct RowCopy {
  uint64_t capturedOffset;
  uint64_t capturedPitch;  // not less than rowSize
  uint64_t replayedOffset;
  uint64_t replayedPitch;
  uint64_t rowSize;
  uint64_t rows;

  uint64_t capturedEnd() const { return capturedOffset + (rows - 1) * capturedPitch + rowSize; }

  // Calls `visit(captured offset, replayed offset, size)` for each piece of a row that lies in the captured range.
  template <class Visit>
  void forEachPiece(ByteRange range, Visit visit) const {
    uint64_t row = range.offset > capturedOffset ? (range.offset - capturedOffset) / capturedPitch : 0;
    for (; row < rows && capturedOffset + row * capturedPitch < range.end(); ++row) {
      const uint64_t rowStart = capturedOffset + row * capturedPitch;
      const auto [start, size] = intersect({rowStart, rowSize}, range);
      if (size != 0) visit(start, replayedOffset + row * replayedPitch + (start - rowStart), size);
    }
  }
};

}  // namespace vkreel::playback
