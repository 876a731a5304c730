#include "inspector_gui/primitives/mesh_view.h"

#include <QtWidgets>

#include "inspector_gui/drawing/annotations.h"

namespace vkreel::inspector {
namespace {

constexpr uint32_t kSketchPrimitives = 100000;  // while the view is moving
constexpr size_t kMostOutlined = 4096;
constexpr int kPickReach = 4;

}  // namespace

MeshView::MeshView() : worker_([this](const QString& text) { setNotice(text); }) {
  setObjectName("mesh");
  setFocusPolicy(Qt::StrongFocus);
  setMinimumSize(200, 120);
  refine_.setSingleShot(true);
  connect(&refine_, &QTimer::timeout, this, [this] { draw(kPicture, {.scale = devicePixelRatio() < 2 ? 2 : 1}); });
}

void MeshView::setNotice(const QString& notice) {
  worker_.drop(kMesh);
  refine_.stop();
  notice_ = notice;
  mesh_ = pictureMesh_ = nullptr;
  picture_ = nullptr;
  isStale_ = false;
  update();
}

void MeshView::setMesh(const std::shared_ptr<const analysis::DrawDetails>& details, size_t stage, size_t variable) {
  worker_.drop(kMesh);
  mesh_ = nullptr;
  selection_.clear();
  worker_.post(kMesh, [=, this](const auto&) {
    return [this, mesh = std::make_shared<const Mesh>(details, stage, variable)] {
      mesh_ = mesh;
      // From a little aside, unless it is flat or seen in the draw's own parallel view.
      const bool isFlat =
          !mesh->shape.isPerspective &&
          (!mesh->shape.frustum.empty() ||
           std::ranges::all_of(std::span(mesh->shape.points).first(std::min<size_t>(mesh->shape.points.size(), 1000)),
                               [&](const Point& p) { return p[2] == mesh->bounds.centre[2]; }));
      camera_.yaw = isFlat ? 0 : 0.45F;
      camera_.pitch = isFlat ? 0 : 0.25F;
      fit(false);
    };
  });
}

void MeshView::setLook(Coloring coloring, std::optional<analysis::Fate> onlyFate) {
  style_.coloring = coloring;
  style_.onlyFate = onlyFate;
  redraw();
}

void MeshView::setSelection(std::vector<uint32_t> primitives) {
  selection_ = std::move(primitives);
  update();
}

void MeshView::fit(bool toSelection) {
  if (!mesh_) return;
  std::vector<Point> points;
  for (size_t i = 0; toSelection && i < std::min(selection_.size(), kMostOutlined); ++i) {
    for (uint32_t corner = 0; corner < mesh_->primitives().size; ++corner) {
      if (const std::optional<Point> point = mesh_->pointAt(selection_[i], corner)) points.push_back(*point);
    }
  }
  Sphere sphere = points.empty() ? mesh_->bounds : boundsOf(points);
  if (!points.empty()) sphere.radius *= 2.5F;
  camera_.fit(sphere, size());
  redraw();
}

void MeshView::lookFromEye() {
  if (!mesh_) return;
  camera_.yaw = camera_.pitch = 0;
  if (!mesh_->shape.isPerspective) {
    camera_.fit(mesh_->shape.frustum.empty() ? mesh_->bounds : boundsOf(mesh_->shape.frustum), size());
  } else {
    camera_.distance = std::max(-mesh_->bounds.centre[2], mesh_->bounds.radius / 4);
    camera_.target = {0, 0, -camera_.distance};
  }
  redraw();
}

// A sketch is never dropped for a newer one, or a moving view might never show anything.
void MeshView::redraw() {
  refine_.stop();
  worker_.drop(kPicture);
  isStale_ = mesh_ != nullptr;
  if (!mesh_ || worker_.isBusyBelow(kPicture)) return;
  isStale_ = false;
  draw(kSketch, {.step = mesh_->primitives().count() / kSketchPrimitives + 1});
}

void MeshView::draw(Channel channel, Quality quality) {
  if (!mesh_) return;
  style_.background = palette().color(QPalette::Active, QPalette::Base).rgb();
  style_.ink = palette().color(QPalette::Active, QPalette::Text).rgb();
  worker_.post(channel, [this, channel, quality, mesh = mesh_, style = style_, camera = camera_,
                         pixels = size() * devicePixelRatio()](const Worker::IsWanted& isWanted) {
    const std::shared_ptr<const Canvas> picture = drawMesh(*mesh, style, camera, pixels, quality, isWanted);
    const QImage image =
        picture ? picture->image.scaled(pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation) : QImage();
    return [=, this] {
      picture_ = picture;
      image_ = image;
      pictureMesh_ = mesh;
      pictureCamera_ = camera;
      update();
      if (isStale_) return redraw();
      if (channel == kSketch) refine_.start(120);
    };
  });
}

void MeshView::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  painter.fillRect(rect(), palette().brush(QPalette::Active, QPalette::Base));
  painter.setPen(palette().placeholderText().color());
  if (!picture_) return painter.drawText(rect().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap, notice_);
  painter.drawImage(rect(), image_);
  painter.drawText(rect().adjusted(6, 0, 0, -3), Qt::AlignBottom,
                   "Drag to orbit, right-drag to pan, double-click to go near");
  painter.setRenderHint(QPainter::Antialiasing);
  const QColor ink = palette().color(QPalette::Active, QPalette::Text);
  Annotations annotations(painter, *pictureMesh_, pictureCamera_, size());
  annotations.restarts();
  // A larger draw shows the anatomy only of its selected primitive.
  const uint32_t count = pictureMesh_->primitives().count();
  for (uint32_t i = 0; count <= Canvas::kFirstPrimitives && i < count; ++i) {
    if (picture_->shows(i)) annotations.anatomy(i, ink);
  }
  for (size_t i = 0; pictureMesh_ == mesh_ && i < std::min(selection_.size(), kMostOutlined); ++i)
    annotations.selection(selection_[i], selection_.size() == 1);
}

