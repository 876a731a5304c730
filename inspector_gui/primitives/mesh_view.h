// The 3D view. Its picture is drawn on another thread, so no number of primitives can hold up the window.
#pragma once

#include <QTimer>
#include <QWidget>

#include "inspector_gui/document/worker.h"
#include "inspector_gui/drawing/mesh_picture.h"

namespace vkreel::inspector {

class MeshView : public QWidget {
 public:
  MeshView();

  // `variable` holds the positions. Without a draw, the view shows `notice`.
  void setMesh(const std::shared_ptr<const analysis::DrawDetails>& details, size_t stage, size_t variable);
  void setNotice(const QString& notice);
  void setLook(Coloring coloring, std::optional<analysis::Fate> onlyFate);
  void setSelection(std::vector<uint32_t> primitives);
  // To the selection or to everything.
  void fit(bool toSelection);
  void lookFromEye();
  // Whether the picture is whole, and shows the view as it is now.
  bool isSettled() const { return !worker_.isBusyBelow(kChannels) && !refine_.isActive() && !isStale_; }

  std::function<void(uint32_t primitive)> onPick;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void changeEvent(QEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  enum Channel : int { kMesh, kSketch, kPicture, kChannels };

  void redraw();
  void draw(Channel channel, Quality quality);
  void zoom(double steps);
  uint32_t primitiveAt(QPointF place) const;

  std::shared_ptr<const Mesh> mesh_;
  MeshStyle style_;
  Camera camera_;
  std::vector<uint32_t> selection_;
  QString notice_;
  // What is on show, which may lag behind.
  std::shared_ptr<const Canvas> picture_;
  QImage image_;  // the picture at the size of the view
  std::shared_ptr<const Mesh> pictureMesh_;
  Camera pictureCamera_;
  bool isStale_ = false;
  QPointF pressedAt_;
  QPointF draggedTo_;
  bool isDragging_ = false;
  QTimer refine_;
  Worker worker_;
};

}  // namespace vkreel::inspector
