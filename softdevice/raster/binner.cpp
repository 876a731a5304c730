#include "softdevice/raster/binner.h"

#include "softdevice/raster/screen_vertex.h"

namespace vkreel::soft {
namespace {

// Tests each edge at the corner of the tile that is furthest inside it.
bool mayTouch(const std::array<Edge, 3>& edges, int column, int row) {
  constexpr int64_t kTileSubpixels = kTileSize * kSubpixels;
  return std::ranges::all_of(edges, [&](const Edge& edge) {
    return edge.at((column + int{edge.a > 0}) * kTileSubpixels, (row + int{edge.b > 0}) * kTileSubpixels) >= 0;
  });
}

}  // namespace

void Binner::begin(const TileGrid& grid) {
  grid_ = grid;
  ++run_;
  memory_.reset();
  next_ = end_ = nullptr;
  if (bins_.size() < grid.count()) bins_.resize(grid.count());
  isUsed_.assign(grid.count(), 0);
}

void Binner::startRun(uint32_t tile) {
  Bin& bin = bins_[tile];
  if (std::exchange(isUsed_[tile], 1) == 0) {
    bin.primitives.clear();
    bin.runs.clear();
  }
  bin.lastRun = run_;
  bin.runs.push_back({draw_, chunk_, static_cast<uint32_t>(bin.primitives.size())});
}

void Binner::allocate() {
  constexpr size_t kBatch = 256;
  next_ = memory_.allocate<Primitive>(kBatch);
  end_ = next_ + kBatch;
}

void Binner::addToSeveral(const Primitive& primitive, Rect tiles, uint32_t layer) {
  const auto corner = [&](int index) { return ScreenVertex{primitive.x[index], primitive.y[index]}; };
  const std::array<Edge, 3> edges = {{{corner(0), corner(1)}, {corner(1), corner(2)}, {corner(2), corner(0)}}};
  const bool touchesAll = tiles.left == tiles.right || tiles.top == tiles.bottom;
  for (int row = tiles.top; row <= tiles.bottom; ++row) {
    for (int column = tiles.left; column <= tiles.right; ++column) {
      if (touchesAll || mayTouch(edges, column, row)) addTo(primitive, column, row, layer);
    }
  }
}

}  // namespace vkreel::soft
