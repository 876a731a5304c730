#include "inspector_gui/drawing/canvas.h"

#include <algorithm>
#include <cmath>

namespace vkreel::inspector {
namespace {

constexpr int kDotRadius = 2;
// Triangles thinner than this would be nothing but edges.
constexpr double kLeastSizeForEdges = 5;

// The distance from a line, positive on the inside.
struct HalfPlane {
  double a = 0;
  double b = 0;
  double c = 0;
};

}  // namespace

// Liang and Barsky's algorithm.
bool clipLine(ScreenPoint& from, ScreenPoint& to, QSizeF size) {
  const double dx = double{to.x} - from.x;
  const double dy = double{to.y} - from.y;
  double enters = 0;
  double leaves = 1;
  for (const auto& [towards, room] :
       {std::pair(-dx, double{from.x}), {dx, size.width() - from.x}, {-dy, from.y}, {dy, size.height() - from.y}}) {
    if (towards == 0 && room < 0) return false;
    if (towards < 0) enters = std::max(enters, room / towards);
    if (towards > 0) leaves = std::min(leaves, room / towards);
  }
  const auto at = [start = from, end = to, dx, dy](double t) {
    return ScreenPoint{float(start.x + t * dx), float(start.y + t * dy),
                       float(start.nearness + t * (end.nearness - start.nearness))};
  };
  from = at(enters);
  to = at(leaves);
  return enters <= leaves;
}

Canvas::Canvas(QImage background, int penWidth)
    : image(std::move(background)),
      primitives(static_cast<size_t>(image.width()) * image.height(), observer::kNone),
      penWidth_(penWidth),
      width_(image.width()),
      height_(image.height()),
      pixels_(reinterpret_cast<QRgb*>(image.bits())),
      nearness_(primitives.size()) {}

void Canvas::plot(int x, int y, float nearness, QRgb color, uint32_t primitive) {
  if (x < 0 || y < 0 || x >= width_ || y >= height_) return;
  const size_t index = static_cast<size_t>(y) * width_ + x;
  if (primitive < kFirstPrimitives) ++drawn_[primitive];
  if (nearness < nearness_[index]) return;
  nearness_[index] = nearness;
  pixels_[index] = color;
  primitives[index] = primitive;
}

void Canvas::finish() {
  for (const uint32_t primitive : primitives) {
    if (primitive < kFirstPrimitives) ++kept_[primitive];
  }
}

void Canvas::line(ScreenPoint from, ScreenPoint to, QRgb color, uint32_t primitive) {
  if (!clipLine(from, to, QSizeF(width_, height_))) return;
  const int steps = 1 + static_cast<int>(std::min(std::max(std::abs(to.x - from.x), std::abs(to.y - from.y)),
                                                  float(width_ + height_)));
  const bool isSteep = std::abs(to.y - from.y) > std::abs(to.x - from.x);
  for (int i = 0; i <= steps; ++i) {
    const float t = static_cast<float>(i) / static_cast<float>(steps);
    const int x = static_cast<int>(from.x + t * (to.x - from.x));
    const int y = static_cast<int>(from.y + t * (to.y - from.y));
    for (int aside = 0; aside < penWidth_; ++aside)
      plot(isSteep ? x + aside : x, isSteep ? y : y + aside, from.nearness + t * (to.nearness - from.nearness), color,
           primitive);
  }
}

void Canvas::stroke(const Outline& outline, QRgb color, uint32_t primitive) {
  const auto& corners = outline.corners;
  if (outline.count == 1 && std::abs(corners[0].x) + std::abs(corners[0].y) < 1e6F) {
    const int radius = kDotRadius * penWidth_;
    for (int dy = -radius; dy <= radius; ++dy) {
      for (int dx = -radius; dx <= radius; ++dx)
        plot(int(corners[0].x) + dx, int(corners[0].y) + dy, corners[0].nearness, color, primitive);
    }
  }
  for (size_t i = 0; i < (outline.count == 2 ? 1 : outline.count); ++i)
    line(corners[i], corners[(i + 1) % outline.count], color, primitive);
}

void Canvas::fill(const Outline& outline, QRgb color, QRgb edgeColor, uint32_t primitive) {
  const auto corners = std::span(outline.corners).first(outline.count);
  if (corners.size() < 3) return stroke(outline, color, primitive);
  const auto [a, b, c] = std::tie(corners[0], corners[1], corners[2]);
  const double area = double{b.x - a.x} * (c.y - a.y) - double{c.x - a.x} * (b.y - a.y);
  if (std::abs(area) < 1) return stroke(outline, color, primitive);

  std::array<HalfPlane, 4> edges;
  double longest = 0;
  for (size_t i = 0; i < corners.size(); ++i) {
    const ScreenPoint& from = corners[i];
    const ScreenPoint& to = corners[(i + 1) % corners.size()];
    const double dx = double{to.x} - from.x;
    const double dy = double{to.y} - from.y;
    const double length = std::copysign(std::sqrt(dx * dx + dy * dy) + 1e-12, area);
    edges[i] = {-dy / length, dx / length, (dy * from.x - dx * from.y) / length};
    longest = std::max(longest, std::abs(length));
  }
  const double edgeWidth = std::abs(area) / longest < kLeastSizeForEdges * penWidth_ ? -1 : 0.5 * penWidth_;
  const double perX =
      (double{b.nearness - a.nearness} * (c.y - a.y) - double{c.nearness - a.nearness} * (b.y - a.y)) / area;
  const double perY =
      (double{c.nearness - a.nearness} * (b.x - a.x) - double{b.nearness - a.nearness} * (c.x - a.x)) / area;
  const auto [top, bottom] = std::ranges::minmax(corners, {}, &ScreenPoint::y);
  const auto rowOf = [&](float y) { return static_cast<int>(std::clamp(y + 0.5F, 0.0F, float(height_))); };
  for (int y = rowOf(top.y); y < rowOf(bottom.y); ++y) {
    double left = 0;
    double right = width_;
    for (const HalfPlane& edge : std::span(edges).first(corners.size())) {
      if (edge.a > 0) left = std::max(left, -(edge.b * (y + 0.5) + edge.c) / edge.a);
      if (edge.a < 0) right = std::min(right, -(edge.b * (y + 0.5) + edge.c) / edge.a);
    }
    for (int x = static_cast<int>(std::ceil(std::min(left, double(width_)) - 0.5)); x + 0.5 < right; ++x) {
      const auto isNear = [&](const HalfPlane& edge) {
        return edge.a * (x + 0.5) + edge.b * (y + 0.5) + edge.c < edgeWidth;
      };
      plot(x, y, float(a.nearness + perX * (x + 0.5 - a.x) + perY * (y + 0.5 - a.y)),
           std::ranges::any_of(std::span(edges).first(corners.size()), isNear) ? edgeColor : color, primitive);
    }
  }
}

}  // namespace vkreel::inspector
