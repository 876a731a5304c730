// Turns clipped points, lines and polygons into triangles with edge functions and planes, and bins them.
// Facing, culling, polygon modes and depth bias are decided here.
#pragma once

#include <array>
#include <span>

#include "softdevice/geometry/draw.h"
#include "softdevice/raster/binner.h"
#include "softdevice/raster/screen_vertex.h"

namespace vkreel::soft {

// What belongs to a whole primitive.
struct PrimitiveValues {
  Vertex provoking;
  uint32_t id = 0;
  uint32_t layer = 0;
  bool continuesStrip = false;
};

// The primitive as it was before clipping.
struct PrimitiveSource {
  std::array<Vertex, 3> vertices;
  PrimitiveValues values;
  bool isBackFacing = false;
};

class Setup {
 public:
  Setup(const Draw& draw, uint32_t viewport, Binner& binner);

  uint32_t viewport() const { return viewport_; }
  bool fillsTriangles() const { return fillsTriangles_; }
  // One vertex is a point, two are a line, and more are a convex polygon.
  void add(std::span<ScreenVertex> vertices, const PrimitiveSource& source);
  // The same for a triangle that clipping left whole, whose weights it sets itself.
  void addWhole(const ScreenVertex& first, const ScreenVertex& second, const ScreenVertex& third,
                const PrimitiveSource& source);

 private:
  bool facesBack(int64_t area) const {
    return draw_.raster.frontFace == VK_FRONT_FACE_CLOCKWISE ? area <= 0 : area >= 0;
  }
  bool culls(bool isBackFacing) const {
    return (draw_.raster.cullMode & (isBackFacing ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_FRONT_BIT)) != 0;
  }
  void addPolygon(std::span<ScreenVertex> vertices, PrimitiveSource source);
  void addPoint(const ScreenVertex& centre, const PrimitiveSource& source, bool hasPointCoordinates);
  void addLine(const ScreenVertex& from, const ScreenVertex& to, const PrimitiveSource& source, bool continues);
  void fill(std::span<const ScreenVertex> polygon, int64_t area, const PrimitiveSource& source);
  void addTriangle(const ScreenVertex& first, const ScreenVertex& second, const ScreenVertex& third,
                   const PrimitiveSource& source);
  void bin(const ScreenVertex& first, const ScreenVertex& second, const ScreenVertex& third, int64_t area,
           const PrimitiveSource& source, bool isBackFacing);
  float depthBias(std::span<const ScreenVertex> polygon) const;

  const Draw& draw_;
  Binner& binner_;
  bool fillsTriangles_;
  bool isPlain_;  // and with no depth bias and no observer
  Rect scissor_;
  uint32_t viewport_;
  double stippleCounter_ = 0;
};

}  // namespace vkreel::soft
