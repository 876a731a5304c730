// Evaluates a primitive's planes and attributes, in JIT code.
#pragma once

#include <vector>

#include "softdevice/geometry/vertex_layout.h"
#include "softdevice/raster/primitive.h"
#include "softdevice/shader/jit/function.h"

namespace vkreel::soft {

// A pixel of the framebuffer, and a place within it from (0, 0) to (1, 1).
struct PixelPoint {
  jit::Int x;
  jit::Int y;
  jit::Float offsetX;
  jit::Float offsetY;
};

class Interpolator {
 public:
  // Emits all that is the same across the primitive.
  Interpolator(jit::Pointer primitive, const Shader* shader);

  // Rises or falls steadily along each axis even after rounding, so its extremes in a block are at the corners.
  jit::Float plane(Primitive::Plane plane, const PixelPoint& point) const;
  jit::Bool rises(Primitive::Plane plane, int axis) const { return slope(plane, axis) > 0.0F; }
  // The weight of the second or third vertex, with perspective.
  jit::Float weight(int index, const PixelPoint& point) const;
  // Does not exist if the input does not come from the vertices.
  jit::Value attribute(const InterfaceSlot& slot, const PixelPoint& point) const;

 private:
  struct Attribute {
    Varying varying;
    bool isFlat;
    jit::Float first;
    std::array<jit::Float, 2> differences;
  };

  jit::Float slope(Primitive::Plane plane, int axis) const;

  jit::Pointer primitive_;
  std::array<jit::Int, 2> origin_;
  std::array<jit::Float, 2> w_;  // of the second and third vertices
  std::vector<Attribute> attributes_;
};

}  // namespace vkreel::soft
