#include "softdevice/observation/pixel_watch.h"

#include <cmath>

#include "softdevice/observation/images.h"

namespace vkreel::soft {

using observer::PixelEvent;
using observer::SampleValues;

SampleValues WatchedPixel::values(const std::function<PackedTexel(uint32_t)>& texelOf) const {
  const auto valueOf = [&](uint32_t which) { return unpack(routines, *targets.images[which].format, texelOf(which)); };
  SampleValues values = {valueOf(target)};
  if (targets.images[kDepthTarget].format != nullptr) values.depth = valueOf(kDepthTarget)[0];
  if (targets.images[kStencilTarget].format != nullptr) values.stencil = uint32_t(valueOf(kStencilTarget)[0]);
  return values;
}

std::vector<SampleValues> WatchedPixel::samples() const {
  std::vector<SampleValues> all(targets.samples);
  for (uint32_t sample = 0; sample < targets.samples; ++sample) {
    all[sample] = values([&](uint32_t which) {
      const TexelBox& image = targets.images[which];
      PackedTexel texel = {};
      std::memcpy(texel.data(), image.at(x, y, size_t{layer} * targets.samples + sample), image.format->bytes);
      return texel;
    });
  }
  return all;
}

PixelWatch::PixelWatch(const WatchedPixel& pixel, const Rect& area, size_t event)
    : Judge(area), pixel_(pixel), event_(event), samples_(pixel.samples()) {
  listener.wantsAllOutputs = 1;
}

// The scissor keeps a fragment from the routine that reports all others.
void PixelWatch::setUp(const std::array<ScreenVertex, 3>& triangle, uint32_t viewport, const Rect& visible) {
  if (!(draw_->raster.viewports[viewport].scissor & pixel_.rect()).empty()) return;
  const VertexLayout& layout = *primitives_->layout;
  const Vertex own = primitives_->ownValuesOf(selected_ - first_, draw_->topology.provokesLast);
  if (draw_->raster.layer + (layout.layer != 0 ? own.bits(layout.layer) : 0) != pixel_.layer) return;
  if ((!fragments.empty() && fragments.back().primitive == selected_) || !covers(triangle, visible & pixel_.rect()))
    return;
  fragments.push_back({.event = event_,
                       .before = samples_[0],
                       .after = samples_[0],
                       .primitive = selected_,
                       .fate = Fate::kScissored,
                       .isBackFacing = current().isBackFacing});
}

void PixelWatch::rasterized(const Primitive& primitive, const Tile& tile, const FragmentReport& report) {
  for (uint32_t place = 0; place < report.samples * kBlockPixels && tile.layer == pixel_.layer; ++place) {
    const uint32_t lane = place % kBlockPixels;
    if (lane >= report.lanes || report.x[lane] != pixel_.x || report.y[lane] != pixel_.y) continue;
    if (report.fates[place] == FragmentReport::kUncovered) continue;
    const uint32_t sample = report.firstSample + place / kBlockPixels;
    PixelEvent fragment = {.event = event_,
                           .before = samples_[sample],
                           .primitive = primitive.chunk,
                           .sample = sample,
                           .fate = static_cast<Fate>(report.fates[place]),
                           .isBackFacing = primitive.isBackFacing != 0};
    if (!std::isnan(report.depths[place])) fragment.depth = report.depths[place];
    fragment.after = samples_[sample] = pixel_.values([&](uint32_t target) {
      const size_t words = pixel_.targets.images[target].format->words();
      PackedTexel texel = {};
      for (size_t i = 0; i < words; ++i)
        texel[i] = tile.planes[target][(sample * words + i) * kPlaneWords + report.indexInTile + lane];
      return texel;
    });
    if ((report.writtenOutputs >> pixel_.target & 1) != 0) {
      const observer::ScalarType type = scalarTypeOf(*pixel_.targets.images[pixel_.target].format);
      observer::Value& output = fragment.output.emplace();
      for (size_t c = 0; c < 4; ++c)
        output[c] = toNumber(report.outputs[(size_t{pixel_.target} * 4 + c) * kBlockPixels + lane], type);
    }
    fragments.push_back(fragment);
  }
}

}  // namespace vkreel::soft
