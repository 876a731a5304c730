// Follows one pixel of one attachment through the clears and draws of a batch.
#pragma once

#include "softdevice/observation/judge.h"
#include "softdevice/raster/tile_renderer.h"

namespace vkreel::soft {

struct WatchedPixel {
  const RenderTargets& targets;
  ImageRoutines& routines;
  uint32_t target = 0;
  uint32_t layer = 0;
  int32_t x = 0;
  int32_t y = 0;

  Rect rect() const { return {x, y, x + 1, y + 1}; }
  // As they are in the images.
  std::vector<observer::SampleValues> samples() const;
  // `texelOf` gives what a target holds.
  observer::SampleValues values(const std::function<PackedTexel(uint32_t)>& texelOf) const;
};

class PixelWatch final : public Judge {
 public:
  // It is made just before its draw. A draw that writes memory runs over the whole `area`.
  PixelWatch(const WatchedPixel& pixel, const Rect& area, size_t event);

  void setUp(const std::array<ScreenVertex, 3>& triangle, uint32_t viewport, const Rect& visible) override;

  std::vector<observer::PixelEvent> fragments;

 private:
  void rasterized(const Primitive& primitive, const Tile& tile, const FragmentReport& report) override;

  const WatchedPixel& pixel_;
  size_t event_;
  std::vector<observer::SampleValues> samples_;
};

}  // namespace vkreel::soft
