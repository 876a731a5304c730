// How the fragment routine of an observed draw tells what became of each sample.
#pragma once

#include "softdevice/observer.h"
#include "softdevice/raster/depth_stencil.h"
#include "softdevice/raster/primitive.h"
#include "softdevice/raster/tile.h"

namespace vkreel::soft {

// One vector of pixels, once all their writes have reached the tile.
struct FragmentReport {
  static constexpr uint32_t kUncovered = 0;

  int32_t x[kBlockPixels] = {};
  int32_t y[kBlockPixels] = {};
  uint32_t fates[kMaxSamples * kBlockPixels] = {};  // the lanes of one sample after another, as in those below
  float depths[kMaxSamples * kBlockPixels] = {};    // NaN where no test was reached
  uint32_t outputs[kMaxColorAttachments * 4 * kBlockPixels] = {};
  uint32_t writtenOutputs = 0;  // a bit for each colour attachment
  uint32_t lanes = 0;
  uint32_t firstSample = 0;
  uint32_t samples = 0;
  uint32_t indexInTile = 0;
};

// The fragment routine calls `report` on the thread of the tile.
struct FragmentListener {
  void (*report)(void* context, const Primitive* primitive, const Tile* tile, const FragmentReport* report) = nullptr;
  void* context = nullptr;
  uint32_t wantsAllOutputs = 0;  // those of fragments that failed an early test too
};

// Emits the code that fills in a report. It does nothing for a draw that is not observed.
class FragmentReporter {
 public:
  FragmentReporter(const FragmentState& state, jit::Pointer constants);

  void begin(std::span<const jit::Bool> coverage) const;
  // Each affects only lanes that nothing has rejected yet.
  void reject(size_t sample, jit::Bool lanes, observer::Fate fate) const;
  void tested(size_t sample, const DepthStencil::Outcome& outcome, jit::Float depth) const;
  void output(uint32_t target, std::span<const jit::Value, 4> color) const;
  void send(jit::Pointer primitive, jit::Pointer tile, jit::Int x, jit::Int y, jit::Int indexInTile,
            jit::Int firstSample) const;

  // The lanes to shade: those that are alive, and any others whose outputs are wanted.
  jit::Bool toShade(jit::Bool alive, jit::Bool covered) const;

 private:
  bool isOn_;
  jit::Pointer listener_;
  jit::Pointer report_;
};

}  // namespace vkreel::soft
