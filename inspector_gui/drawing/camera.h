// An eye that orbits a point.
#pragma once

#include <QPointF>
#include <QSizeF>

#include "replayer/analysis/shape.h"

namespace vkreel::inspector {

using analysis::Point;

struct Sphere {
  Point centre = {};
  float radius = 1;
};

// Around those of the points that have a place.
Sphere boundsOf(std::span<const Point> points);

struct Camera {
  // It keeps its direction.
  void fit(const Sphere& sphere, QSizeF view);
  void orbit(QPointF pixels);
  void pan(QPointF pixels, QSizeF view);

  Point target = {};
  float distance = 1;
  float yaw = 0;  // both 0 looks down -z
  float pitch = 0;
};

// A place in a picture. Nearness is linear across the picture, and greater for what is nearer.
struct ScreenPoint {
  float x = 0;
  float y = 0;
  float nearness = 0;

  QPointF toQt() const { return {x, y}; }
};

// What is left of a point, line or triangle in front of the eye.
struct Outline {
  std::array<ScreenPoint, 4> corners;
  size_t count = 0;
};

class Projection {
 public:
  Projection(const Camera& camera, QSizeF view);
  // Takes (x, y, w) of clip coordinates to a viewport.
  explicit Projection(const VkViewport& viewport);

  // At most three corners.
  Outline project(std::span<const Point> corners) const;
  // Right, up, and the distance ahead.
  Point toEye(const Point& point) const;

 private:
  std::array<Point, 3> axes_ = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Point eye_ = {};
  float near_ = 1e-6F;
  QPointF centre_;
  QPointF scale_;
};

}  // namespace vkreel::inspector
