// The primitives of a stage as places in space, with x to the right, y up and the eye looking down -z.
#pragma once

#include "replayer/analysis/draw_details.h"

namespace vkreel::analysis {

using Point = std::array<float, 3>;

struct Shape {
  // Whether all of these corners of a primitive have a place.
  bool holds(const StageDetails& stage, uint32_t primitive, std::span<const uint32_t> corners) const;

  std::vector<Point> points;   // for each vertex; NaN if it has no place
  std::vector<Point> frustum;  // for clip coordinates: four near corners, then four far ones
  bool isPerspective = false;  // the draw's eye is at the origin
};

// The variable that most likely holds positions; null if none could.
const Variable* guessPosition(const StageDetails& stage);

// Clip coordinates go back into the eye's space. The projection is not known, so that assumes a field of view.
Shape buildShape(const DrawDetails& details, size_t stage, const Variable& position);

// The tangent of half that vertical field of view, which is 60 degrees.
inline constexpr float kAssumedSpread = 0.57735F;

}  // namespace vkreel::analysis
