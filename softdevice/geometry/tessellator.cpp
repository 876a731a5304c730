#include "softdevice/geometry/tessellator.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <span>

#include "softdevice/common/limits.h"

namespace vkreel::soft {
namespace {

using Spacing = TessellationMode::Spacing;
// The places, from 0 to 1, at which an edge is cut, with both its ends.
using Cuts = std::vector<double>;

constexpr float kJustAboveOne = 1 + 0x1p-23F;  // so that an odd inner ring lies on the edges

double snapped(double x) { return std::floor(x * 0x1p24 + 0.5) * 0x1p-24; }

// Which segment of an edge's first half is the one that grows as the level rises past `whole` segments in that half.
// Vulkan leaves this open. GPUs follow Direct3D, which spreads the new segments along the edge, and so does this.
uint32_t growingSegment(uint32_t whole, bool isOdd) {
  const uint32_t count = isOdd ? whole - 1 : whole;
  return count == 0 ? 0 : 2 * (count - std::bit_floor(count)) + 1;
}

// "Tessellator Spacing". A fractional level lies between the even cuts of the two whole levels around it.
Cuts cutEdge(float level, Spacing spacing) {
  const bool isEqual = spacing == TessellationMode::kEqual;
  const double least = spacing == TessellationMode::kFractionalEven ? 2 : 1;
  const double most = kMaxTessellationLevel - (spacing == TessellationMode::kFractionalOdd ? 1 : 0);
  double clamped = std::min(most, std::max(least, double{level}));  // in this order a NaN becomes the least
  if (isEqual) clamped = std::ceil(clamped);
  const uint32_t odd = isEqual ? static_cast<uint32_t>(clamped) % 2 : spacing == TessellationMode::kFractionalOdd;

  const double half = (clamped + odd) / 2;
  const auto whole = static_cast<uint32_t>(half);
  const double fraction = half - whole;
  const uint32_t fewer = 2 * whole - odd;
  const uint32_t count = fraction > 0 ? fewer + 2 : fewer;
  const uint32_t growing = fraction > 0 ? growingSegment(whole, odd != 0) : count;
  Cuts cuts(count + 1);
  for (uint32_t i = 0; 2 * i <= count; ++i) {
    cuts[i] = snapped((1 - fraction) * (i > growing ? i - 1 : i) / fewer + fraction * i / count);
    cuts[count - i] = 1 - cuts[i];
  }
  return cuts;
}

// A row of vertices along one side of a ring, and the place of each along that side of the domain.
struct Side {
  std::vector<uint32_t> vertices;
  std::span<const double> places;
};

// Makes every triangle with a positive area in (u, v).
class Builder {
 public:
  Builder(const TessellationMode& mode, const TessellationLevels& levels, Domain& domain)
      : spacing_(mode.spacing), levels_(levels), domain_(domain) {}

  // "Triangle Tessellation". Side s runs from the corner where coordinate s is 1 to the next.
  void triangle() {
    const std::array outer = {outerCuts(2), outerCuts(0), outerCuts(1)};
    const Cuts inner = innerCuts(0, isUncut(outer) && cutEdge(levels_.inner[0], spacing_).size() == 2);
    const auto ring = [&](size_t depth, const auto& cutsOfSide) {
      const double inset = snapped(inner[depth] * 2 / 3);
      return makeRing<3>(cutsOfSide, [&](size_t side, double along) {
        std::array<double, 3> point{};
        point[(side + 2) % 3] = inset;
        point[(side + 1) % 3] = depth > 0 && along == inner[depth] ? inset : snapped(along - inset / 2);
        point[side] = 1 - inset - point[(side + 1) % 3];
        return point;
      });
    };
    std::array<Side, 3> around = ring(0, [&](size_t side) { return std::span(outer[side]); });
    for (size_t depth = 1; 2 * depth < inner.size(); ++depth) {
      const auto within =
          ring(depth, [&](size_t) { return std::span(inner).subspan(depth, inner.size() - 2 * depth); });
      for (size_t side = 0; side < 3; ++side) stitch(around[side], within[side]);
      around = within;
    }
    if (inner.size() % 2 == 0) addTriangle(around[0].vertices[0], around[1].vertices[0], around[2].vertices[0]);
  }

