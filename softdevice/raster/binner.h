// Lists, for each tile, the primitives that may touch it. Each thread has a Binner of its own, so binning takes no
// lock. Other threads only read it, which leaves its memory in this one's cache.
#pragma once

#include <bit>
#include <utility>
#include <vector>

#include "softdevice/common/arena.h"
#include "softdevice/common/prefetch.h"
#include "softdevice/raster/primitive.h"
#include "softdevice/raster/tile.h"

namespace vkreel::soft {

struct TileGrid {
  uint32_t columns = 0;
  uint32_t rows = 0;
  uint32_t layers = 0;

  uint32_t count() const { return columns * rows * layers; }
};

struct Draw;

struct Bin {
  // Consecutive primitives of one draw and one chunk. Chunks give the order among the bins of different threads.
  struct Run {
    const Draw* draw;
    uint32_t chunk;
    uint32_t first;
  };

  std::vector<const Primitive*> primitives;
  std::vector<Run> runs;
  uint64_t lastRun = 0;  // as its Binner counts them
};

class Binner {
 public:
  // Empties the bins.
  void begin(const TileGrid& grid);
  // A thread must take its chunks in rising order.
  void setChunk(uint32_t chunk) {
    chunk_ = chunk;
    ++run_;
  }
  void setDraw(const Draw& draw) {
    if (std::exchange(draw_, &draw) != &draw) ++run_;
  }

  // The primitive is filled in between these two calls.
  Primitive& create() {
    if (next_ == end_) allocate();
    prefetchToWrite(next_ + kPrimitivesAhead, sizeof(Primitive));
    next_->chunk = chunk_;
    return *next_++;
  }
  void add(const Primitive& primitive, const Rect& box, uint32_t layer) {
    const Rect tiles = {box.left >> kTileBits, box.top >> kTileBits, (box.right - 1) >> kTileBits,
                        (box.bottom - 1) >> kTileBits};
    if (tiles.left != tiles.right || tiles.top != tiles.bottom) return addToSeveral(primitive, tiles, layer);
    addTo(primitive, tiles.left, tiles.top, layer);
  }

  size_t bytesUsed() const { return memory_.bytesUsed(); }
  // Null if it is empty.
  const Bin* bin(uint32_t tile) const { return isUsed_[tile] != 0 ? &bins_[tile] : nullptr; }

 private:
  static constexpr int kTileBits = std::countr_zero(unsigned{kTileSize});
  static constexpr int kPrimitivesAhead = 16;

  void allocate();
  void startRun(uint32_t tile);
  // `tiles` includes its right and bottom.
  void addToSeveral(const Primitive& primitive, Rect tiles, uint32_t layer);
  void addTo(const Primitive& primitive, int column, int row, uint32_t layer) {
    const uint32_t tile = (layer * grid_.rows + row) * grid_.columns + column;
    Bin& bin = bins_[tile];
    if (bin.lastRun != run_) startRun(tile);
    bin.primitives.push_back(&primitive);
  }

  TileGrid grid_;
  const Draw* draw_ = nullptr;
  uint32_t chunk_ = 0;
  uint64_t run_ = 1;
  Arena memory_;
  Primitive* next_ = nullptr;
  Primitive* end_ = nullptr;
  std::vector<Bin> bins_;
  std::vector<uint8_t> isUsed_;  // of each bin: far fewer cache lines to look through
};

}  // namespace vkreel::soft
