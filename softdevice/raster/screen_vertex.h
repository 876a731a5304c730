// A vertex after clipping and the viewport transform.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace vkreel::soft {

struct ScreenVertex {
  int32_t x = 0;  // in subpixels
  int32_t y = 0;
  float depth = 0;
  float inverseW = 0;
  std::array<float, 2> weights = {};  // of the source's second and third vertices
};

inline ScreenVertex moved(ScreenVertex vertex, int32_t x, int32_t y) {
  vertex.x += x;
  vertex.y += y;
  return vertex;
}

// In this order a NaN becomes `low`.
inline float limited(float value, float low, float high) { return std::min(high, std::max(low, value)); }

}  // namespace vkreel::soft
