// The life of one tile in a pass: load or clear it, draw its primitives in order, and store what changed.
#pragma once

#include "softdevice/raster/binner.h"

namespace vkreel::soft {

struct RenderTargets {
  std::array<TexelBox, kTargetCount> images;  // one without a format is absent
  Rect area;                                  // inside every image
  uint32_t layers = 1;
  uint32_t samples = 1;
};

struct Clear {
  uint32_t target = 0;
  Rect area;
  uint32_t firstLayer = 0;
  uint32_t layerCount = 0;
  PackedTexel texel = {};
};

// What all the tiles of a pass share.
struct TileWork {
  RenderTargets targets;
  TileGrid grid;
  std::vector<Clear> clears;  // they come before every draw
  std::vector<Binner*> binners;
  uint32_t writtenTargets = 0;  // by draws; a bit for each
  uint32_t discardedTargets = 0;
};

// Holds the tile memory of one thread.
class TileRenderer {
 public:
  // Empties the tile's bins.
  void render(const TileWork& work, uint32_t index);

 private:
  bool prepareTarget(const TileWork& work, uint32_t target, const Rect& area);
  void drawBins();

  Tile tile_;
  Arena planes_;
  std::vector<std::span<const Primitive*>> bins_;
};

}  // namespace vkreel::soft
