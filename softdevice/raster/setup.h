// Turns clipped points, lines and polygons into triangles with edge functions and planes, and bins them.
// Facing, culling, polygon modes and depth bias are decided here.
#pragma once

#include <array>
#include <span>

#include "softdevice/geometry/draw.h"
#include "softdevice/raster/binner.h"

namespace vkreel::soft {

struct ScreenVertex {
  int32_t x = 0;  // in subpixels
  int32_t y = 0;
  float depth = 0;
  float inverseW = 0;
  std::array<float, 2> weights = {};  // of the source's second and third vertices
};

// The primitive as it was before clipping.
struct PrimitiveSource {
  std::array<Vertex, 3> vertices;
  uint32_t primitiveId = 0;
  bool isBackFacing = false;
};

class Setup {
 public:
  Setup(const Draw& draw, TopologyClass topologyClass, Binner& binner);

  bool fillsTriangles() const { return fillsTriangles_; }
  // One vertex is a point, two are a line, and more are a convex polygon.
  void add(std::span<ScreenVertex> vertices, const PrimitiveSource& source);

 private:
  void addPolygon(std::span<ScreenVertex> vertices, PrimitiveSource source);
  void addPoint(const ScreenVertex& centre, const PrimitiveSource& source, bool hasPointCoordinates);
  void addLine(const ScreenVertex& from, const ScreenVertex& to, const PrimitiveSource& source);
  void fill(std::span<const ScreenVertex> polygon, int64_t area, const PrimitiveSource& source);
  void addTriangle(const ScreenVertex& first, const ScreenVertex& second, const ScreenVertex& third,
                   const PrimitiveSource& source);
  float depthBias(std::span<const ScreenVertex> polygon) const;

  const Draw& draw_;
  Binner& binner_;
  bool fillsTriangles_;
  Rect scissor_;
};

}  // namespace vkreel::soft
