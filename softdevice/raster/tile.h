// A square of the framebuffer, held by one thread in its cache while every primitive of a pass is drawn into it.
//
// A tile is 16 x 16 blocks, a block is 2 x 2 quads and a quad is 2 x 2 pixels, each in the order of rows. So 4, 8 or 16
// lanes load as one vector. Each 32-bit word of each sample of a target has a plane of its own.
#pragma once

#include "softdevice/common/rect.h"
#include "softdevice/raster/fragment_state.h"
#include "softdevice/texture/image_layout.h"

namespace vkreel::soft {

inline constexpr int kBlockSize = 4;
inline constexpr int kBlockPixels = kBlockSize * kBlockSize;
inline constexpr int kBlocksPerRow = 16;
inline constexpr int kTileSize = kBlockSize * kBlocksPerRow;
// Padded, so that the same pixel of different planes falls in different cache sets.
inline constexpr int kPlaneWords = kTileSize * kTileSize + 5 * kBlockPixels;

// The place of a pixel within its block, and back.
constexpr int indexInBlock(int x, int y) { return (y & 2) << 2 | (x & 2) << 1 | (y & 1) << 1 | (x & 1); }
template <class T>
constexpr T columnInBlock(T index) {
  return (index >> 1 & 2) | (index & 1);
}
template <class T>
constexpr T rowInBlock(T index) {
  return (index >> 2 & 2) | (index >> 1 & 1);
}

struct Tile {
  // No depth in a block is outside these. They hold the depth format's bits, which order like the depths.
  alignas(64) int32_t nearest[kBlocksPerRow * kBlocksPerRow] = {};
  int32_t farthest[kBlocksPerRow * kBlocksPerRow] = {};
  int32_t padding[4 * kBlocksPerRow] = {};  // a square of blocks is read whole, even where it reaches beyond the tile
  uint32_t* planes[kTargetCount] = {};      // the first plane of each target; a sample's words follow each other
  int32_t x = 0;
  int32_t y = 0;
  uint32_t layer = 0;
  uint32_t samples = 1;
  // By the last call of a fragment routine, if it counts them.
  uint64_t samplesPassed = 0;
  uint64_t invocations = 0;

  Rect bounds() const { return {x, y, x + kTileSize, y + kTileSize}; }
  // `area` is in the framebuffer's coordinates, and inside the tile.
  void load(uint32_t target, const TexelBox& image, const Rect& area);
  void store(uint32_t target, const TexelBox& image, const Rect& area) const;
  void prefetch(const TexelBox& image, const Rect& area) const;
  void fill(uint32_t target, const FormatInfo& format, const Rect& area, const PackedTexel& texel);
  void setDepthBounds(int32_t low, int32_t high);
};

}  // namespace vkreel::soft
