#include "softdevice/raster/lines.h"

#include <cmath>

#include "softdevice/raster/primitive.h"

namespace vkreel::soft {
namespace {

constexpr int32_t kHalfPixel = kSubpixels / 2;

int32_t rounded(double value) { return static_cast<int32_t>(std::lrint(value)); }

// `t` is measured on the screen.
ScreenVertex pointAlong(const ScreenVertex& from, const ScreenVertex& to, double t) {
  if (t == 0 || t == 1) return t == 0 ? from : to;
  const auto mix = [&](double a, double b) { return a + (b - a) * t; };
  const double inverseW = mix(from.inverseW, to.inverseW);
  const auto weight = [&](int i) {
    return static_cast<float>(mix(double{from.weights[i]} * from.inverseW, double{to.weights[i]} * to.inverseW) /
                              inverseW);
  };
  return {rounded(mix(from.x, to.x)),
          rounded(mix(from.y, to.y)),
          float(mix(from.depth, to.depth)),
          float(inverseW),
          {weight(0), weight(1)}};
}

// The part of the line that is drawn, and half of what crosses it.
struct Extent {
  double start = 0;
  double end = 1;
  double length = 0;  // in steps of the stipple counter
  int32_t acrossX = 0;
  int32_t acrossY = 0;
};

// "Basic Line Segment Rasterization": a rectangle centred on the segment.
Extent rectangle(double dx, double dy, float width) {
  const double length = std::sqrt(dx * dx + dy * dy);
  const double scale = double{width} * kHalfPixel / length;
  return {0, 1, length / kSubpixels, rounded(dy * scale), rounded(-dx * scale)};
}

// The edge between columns (or rows) that comes after the last diamond which the line has left at this point.
int32_t edgeAfterExit(const ScreenVertex& point, bool isXMajor, bool rises) {
  // The specification moves every point up and left by a tiny amount, and by much less up than left.
  const auto fromCentre = [](int32_t at) { return ((at - 1) & (kSubpixels - 1)) + 1 - kHalfPixel; };
  const int32_t dx = fromCentre(point.x);
  const int32_t dy = fromCentre(point.y);
  const bool isInDiamond = std::abs(dx) + std::abs(dy) < kHalfPixel + int{dx > 0};
  const int32_t along = isXMajor ? dx : dy;
  const bool hasLeft = !isInDiamond && (along > 0) == rises;
  return (isXMajor ? point.x : point.y) - along + (hasLeft == rises ? kHalfPixel : -kHalfPixel);
}

// "Bresenham Line Segment Rasterization": whole columns or rows, and in each the fragments nearest the line.
Extent bresenham(const ScreenVertex& from, const ScreenVertex& to, float width) {
  const bool isXMajor = std::abs(to.x - from.x) >= std::abs(to.y - from.y);
  const int32_t origin = isXMajor ? from.x : from.y;
  const double distance = (isXMajor ? to.x : to.y) - origin;
  const int32_t first = edgeAfterExit(from, isXMajor, distance > 0);
  const int32_t last = edgeAfterExit(to, isXMajor, distance > 0);
  const int32_t half = rounded(width) * kHalfPixel;
  return {(first - origin) / distance, (last - origin) / distance,
          (distance > 0 ? last - first : first - last) / double{kSubpixels}, isXMajor ? 0 : half, isXMajor ? half : 0};
}

// "Line Stipple". Gives each dash as its start and end, counted from `counter`.
void forEachDash(const LineStipple& stipple, double counter, double length,
                 const std::function<void(double, double)>& visit) {
  if (stipple.pattern == LineStipple::kSolid) return visit(0, length);
  const auto startOf = [&](uint64_t step) { return static_cast<double>(step * stipple.factor) - counter; };
  for (auto step = static_cast<uint64_t>(counter / stipple.factor); startOf(step) < length; ++step) {
    const uint64_t first = step;
    while ((stipple.pattern >> step % 16 & 1) != 0) ++step;
    if (step > first) visit(std::max(startOf(first), 0.0), std::min(startOf(step), length));
  }
}

}  // namespace

float smoothLineReach(float lineWidth) { return (limited(lineWidth, 1, kMaxLineWidth - 1) + 1) / 2; }

void forEachLinePart(const RasterState& state, const ScreenVertex& from, const ScreenVertex& to, double& stippleCounter,
                     const std::function<void(std::span<const ScreenVertex>)>& visit) {
  if (from.x == to.x && from.y == to.y) return;
  const bool isSmooth = state.lineMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH;
  const float width = isSmooth ? 2 * smoothLineReach(state.lineWidth) : limited(state.lineWidth, 1, kMaxLineWidth);
  const Extent extent = state.lineMode == VK_LINE_RASTERIZATION_MODE_BRESENHAM
                            ? bresenham(from, to, width)
                            : rectangle(to.x - from.x, to.y - from.y, width);
  if (extent.length <= 0) return;
  const auto corner = [&](double along, int32_t side) {
    ScreenVertex point = pointAlong(from, to, extent.start + (extent.end - extent.start) * (along / extent.length));
    if (isSmooth) point.weights[1] = static_cast<float>(side) * width / 2 / point.inverseW;
    return moved(point, side * extent.acrossX, side * extent.acrossY);
  };
  forEachDash(state.stipple, stippleCounter, extent.length, [&](double start, double end) {
    visit(std::array{corner(start, 1), corner(end, 1), corner(end, -1), corner(start, -1)});
  });
  stippleCounter += extent.length;
}

}  // namespace vkreel::soft
