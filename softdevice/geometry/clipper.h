// "Fixed-Function Vertex Post-Processing": the one stream of primitives that every geometry stage ends in.
//
// Filled triangles are clipped in x and y only at a guard band far outside the framebuffer, and the viewport acts as
// a scissor. Clipping makes no new attributes: a new vertex is a pair of weights on the original ones.
#pragma once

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
  ClassifiedVertex classify(Vertex vertex) const;
  // Points and lines repeat their first vertex in their spare corners. Returns whether any of it is left.
  bool add(const Corners& corners, const PrimitiveValues& values);

 private:
  // x, y, z and w, then the weights of the second and third corners.
  using ClipVertex = std::array<double, 6>;

  ScreenVertex project(float x, float y, float z, float w) const;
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
