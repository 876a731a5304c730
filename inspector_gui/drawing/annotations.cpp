#include "inspector_gui/drawing/annotations.h"

#include <QPainterPath>

namespace vkreel::inspector {
namespace {

constexpr uint32_t kMostRestarts = 500;
constexpr uint32_t kMostSearched = 20000;  // primitives, for those restarts
constexpr double kLeastArrowRadius = 5;

}  // namespace

void drawOutline(QPainter& painter, const Outline& outline, QSizeF view) {
  for (size_t i = 0; i < (outline.count == 2 ? 1 : outline.count); ++i) {
    ScreenPoint from = outline.corners[i];
    ScreenPoint to = outline.corners[(i + 1) % outline.count];
    if (!clipLine(from, to, view)) continue;
    outline.count == 1 ? painter.drawEllipse(from.toQt(), 5, 5) : painter.drawLine(from.toQt(), to.toQt());
  }
}

std::optional<QPointF> Annotations::place(uint32_t primitive, uint32_t corner) const {
  const std::optional<Point> point = mesh_.pointAt(primitive, corner);
  const Outline dot = point ? projection_.project({&*point, 1}) : Outline();
  const QPointF at = dot.corners[0].toQt();
  return dot.count == 1 && at.manhattanLength() < 1e5 ? std::optional(at) : std::nullopt;
}

void Annotations::connect(std::optional<Point> from, std::optional<Point> to) {
  if (from && to) drawOutline(painter_, projection_.project(std::array{*from, *to}), view_);
}

void Annotations::restarts() {
  const analysis::DrawDetails& details = *mesh_.details;
  if (!details.isAssembled(mesh_.stage) || details.result.runEnds.empty()) return;
  const std::vector<uint32_t> corners = mesh_.primitives().ownCorners();
  painter_.setPen(QPen(QColor(255, 120, 40), 1.5, Qt::DashLine));
  for (uint32_t i = 1, drawn = 0; i < std::min(mesh_.primitives().count(), kMostSearched) && drawn < kMostRestarts;
       ++i) {
    if (!details.restartBefore(i) || details.instanceOf(0, i) != details.instanceOf(0, i - 1)) continue;
    const auto byPosition = [&](uint32_t of) {
      return std::ranges::minmax(corners, {}, [&](uint32_t corner) { return details.positionsOf(of)[corner]; });
    };
    connect(mesh_.pointAt(i - 1, byPosition(i - 1).max), mesh_.pointAt(i, byPosition(i).min));
    ++drawn;
  }
}

void Annotations::adjacency(uint32_t primitive, const QColor& color) {
  const uint32_t size = mesh_.primitives().size;
  painter_.setPen(QPen(color, 1.2, Qt::DotLine));
  painter_.setBrush(Qt::NoBrush);
  for (uint32_t corner = 0; corner < size; ++corner) {
    // A line has its neighbours at its ends, and a triangle between its corners.
    if (size == 6 || corner % 2 == 0)
      connect(mesh_.pointAt(primitive, corner), mesh_.pointAt(primitive, (corner + 1) % size));
  }
}

// It runs round the inside of a triangle in the order of the corners, or along a line.
bool Annotations::arrow(const std::vector<QPointF>& corners, const QColor& color) {
  QPainterPath path;
  if (corners.size() == 2) {
    path.moveTo(corners[0]);
    path.lineTo((corners[0] + corners[1]) / 2);
    if (path.length() < 2 * kLeastArrowRadius) return false;
  } else {
    const auto side = [&](int i) { return QLineF(corners[(i + 1) % 3], corners[(i + 2) % 3]).length(); };
    const double around = side(0) + side(1) + side(2);
    const QPointF u = corners[1] - corners[0];
    const QPointF v = corners[2] - corners[0];
    const double area = u.x() * v.y() - u.y() * v.x();
    const double radius = std::min(0.55 * std::abs(area) / around, 16.0);
    if (!(radius >= kLeastArrowRadius)) return false;
    const QPointF centre = (corners[0] * side(0) + corners[1] * side(1) + corners[2] * side(2)) / around;
    const QRectF circle(centre - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
    const double start = QLineF(centre, corners[0]).angle();
    path.arcMoveTo(circle, start);
    path.arcTo(circle, start, area > 0 ? -280 : 280);
  }
  painter_.strokePath(path, QPen(color, 1.4));
  painter_.setPen(QPen(color, 1.4));
  for (const int turn : {150, -150})
    painter_.drawLine(QLineF::fromPolar(6, path.angleAtPercent(0.96) + turn).translated(path.currentPosition()));
  return true;
}

void Annotations::anatomy(uint32_t primitive, const QColor& color) {
  const analysis::StageDetails& stage = mesh_.primitives();
  if (stage.hasPatches) return;
  if (stage.hasAdjacency) adjacency(primitive, color);
  std::vector<QPointF> corners;
  QPointF centre;
  for (const uint32_t corner : stage.ownCorners()) {
    const std::optional<QPointF> at = place(primitive, corner);
    if (!at) return;
    corners.push_back(*at);
    centre += *at / static_cast<double>(stage.ownCorners().size());
  }
  if (corners.size() == 1 || !arrow(corners, color)) return;
  // A little way in, since neighbours share the vertex.
  QLineF inwards(place(primitive, stage.provoking[primitive]).value_or(centre), centre);
  if (inwards.length() < 2 * kLeastArrowRadius) return;
  inwards.setLength(std::min(inwards.length() / 3, 16.0));
  painter_.setPen(Qt::NoPen);
  painter_.setBrush(color);
  painter_.drawEllipse(inwards.p2(), 3, 3);
}

void Annotations::tag(QPointF at, const QString& text) {
  QRectF box(QPointF(), painter_.fontMetrics().size(0, text) + QSize(8, 2));
  box.moveCenter(at);
  painter_.setPen(Qt::NoPen);
  painter_.setBrush(QColor(0, 0, 0, 190));
  painter_.drawRoundedRect(box, 3, 3);
  painter_.setPen(kSelectionColor);
  painter_.drawText(box, Qt::AlignCenter, text);
}

void Annotations::selection(uint32_t primitive, bool namesVertices) {
  const std::vector<uint32_t> corners = mesh_.primitives().ownCorners();
  painter_.setBrush(Qt::NoBrush);
  for (const QPen& pen :
       {QPen(QColor(0, 0, 0, 150), namesVertices ? 4 : 0), QPen(kSelectionColor, namesVertices ? 2 : 1)}) {
    painter_.setPen(pen);
    for (size_t i = 0; i < corners.size(); ++i)
      connect(mesh_.pointAt(primitive, corners[i]), mesh_.pointAt(primitive, corners[(i + 1) % corners.size()]));
  }
  if (!namesVertices) return;
  anatomy(primitive, kSelectionColor);
  QPolygonF all;
  for (uint32_t corner = 0; corner < mesh_.primitives().size; ++corner) {
    if (const std::optional<QPointF> at = place(primitive, corner)) all << *at;
  }
  for (uint32_t corner = 0; corner < mesh_.primitives().size; ++corner) {
    const std::optional<QPointF> at = place(primitive, corner);
    if (!at) continue;
    const QLineF outwards = QLineF::fromPolar(20, QLineF(all.boundingRect().center(), *at).angle()).translated(*at);
    tag(outwards.p2(), QString::number(mesh_.details->vertexName(mesh_.stage, primitive, corner)));
  }
}

}  // namespace vkreel::inspector
