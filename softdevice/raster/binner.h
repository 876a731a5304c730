// Lists, for each tile, the primitives that may touch it. Each thread has a Binner of its own, so binning takes no
// lock.
#pragma once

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

class Binner {
 public:
  using Bin = std::vector<const Primitive*>;

  // Every bin must be empty.
  void begin(const TileGrid& grid);
  // A thread must take its chunks in rising order.
  void setChunk(uint32_t chunk) { chunk_ = chunk; }

  // The primitive is filled in between these two calls.
  Primitive& create();
  void add(const Primitive& primitive, uint32_t layer);

  size_t bytesUsed() const { return memory_.bytesUsed(); }
  Bin& bin(uint32_t tile) { return bins_[tile]; }

 private:
  TileGrid grid_;
  uint32_t chunk_ = 0;
  Arena memory_;
  std::span<Primitive> spare_;
  std::vector<Bin> bins_;
};

}  // namespace vkreel::soft
