#pragma once

#include <memory>

#include "format/container/file.h"
#include "format/container/record.h"

struct ZSTD_CCtx_s;

namespace vkreel {

// Compresses chunks into checksummed zstd frames and adds them to a file, each all at once or not at all.
class FrameWriter {
 public:
  // zstd's levels: one that keeps up with a game, and one for a trace that is worth a few seconds.
  static constexpr int kFast = 2;
  static constexpr int kThorough = 9;

  explicit FrameWriter(int level = kFast);

  // The most that a chunk of this size can take in the file.
  static uint64_t bound(size_t chunkSize);

  // Returns the frame's size. `blobs` are ranges of the chunk, each followed by Blob::kSuffix, to filter where that
  // pays.
  size_t compress(Bytes chunk, std::span<const ByteRange> blobs = {});
  // Writes the frame and, after it, the journal's marker. Returns 0 or an errno value.
  [[nodiscard]] int writeTo(const File& file, uint64_t offset) const;

 private:
  Bytes withFilters(Bytes chunk, std::span<const ByteRange> blobs);
  bool gainsByFilter(Bytes payload);

  std::unique_ptr<ZSTD_CCtx_s, size_t (*)(ZSTD_CCtx_s*)> context_;
  ByteBuffer filtered_;
  ByteBuffer frame_;
};

}  // namespace vkreel