void MeshView::resizeEvent(QResizeEvent*) { redraw(); }

void MeshView::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) redraw();
}

// The nearest within reach, so that lines and points can be hit.
uint32_t MeshView::primitiveAt(QPointF place) const {
  if (!picture_ || pictureMesh_ != mesh_) return observer::kNone;
  const QPoint centre = (place * picture_->image.width() / width()).toPoint();
  for (int reach = 0; reach <= kPickReach * picture_->image.width() / width(); ++reach) {
    const QRect around = QRect(centre, centre).adjusted(-reach, -reach, reach, reach) & picture_->image.rect();
    for (int i = 0; i < around.width() * around.height(); ++i) {
      const size_t row = around.top() + i / around.width();
      const uint32_t found = picture_->primitives[row * picture_->image.width() + around.left() + i % around.width()];
      if (found != observer::kNone) return found;
    }
  }
  return observer::kNone;
}

void MeshView::mousePressEvent(QMouseEvent* event) {
  pressedAt_ = draggedTo_ = event->position();
  isDragging_ = false;
}

void MeshView::mouseMoveEvent(QMouseEvent* event) {
  isDragging_ |= (event->position() - pressedAt_).manhattanLength() > kPickReach;
  if (!isDragging_) return;
  const QPointF moved = event->position() - std::exchange(draggedTo_, event->position());
  event->buttons() == Qt::LeftButton && !event->modifiers().testFlag(Qt::ShiftModifier) ? camera_.orbit(moved)
                                                                                        : camera_.pan(moved, size());
  redraw();
}

void MeshView::mouseReleaseEvent(QMouseEvent* event) {
  if (!isDragging_ && event->button() == Qt::LeftButton && onPick) onPick(primitiveAt(event->position()));
}

void MeshView::mouseDoubleClickEvent(QMouseEvent* event) {
  pressedAt_ = draggedTo_ = event->position();
  isDragging_ = true;  // so that the release picks nothing from the new view
  fit(true);
}

void MeshView::zoom(double steps) {
  camera_.distance = std::clamp(camera_.distance * static_cast<float>(std::pow(0.85, steps)), 1e-20F, 1e30F);
  redraw();
}

void MeshView::wheelEvent(QWheelEvent* event) { zoom(event->angleDelta().y() / 120.0); }

void MeshView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  const QPointF turn(20 * ((key == Qt::Key_Right) - (key == Qt::Key_Left)),
                     20 * ((key == Qt::Key_Down) - (key == Qt::Key_Up)));
  if (key == Qt::Key_F) return fit(true);
  if (key == Qt::Key_Home) return fit(false);
  if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) return zoom(key == Qt::Key_Minus ? -1 : 1);
  if (turn.isNull()) return QWidget::keyPressEvent(event);
  camera_.orbit(turn);
  redraw();
}

}  // namespace vkreel::inspector
