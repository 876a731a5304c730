// "Fixed-Function Vertex Post-Processing": the one stream of primitives that every geometry stage ends in.
//
// Filled triangles are clipped in x and y only at a guard band far outside the framebuffer, and the viewport acts as
// a scissor. Clipping makes no new attributes: a new vertex is a pair of weights on the original ones.
#pragma once

#include <emmintrin.h>

#include "softdevice/geometry/draw.h"
#include "softdevice/raster/setup.h"

namespace vkreel::soft {

struct ClassifiedVertex {
  Vertex vertex;
  uint32_t outside = 0;  // a bit for each plane
  ScreenVertex screen;
};

class Clipper {
 public:
  using Corners = std::array<const ClassifiedVertex*, 3>;

  Clipper(const Draw& draw, uint32_t viewportIndex, Binner& binner);

  uint32_t viewport() const { return setup_.viewport(); }
  // Does four vertices of a group, from a multiple of four on.
  void classifyFour(Vertex first, ClassifiedVertex* results) const;
  // Points and lines repeat their first vertex in their spare corners. Returns whether any of it is left.
  bool add(const Corners& corners, const PrimitiveValues& values) {
    const auto [first, second, third] = corners;
    const PrimitiveSource source = {{first->vertex, second->vertex, third->vertex}, values};
    const uint32_t someOutside = first->outside | second->outside | third->outside;
    if (someOutside != 0 || topologyClass_ != TopologyClass::kTriangle) return test(corners, source);
    setup_.addWhole(first->screen, second->screen, third->screen, source);
    return true;
  }

 private:
  // x, y, z and w, then the weights of the second and third corners.
  using ClipVertex = std::array<double, 6>;

  std::array<ScreenVertex, 4> project(__m128 x, __m128 y, __m128 z, __m128 w) const;
  bool test(const Corners& corners, const PrimitiveSource& source);
  double distance(const ClipVertex& point, int plane, const Corners& corners) const;
  bool clipAndAdd(const Corners& corners, uint32_t planes, const PrimitiveSource& source);
  // Returns false. `planes` has a bit for each that it lies outside.
  bool reject(uint32_t planes) const;

  DrawObserver* observer_;
  const RasterState& state_;
  const VertexLayout& layout_;
  TopologyClass topologyClass_;
  Setup setup_;
  float near_;  // the least z / w
  float scale_[3];
  float offset_[3];
  float bounds_[4];  // least and greatest x / w, then y / w
};

}  // namespace vkreel::soft
