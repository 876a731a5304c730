// The segments of the waiting draws, in chunks that any thread can shade by itself. One thread adds to the list, and
// others may meanwhile take the chunks that it has released.
#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "softdevice/geometry/assembly.h"

namespace vkreel::soft {

class ChunkList {
 public:
  // A load is about kMaxSegmentPrimitives primitives, wherever draws begin, and makes one or a few chunks.
  static constexpr uint32_t kMaxLoads = 512;

  ChunkList();

  // The list must not be full.
  void add(const Segment& segment);
  bool isFull() const { return loads_ == kMaxLoads; }
  // Null while the list is empty.
  const Draw* lastDraw() const { return lastDraw_; }
  // Ends the chunk that is being filled.
  void close();
  // Lets all the closed chunks be taken. Returns whether any is new.
  bool release();
  size_t left() const { return closed_ - taken_; }
  void clear();

  struct Range {
    size_t first;
    size_t end;
  };
  // For any thread. Empty if none is left. While many are left for each of `threads` it takes several, so that the
  // threads seldom meet here and yet end together.
  Range take(size_t threads);
  std::span<const Segment> operator[](size_t chunk) const { return chunks_[chunk]; }

 private:
  std::vector<Segment> open_;
  Arena memory_;
  const Draw* lastDraw_ = nullptr;
  size_t closed_ = 0;
  size_t lastReleased_ = 0;
  uint32_t primitivesInChunk_ = 0;
  uint32_t loads_ = 0;
  uint32_t primitivesInLoad_ = 0;
  bool amplifies_ = false;

  alignas(Arena::kAlignment) std::vector<std::span<const Segment>> chunks_;  // never resized
  alignas(Arena::kAlignment) std::atomic<size_t> taken_ = 0;
  std::atomic<size_t> released_ = 0;
  std::atomic<size_t> mostAtOnce_ = 1;
};

}  // namespace vkreel::soft
