#include "softdevice/geometry/clipper.h"

#include <bit>
#include <cmath>

#include "softdevice/geometry/draw_observer.h"

namespace vkreel::soft {
namespace {

// The bits of ClassifiedVertex::outside. A primitive is cut by the first three groups, and dropped if all its
// vertices are outside any one plane.
constexpr int kFirstBound = 0;
constexpr int kNear = 4;
constexpr int kFar = 5;
constexpr int kFirstDistance = 6;
constexpr int kFirstSide = kFirstDistance + kMaxClipAndCullDistances;
constexpr uint32_t kNotFinite = 1U << 31;
constexpr int kMaxPolygonVertices = 3 + kFirstSide;

using Bits [[gnu::vector_size(16)]] = uint32_t;
using Truths [[gnu::vector_size(16)]] = int32_t;  // as a comparison of vectors gives them

// Leaves room for the widest point or line inside the range that setup can handle.
constexpr float kGuardLow = kMinScreenCoordinate + kMaxPointSize;
constexpr float kGuardHigh = kMaxScreenCoordinate - kMaxPointSize;

}  // namespace

Clipper::Clipper(const Draw& draw, uint32_t viewportIndex, Binner& binner)
    : observer_(draw.observer),
      state_(draw.raster),
      layout_(draw.linkage->last),
      topologyClass_(state_.topologyClass),
      setup_(draw, viewportIndex, binner),
      near_(state_.hasNegativeDepth ? -1 : 0) {
  const VkViewport& viewport = state_.viewports[viewportIndex].transform;
  scale_[0] = viewport.width / 2;
  scale_[1] = viewport.height / 2;
  scale_[2] = (viewport.maxDepth - viewport.minDepth) / (1 - near_);
  offset_[0] = viewport.x + scale_[0];
  offset_[1] = viewport.y + scale_[1];
  offset_[2] = viewport.minDepth - near_ * scale_[2];
  for (size_t axis = 0; axis < 2; ++axis) {
    const auto [low, high] =
        std::minmax({(kGuardLow - offset_[axis]) / scale_[axis], (kGuardHigh - offset_[axis]) / scale_[axis]});
    bounds_[2 * axis] = setup_.fillsTriangles() ? low : std::max(low, -1.0F);
    bounds_[2 * axis + 1] = setup_.fillsTriangles() ? high : std::min(high, 1.0F);
  }
}

// Four vertices at once. A NaN goes to the guard band's low side.
[[gnu::always_inline]] inline std::array<ScreenVertex, 4> Clipper::project(__m128 x, __m128 y, __m128 z,
                                                                           __m128 w) const {
  const __m128 inverseW = 1.0F / w;
  const auto snap = [&](__m128 coordinate, int axis) {
    const __m128 pixels = coordinate * inverseW * scale_[axis] + offset_[axis];
    const __m128 inside = _mm_min_ps(_mm_max_ps(pixels, _mm_set1_ps(kGuardLow)), _mm_set1_ps(kGuardHigh));
    return _mm_castsi128_ps(_mm_cvtps_epi32(inside * float{kSubpixels}));
  };
  __m128 rows[] = {snap(x, 0), snap(y, 1), z * inverseW * scale_[2] + offset_[2], inverseW};
  _MM_TRANSPOSE4_PS(rows[0], rows[1], rows[2], rows[3]);
  static_assert(offsetof(ScreenVertex, weights) == sizeof(__m128));
  std::array<ScreenVertex, 4> vertices;
#pragma GCC unroll 4
  for (size_t i = 0; i < 4; ++i) _mm_storeu_ps(reinterpret_cast<float*>(&vertices[i]), rows[i]);
  return vertices;
}

void Clipper::classifyFour(Vertex first, ClassifiedVertex* results) const {
  const auto component = [&](uint32_t c) { return _mm_loadu_ps(first.first + size_t{c} * kVertexGroup); };
  const __m128 x = component(0);
  const __m128 y = component(1);
  const __m128 z = component(2);
  const __m128 w = component(3);
  Bits outside = {};
  const auto mark = [&](uint32_t plane, Truths isOutside) { outside |= Bits(isOutside) & 1U << plane; };
  mark(kFirstBound, x < bounds_[0] * w);
  mark(kFirstBound + 1, x > bounds_[1] * w);
  mark(kFirstBound + 2, y < bounds_[2] * w);
  mark(kFirstBound + 3, y > bounds_[3] * w);
  mark(kFirstSide, x < -w);
  mark(kFirstSide + 1, x > w);
  mark(kFirstSide + 2, y < -w);
  mark(kFirstSide + 3, y > w);
  if (state_.clipsDepth) {
    mark(kNear, z < near_ * w);
    mark(kFar, z > w);
  }
  mark(std::countr_zero(kNotFinite), (x + y + z + w) * 0.0F != 0.0F);
  for (uint32_t c = layout_.firstDistance; c < layout_.count; ++c)
    mark(kFirstDistance + c - layout_.firstDistance, component(c) < 0.0F);
  const std::array<ScreenVertex, 4> screen = project(x, y, z, w);
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i) results[i] = {{first.first + i}, outside[i], screen[i]};
}

