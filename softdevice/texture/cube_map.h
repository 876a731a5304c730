// "Cube Map Face Selection and Transformations", in JIT code.
#pragma once

#include <array>

#include "softdevice/shader/jit/function.h"

namespace vkreel::soft {

using Vector3 = std::array<jit::Float, 3>;

class CubeFace {
 public:
  explicit CubeFace(const Vector3& direction);

  jit::Int layer() const;
  // s and t, from 0 to 1 across the face.
  Vector3 coordinates() const;
  // The derivatives of s and t, from those of the direction.
  Vector3 derivatives(const Vector3& change) const;

 private:
  Vector3 project(const Vector3& vector) const;

  jit::Bool isZ_;
  jit::Bool isY_;
  jit::Bool isNegative_;
  Vector3 projected_;  // sc, tc and |rc|
};

struct CubeTexel {
  jit::Int x;
  jit::Int y;
  jit::Int face;
};

// "Cube Map Edge Handling": a texel that lies one step outside its face is taken from the neighbouring face.
// At a corner it is one of the three texels that meet there.
CubeTexel crossCubeEdge(const CubeTexel& texel, jit::Int size);

}  // namespace vkreel::soft
