#include "inspector_gui/drawing/camera.h"

#include <algorithm>
#include <cmath>

namespace vkreel::inspector {
namespace {

using analysis::kAssumedSpread;

// Right, up and ahead.
std::array<Point, 3> axesOf(const Camera& camera) {
  const float sinYaw = std::sin(camera.yaw);
  const float cosYaw = std::cos(camera.yaw);
  const float sinPitch = std::sin(camera.pitch);
  const float cosPitch = std::cos(camera.pitch);
  return {{{cosYaw, 0, -sinYaw},
           {-sinYaw * sinPitch, cosPitch, -cosYaw * sinPitch},
           {-sinYaw * cosPitch, -sinPitch, -cosYaw * cosPitch}}};
}

float focalLength(QSizeF view) { return static_cast<float>(view.height()) / 2 / kAssumedSpread; }

}  // namespace

Sphere boundsOf(std::span<const Point> points) {
  Point low = {INFINITY, INFINITY, INFINITY};
  Point high = {-INFINITY, -INFINITY, -INFINITY};
  for (const Point& point : points) {
    for (size_t axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);  // in this order a NaN is passed over
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
  const Point centre = {low[0] / 2 + high[0] / 2, low[1] / 2 + high[1] / 2, low[2] / 2 + high[2] / 2};
  float radius = 0;
  for (const Point& point : points)
    radius = std::max(radius, std::hypot(point[0] - centre[0], point[1] - centre[1], point[2] - centre[2]));
  if (!std::isfinite(radius + centre[0] + centre[1] + centre[2])) return {};
  return {centre, radius > 0 ? radius : 1};
}

void Camera::fit(const Sphere& sphere, QSizeF view) {
  target = sphere.centre;
  const float spread = kAssumedSpread * static_cast<float>(std::min(1.0, view.width() / view.height()));
  distance = 1.1F * sphere.radius * std::hypot(1.0F, spread) / spread;
}

void Camera::orbit(QPointF pixels) {
  constexpr float kRadiansPerPixel = 0.008F;
  yaw -= static_cast<float>(pixels.x()) * kRadiansPerPixel;
  pitch = std::clamp(pitch + static_cast<float>(pixels.y()) * kRadiansPerPixel, -1.57F, 1.57F);
}

void Camera::pan(QPointF pixels, QSizeF view) {
  const auto [right, up, ahead] = axesOf(*this);
  const QPointF shift = pixels * distance / focalLength(view);
  for (size_t axis = 0; axis < 3; ++axis)
    target[axis] += static_cast<float>(up[axis] * shift.y() - right[axis] * shift.x());
}

Projection::Projection(const Camera& camera, QSizeF view)
    : axes_(axesOf(camera)),
      near_(camera.distance / 1000),
      centre_(view.width() / 2, view.height() / 2),
      scale_(focalLength(view), -focalLength(view)) {
  for (size_t axis = 0; axis < 3; ++axis) eye_[axis] = camera.target[axis] - axes_[2][axis] * camera.distance;
}

Projection::Projection(const VkViewport& viewport)
    : centre_(viewport.x + viewport.width / 2, viewport.y + viewport.height / 2),
      scale_(viewport.width / 2, viewport.height / 2) {}

Point Projection::toEye(const Point& point) const {
  Point result;
  for (size_t i = 0; i < 3; ++i)
    result[i] =
        axes_[i][0] * (point[0] - eye_[0]) + axes_[i][1] * (point[1] - eye_[1]) + axes_[i][2] * (point[2] - eye_[2]);
  return result;
}

Outline Projection::project(std::span<const Point> corners) const {
  std::array<Point, 3> seen;
  for (size_t i = 0; i < corners.size(); ++i) seen[i] = toEye(corners[i]);
  Outline outline;
  bool isFinite = true;
  const auto add = [&](const Point& p) {
    const ScreenPoint& added = outline.corners[outline.count++] = {
        float(centre_.x() + scale_.x() * p[0] / p[2]), float(centre_.y() + scale_.y() * p[1] / p[2]), 1 / p[2]};
    isFinite &= std::isfinite(added.x + added.y + added.nearness);
  };
  for (size_t i = 0; i < corners.size(); ++i) {
    const Point& from = seen[i];
    const Point& to = seen[(i + 1) % corners.size()];
    if (from[2] >= near_) add(from);
    if ((from[2] >= near_) == (to[2] >= near_) || (corners.size() == 2 && i == 1)) continue;
    const float t = (near_ - from[2]) / (to[2] - from[2]);
    add({from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1]), near_});
  }
  return isFinite ? outline : Outline();
}

}  // namespace vkreel::inspector
