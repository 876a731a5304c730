#include "softdevice/raster/binner.h"

namespace vkreel::soft {
namespace {

// Tests each edge at the corner of the tile that is furthest inside it.
bool mayTouch(const Primitive& primitive, int column, int row) {
  constexpr int64_t kTileSubpixels = kTileSize * kSubpixels;
  for (int edge = 0; edge < 3; ++edge) {
    const int64_t x = (column + int{primitive.a[edge] > 0}) * kTileSubpixels;
    const int64_t y = (row + int{primitive.b[edge] > 0}) * kTileSubpixels;
    if (primitive.a[edge] * x + primitive.b[edge] * y + primitive.c[edge] < 0) return false;
  }
  return true;
}

}  // namespace

void Binner::begin(const TileGrid& grid) {
  grid_ = grid;
  memory_.reset();
  spare_ = {};
  if (bins_.size() < grid.count()) bins_.resize(grid.count());
}

Primitive& Binner::create() {
  constexpr size_t kBatch = 256;
  if (spare_.empty()) spare_ = {memory_.allocate<Primitive>(kBatch), kBatch};
  Primitive& primitive = spare_.front();
  spare_ = spare_.subspan(1);
  primitive.chunk = chunk_;
  return primitive;
}

void Binner::add(const Primitive& primitive, uint32_t layer) {
  const int left = primitive.box[0] / kTileSize;
  const int top = primitive.box[1] / kTileSize;
  const int right = (primitive.box[2] - 1) / kTileSize;
  const int bottom = (primitive.box[3] - 1) / kTileSize;
  const bool touchesAll = left == right || top == bottom;
  for (int row = top; row <= bottom; ++row) {
    for (int column = left; column <= right; ++column) {
      if (touchesAll || mayTouch(primitive, column, row))
        bins_[(layer * grid_.rows + row) * grid_.columns + column].push_back(&primitive);
    }
  }
}

}  // namespace vkreel::soft