  // "Quad Tessellation". The sides start at (0, 0), along v = 0.
  void quad() {
    const std::array outer = {outerCuts(1), outerCuts(2), outerCuts(3), outerCuts(0)};
    const bool isWhole =
        isUncut(outer) && isUncut(std::array{cutEdge(levels_.inner[0], spacing_), cutEdge(levels_.inner[1], spacing_)});
    const std::array<Side, 4> around =
        makeRing<4>([&](size_t side) { return std::span(outer[side]); },
                    [](size_t side, double t) {
                      return std::array<std::array<double, 3>, 4>{{{t, 0}, {1, t}, {1 - t, 1}, {0, 1 - t}}}[side];
                    });
    if (isWhole)
      return addRectangle(around[0].vertices[0], around[1].vertices[0], around[2].vertices[0], around[3].vertices[0]);

    const std::array inner = {innerCuts(0, false), innerCuts(1, false)};
    const std::span us = std::span(inner[0]).subspan(1, inner[0].size() - 2);
    const std::span vs = std::span(inner[1]).subspan(1, inner[1].size() - 2);
    const size_t first = domain_.coordinates.size();
    const auto at = [&](size_t i, size_t j) { return static_cast<uint32_t>(first + j * us.size() + i); };
    for (size_t j = 0; j < vs.size(); ++j) {
      for (size_t i = 0; i < us.size(); ++i) {
        addVertex({us[i], vs[j]});
        if (i == 0 || j == 0) continue;
        // Diagonals point to the centre, as on GPUs.
        std::array corners = {at(i - 1, j - 1), at(i, j - 1), at(i, j), at(i - 1, j)};
        if ((2 * i > us.size()) != (2 * j > vs.size())) std::ranges::rotate(corners, corners.begin() + 1);
        addRectangle(corners[0], corners[1], corners[2], corners[3]);
      }
    }
    const size_t right = us.size() - 1;
    const size_t top = vs.size() - 1;
    for (size_t side = 0; side < 4; ++side) {
      Side within = {{}, side % 2 == 0 ? us : vs};
      for (size_t k = 0; k < within.places.size(); ++k) {
        within.vertices.push_back(std::array{at(k, 0), at(right, k), at(right - k, top), at(0, top - k)}[side]);
      }
      stitch(around[side], within);
    }
  }

  // "Isoline Tessellation".
  void isolines() {
    const Cuts lines = cutEdge(levels_.outer[0], TessellationMode::kEqual);
    const Cuts along = outerCuts(1);
    for (const double v : std::span(lines).first(lines.size() - 1)) {
      for (size_t i = 0; i < along.size(); ++i) {
        const uint32_t vertex = addVertex({along[i], v});
        if (i > 0) domain_.indices.insert(domain_.indices.end(), {vertex - 1, vertex});
      }
    }
  }

 private:
  Cuts outerCuts(int index) const { return cutEdge(levels_.outer[index], spacing_); }
  // Unless nothing at all is cut, an inner level of 1 counts as a little more.
  Cuts innerCuts(int index, bool isWhole) const {
    return cutEdge(isWhole ? 1 : std::max(kJustAboveOne, levels_.inner[index]), spacing_);
  }
  static bool isUncut(std::span<const Cuts> edges) {
    return std::ranges::all_of(edges, [](const Cuts& cuts) { return cuts.size() == 2; });
  }

  uint32_t addVertex(const std::array<double, 3>& point) {
    domain_.coordinates.push_back({float(point[0]), float(point[1]), float(point[2])});
    return domain_.coordinates.size() - 1;
  }
  void addTriangle(uint32_t a, uint32_t b, uint32_t c) { domain_.indices.insert(domain_.indices.end(), {a, b, c}); }
  void addRectangle(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    addTriangle(a, b, c);
    addTriangle(a, c, d);
  }

  // Each side ends in the first vertex of the next. Sides with one place each are a single point.
  template <size_t kSides>
  std::array<Side, kSides> makeRing(const auto& placesOfSide, const auto& pointAt) {
    std::array<Side, kSides> sides;
    const uint32_t first = domain_.coordinates.size();
    if (placesOfSide(0).size() == 1) addVertex(pointAt(0, placesOfSide(0)[0]));
    for (size_t s = 0; s < kSides; ++s) {
      sides[s].places = placesOfSide(s);
      const std::span<const double> own = sides[s].places.first(sides[s].places.size() - 1);
      for (const double place : own) sides[s].vertices.push_back(addVertex(pointAt(s, place)));
      sides[s].vertices.push_back(s + 1 == kSides || own.empty() ? first : domain_.coordinates.size());
    }
    return sides;
  }

  // Fills the strip between two sides, always taking the segment whose middle comes first.
  void stitch(const Side& outer, const Side& inner) {
    const auto nextMiddle = [](const Side& side, size_t at) {
      return at + 1 < side.places.size() ? side.places[at] + side.places[at + 1] : INFINITY;
    };
    for (size_t i = 0, j = 0; i + j + 2 < outer.places.size() + inner.places.size();) {
      const bool takesOuter = nextMiddle(outer, i) <= nextMiddle(inner, j);
      addTriangle(outer.vertices[i], takesOuter ? outer.vertices[i + 1] : inner.vertices[j + 1], inner.vertices[j]);
      ++(takesOuter ? i : j);
    }
  }

  Spacing spacing_;
  const TessellationLevels& levels_;
  Domain& domain_;
};

}  // namespace

void tessellate(const TessellationMode& mode, const TessellationLevels& levels, Domain& domain) {
  domain.coordinates.clear();
  domain.indices.clear();
  const size_t relevant = std::array{3, 4, 2}[mode.domain];
  if (!std::ranges::all_of(std::span(levels.outer).first(relevant), [](float level) { return level > 0; })) return;

  Builder builder(mode, levels, domain);
  (builder.*std::array{&Builder::triangle, &Builder::quad, &Builder::isolines}[mode.domain])();
  if (mode.makesPoints) {
    domain.indices.resize(domain.coordinates.size());
    std::iota(domain.indices.begin(), domain.indices.end(), 0);
  } else if (mode.domain != TessellationMode::kIsolines && !mode.isClockwise) {
    for (size_t i = 0; i < domain.indices.size(); i += 3) std::swap(domain.indices[i + 1], domain.indices[i + 2]);
  }
}

}  // namespace vkreel::soft