bool Clipper::reject(uint32_t planes) const {
  if (observer_ == nullptr) [[likely]]
    return false;
  const uint32_t distances = (1U << kFirstSide) - (1U << kFirstDistance);
  if ((planes & kNotFinite) != 0) {
    observer_->reject(Fate::kNanPosition);
  } else if ((planes & ~distances) != 0) {
    observer_->reject(Fate::kOutsideFrustum);
  } else {
    observer_->reject(planes >> (kFirstDistance + layout_.clipDistances) != 0 ? Fate::kCullDistance
                                                                              : Fate::kClipDistance);
  }
  return false;
}

bool Clipper::test(const Corners& corners, const PrimitiveSource& source) {
  const uint32_t someOutside = corners[0]->outside | corners[1]->outside | corners[2]->outside;
  const uint32_t rejecting =
      (corners[0]->outside & corners[1]->outside & corners[2]->outside) | (someOutside & kNotFinite);
  if (rejecting != 0) return reject(rejecting);
  const uint32_t planes = someOutside & ((1U << (kFirstDistance + layout_.clipDistances)) - 1);
  if (planes != 0) return clipAndAdd(corners, planes, source);
  ScreenVertex whole[] = {corners[0]->screen, corners[1]->screen, corners[2]->screen};
  whole[1].weights[0] = whole[2].weights[1] = 1;
  setup_.add(std::span(whole, static_cast<size_t>(topologyClass_)), source);
  return true;
}

double Clipper::distance(const ClipVertex& point, int plane, const Corners& corners) const {
  if (plane < kNear) return (point[plane / 2] - bounds_[plane] * point[3]) * (plane % 2 == 0 ? 1 : -1);
  if (plane < kFirstDistance) return plane == kNear ? point[2] - near_ * point[3] : point[3] - point[2];
  const uint32_t c = layout_.firstDistance + plane - kFirstDistance;
  return (1 - point[4] - point[5]) * corners[0]->vertex[c] + point[4] * corners[1]->vertex[c] +
         point[5] * corners[2]->vertex[c];
}

// Sutherland and Hodgman's algorithm. A line is a polygon without its closing edge.
bool Clipper::clipAndAdd(const Corners& corners, uint32_t planes, const PrimitiveSource& source) {
  std::array<ClipVertex, kMaxPolygonVertices> polygon;
  std::array<ClipVertex, kMaxPolygonVertices> clipped;
  auto count = static_cast<size_t>(topologyClass_);
  for (size_t i = 0; i < count; ++i) {
    const Vertex vertex = corners[i]->vertex;
    polygon[i] = {vertex[0], vertex[1], vertex[2], vertex[3], i == 1 ? 1.0 : 0.0, i == 2 ? 1.0 : 0.0};
  }
  for (; planes != 0; planes &= planes - 1) {
    const int plane = std::countr_zero(planes);
    size_t kept = 0;
    for (size_t i = 0; i < count && kept + 2 <= clipped.size(); ++i) {
      const ClipVertex* from = &polygon[i];
      const ClipVertex* to = &polygon[(i + 1) % count];
      const bool startsInside = distance(*from, plane, corners) >= 0;
      if (startsInside) clipped[kept++] = *from;
      if (startsInside == (distance(*to, plane, corners) >= 0) || (topologyClass_ == TopologyClass::kLine && i == 1))
        continue;
      // Always from the inside, so that two triangles cut their shared edge at the same point.
      if (!startsInside) std::swap(from, to);
      const double t =
          distance(*from, plane, corners) / (distance(*from, plane, corners) - distance(*to, plane, corners));
      for (size_t c = 0; c < from->size(); ++c) clipped[kept][c] = (*from)[c] + t * ((*to)[c] - (*from)[c]);
      ++kept;
    }
    if (kept < static_cast<size_t>(topologyClass_)) return reject(1U << plane);
    std::copy_n(clipped.begin(), kept, polygon.begin());
    count = kept;
  }
  std::array<ScreenVertex, kMaxPolygonVertices> screen;
  for (size_t i = 0; i < count; ++i) {
    const auto& [x, y, z, w, second, third] = polygon[i];
    screen[i] = project(_mm_set1_ps(float(x)), _mm_set1_ps(float(y)), _mm_set1_ps(float(z)), _mm_set1_ps(float(w)))[0];
    screen[i].weights = {float(second), float(third)};
  }
  setup_.add(std::span(screen).first(count), source);
  return true;
}

}  // namespace vkreel::soft
