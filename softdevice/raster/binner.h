// Lists, for each tile, the primitives that may touch it. Each thread has a Binner of its own, so binning takes no
// lock.
#pragma once

#include <bit>
#include <utility>
#include <vector>

#include "softdevice/common/arena.h"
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

  void clear() {
    primitives.clear();
    runs.clear();
    lastRun = 0;
  }

  std::vector<const Primitive*> primitives;
  std::vector<Run> runs;
  uint64_t lastRun = 0;  // as its Binner counts them
};

class Binner {
 public:
  // Every bin must be empty.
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
    __builtin_prefetch(next_ + 4, 1);
    __builtin_prefetch(&next_[4].perY, 1);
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
  Bin& bin(uint32_t tile) { return bins_[tile]; }

 private:
  static constexpr int kTileBits = std::countr_zero(unsigned{kTileSize});

  void allocate();
  // `tiles` includes its right and bottom.
  void addToSeveral(const Primitive& primitive, Rect tiles, uint32_t layer);
  void addTo(const Primitive& primitive, int column, int row, uint32_t layer) {
    Bin& bin = bins_[(layer * grid_.rows + row) * grid_.columns + column];
    if (std::exchange(bin.lastRun, run_) != run_)
      bin.runs.push_back({draw_, chunk_, static_cast<uint32_t>(bin.primitives.size())});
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
};

}  // namespace vkreel::soft
