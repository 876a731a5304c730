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

// An edge of a clockwise triangle, which covers the samples where at() >= 0 for all three. A sample on an edge belongs
// to the triangle that has it as its top or left edge.
struct Edge {
  Edge(const ScreenVertex& from, const ScreenVertex& to)
      : a(from.y - to.y),
        b(to.x - from.x),
        c(-int64_t{a} * from.x - int64_t{b} * from.y - !(a > 0 || (a == 0 && b > 0))) {}
  int64_t at(int64_t x, int64_t y) const { return a * x + b * y + c; }

  int32_t a;
  int32_t b;
  int64_t c;
};

}  // namespace vkreel::soft
