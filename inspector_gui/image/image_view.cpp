#include "inspector_gui/image/image_view.h"

#include <QtWidgets>

#include "inspector_gui/drawing/annotations.h"

namespace vkreel::inspector {

ImageView::ImageView() {
  setObjectName("image");
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setCursor(Qt::CrossCursor);
  setMinimumSize(160, 90);
}

void ImageView::setPicture(const QImage& picture) {
  fits_ |= !picture.isNull() && !picture_.isNull() && picture.size() != picture_.size();
  picture_ = picture;
  fits_ ? fit() : update();
}

void ImageView::setOutlines(std::vector<Outline> outlines) {
  outlines_ = std::move(outlines);
  update();
}

void ImageView::setMarker(std::optional<QPoint> pixel) {
  marker_ = pixel;
  update();
}

void ImageView::fit() {
  fits_ = true;
  if (!picture_.isNull()) scale_ = std::min(double(width()) / picture_.width(), double(height()) / picture_.height());
  origin_ = (QPointF(width(), height()) - QPointF(picture_.width(), picture_.height()) * scale_) / 2;
  update();
  onMove();
}

void ImageView::follow(const ImageView& other) {
  origin_ = other.origin_;
  scale_ = other.scale_;
  fits_ = other.fits_;
  update();
}

void ImageView::scaleAbout(QPointF place, double scale) {
  scale = std::clamp(scale, 1.0 / 64, 256.0);
  origin_ = place - (place - origin_) * scale / scale_;
  scale_ = scale;
  fits_ = false;
  update();
  onMove();
}

void ImageView::zoomTo(double zoom) {
  scaleAbout(marker_ ? placeOf(*marker_) : QRectF(rect()).center(), zoom / devicePixelRatio());
}

void ImageView::zoomTo(const QRect& pixels) {
  origin_ = QRectF(rect()).center() - QRectF(pixels).center() * scale_;
  scaleAbout(QRectF(rect()).center(), std::min(double(width()) / pixels.width(), double(height()) / pixels.height()));
}

std::optional<QPoint> ImageView::pixelAt(QPointF place) const {
  const QPointF exact = (place - origin_) / scale_;
  const QPoint pixel(qFloor(exact.x()), qFloor(exact.y()));
  return picture_.rect().contains(pixel) ? std::optional(pixel) : std::nullopt;
}

void ImageView::paintMarks(QPainter& painter) const {
  painter.setRenderHint(QPainter::Antialiasing);
  for (const QPen& pen : {QPen(QColor(0, 0, 0, 170), 3), QPen(kSelectionColor, 1.4)}) {
    painter.setPen(pen);
    for (Outline outline : outlines_) {
      for (ScreenPoint& corner : outline.corners)
        corner = {float(placeOf(corner.toQt()).x()), float(placeOf(corner.toQt()).y())};
      drawOutline(painter, outline, size());
    }
  }
  if (!marker_) return;
  const QPointF centre = placeOf(*marker_ + QPointF(0.5, 0.5));
  const double gap = std::max(scale_ / 2, 3.0);
  for (const QPen& pen : {QPen(Qt::black, 3), QPen(Qt::white, 1.2)}) {
    painter.setPen(pen);
    for (const QPointF way : {QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)})
      painter.drawLine(centre + way * gap, centre + way * (gap + 7));
  }
}

void ImageView::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  painter.fillRect(rect(), palette().mid());
  if (picture_.isNull()) return;
  painter.setRenderHint(QPainter::SmoothPixmapTransform, zoom() < 1);
  const QRect seen = QRectF(-origin_ / scale_, QSizeF(size()) / scale_).toAlignedRect() & picture_.rect();
  painter.drawImage(QRectF(placeOf(seen.topLeft()), QSizeF(seen.size()) * scale_), picture_, seen);
  paintMarks(painter);
}

void ImageView::resizeEvent(QResizeEvent*) {
  if (fits_) fit();
}

void ImageView::mousePressEvent(QMouseEvent* event) {
  draggedTo_ = event->position();
  isDragging_ = false;
}

void ImageView::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons() != Qt::NoButton && (isDragging_ || (event->position() - draggedTo_).manhattanLength() > 4)) {
    origin_ += event->position() - std::exchange(draggedTo_, event->position());
    isDragging_ = true;
    fits_ = false;
    update();
    onMove();
  }
  onHover(pixelAt(event->position()));
}

void ImageView::mouseReleaseEvent(QMouseEvent* event) {
  if (const std::optional<QPoint> pixel = pixelAt(event->position()); pixel && !isDragging_) onPick(*pixel, false);
}

void ImageView::mouseDoubleClickEvent(QMouseEvent* event) {
  draggedTo_ = event->position();
  isDragging_ = true;  // so that the release does not replace this request
  if (const std::optional<QPoint> pixel = pixelAt(event->position())) onPick(*pixel, true);
}

void ImageView::leaveEvent(QEvent*) { onHover(std::nullopt); }

void ImageView::wheelEvent(QWheelEvent* event) {
  scaleAbout(event->position(), scale_ * std::pow(1.25, event->angleDelta().y() / 120.0));
  onHover(pixelAt(event->position()));
}

void ImageView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  const QPoint step((key == Qt::Key_Right) - (key == Qt::Key_Left), (key == Qt::Key_Down) - (key == Qt::Key_Up));
  const bool isEnter = key == Qt::Key_Return || key == Qt::Key_Enter;
  if (key == Qt::Key_Home) return fit();
  if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus)
    return zoomTo(zoom() * (key == Qt::Key_Minus ? 0.5 : 2));
  if (step.isNull() && !isEnter) return QWidget::keyPressEvent(event);
  if (const QPoint next = marker_.value_or(picture_.rect().center()) + step; picture_.rect().contains(next))
    onPick(next, isEnter);
}

}  // namespace vkreel::inspector
