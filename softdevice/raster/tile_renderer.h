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
  std::vector<const Binner*> binners;
  uint32_t writtenTargets = 0;  // by draws; a bit for each
  uint32_t discardedTargets = 0;
};

// A tile that has primitives, or a run of tiles along one row that are only cleared.
struct TileJob {
  uint32_t first = 0;
  uint32_t count = 1;
};

// A thread's share is the same part of the targets in every pass, so that their memory stays in its cache.
struct TileJobs {
  std::vector<TileJob> jobs;  // in the order of the tiles
  std::vector<uint32_t> shareEnds;
};

void listJobs(const TileWork& work, uint32_t threads, TileJobs& list);

// Holds the tile memory of one thread.
class TileRenderer {
 public:
  void render(const TileWork& work, TileJob job);

 private:
  // What is left to draw of one thread's bin.
  struct Rest {
    const Bin* bin;
    const Bin::Run* run;
  };

  bool prepareTarget(const TileWork& work, uint32_t target, const Rect& area);
  void drawBins();

  Tile tile_;
  Arena planes_;
  std::vector<Rest> bins_;
};

}  // namespace vkreel::soft
