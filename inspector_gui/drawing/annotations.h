// What is drawn over the picture of a mesh: restarts, and the anatomy of single primitives.
#pragma once

#include <QPainter>

#include "inspector_gui/drawing/mesh_picture.h"

namespace vkreel::inspector {

inline const QColor kSelectionColor(255, 208, 0);

// Cut to the view, since QPainter is slow on lines that reach far beyond it.
void drawOutline(QPainter& painter, const Outline& outline, QSizeF view);

class Annotations {
 public:
  Annotations(QPainter& painter, const Mesh& mesh, const Camera& camera, QSizeF view)
      : painter_(painter), mesh_(mesh), projection_(camera, view), view_(view) {}

  // A dashed line from the end of each run to the start of the next.
  void restarts();
  // Its provoking vertex is a dot, its winding an arrow, and its adjacency dotted.
  void anatomy(uint32_t primitive, const QColor& color);
  void selection(uint32_t primitive, bool namesVertices);

 private:
  std::optional<QPointF> place(uint32_t primitive, uint32_t corner) const;
  void connect(std::optional<Point> from, std::optional<Point> to);
  void adjacency(uint32_t primitive, const QColor& color);
  // False if there is no room for one.
  bool arrow(const std::vector<QPointF>& corners, const QColor& color);
  void tag(QPointF at, const QString& text);

  QPainter& painter_;
  const Mesh& mesh_;
  Projection projection_;
  QSizeF view_;
};

}  // namespace vkreel::inspector
