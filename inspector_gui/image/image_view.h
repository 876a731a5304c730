// Shows a picture at any zoom, and tells which pixel the cursor is on.
#pragma once

#include <QWidget>
#include <functional>

#include "inspector_gui/drawing/camera.h"

namespace vkreel::inspector {

class ImageView : public QWidget {
 public:
  ImageView();

  // One of the same size keeps the zoom.
  void setPicture(const QImage& picture);
  const QImage& picture() const { return picture_; }
  void setOutlines(std::vector<Outline> outlines);
  void setMarker(std::optional<QPoint> pixel);
  void fit();
  // Takes over the zoom and place of another view.
  void follow(const ImageView& other);
  // To so many screen pixels for one of the picture.
  void zoomTo(double zoom);
  void zoomTo(const QRect& pixels);
  double zoom() const { return scale_ * devicePixelRatio(); }
  QPointF placeOf(QPointF inPicture) const { return origin_ + inPicture * scale_; }

  std::function<void(std::optional<QPoint> pixel)> onHover;
  std::function<void(QPoint pixel, bool isDouble)> onPick;
  std::function<void()> onMove = [] {};

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void leaveEvent(QEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  std::optional<QPoint> pixelAt(QPointF place) const;
  void scaleAbout(QPointF place, double scale);
  void paintMarks(QPainter& painter) const;

  QImage picture_;
  std::vector<Outline> outlines_;
  std::optional<QPoint> marker_;
  QPointF origin_;
  double scale_ = 1;
  bool fits_ = true;
  QPointF draggedTo_;
  bool isDragging_ = false;
};

}  // namespace vkreel::inspector
