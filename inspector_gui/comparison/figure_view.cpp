#include "inspector_gui/comparison/figure_view.h"

#include <QtWidgets>

#include "inspector_gui/drawing/annotations.h"
#include "inspector_gui/widgets/parts.h"
#include "replayer/compare/overlays.h"

namespace vkreel::inspector {
namespace {

constexpr const char* kTitles[] = {"A", "B", "Difference"};

QImage toImage(const compare::Picture& shape, const std::vector<uint8_t>& rgb) {
  return QImage(rgb.data(), int(shape.width), int(shape.height), 3 * qsizetype{shape.width}, QImage::Format_RGB888)
      .convertToFormat(QImage::Format_RGB32);
}

// On the pixels around the draw's, so that it hides none of those.
void addOutline(QImage& image, const std::vector<bool>& isCovered) {
  const auto covers = [&](int x, int y) { return image.valid(x, y) && isCovered[size_t(y) * image.width() + x]; };
  for (int y = 0; y < image.height() && !isCovered.empty(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      if (!covers(x, y)) continue;
      for (const QPoint next : {QPoint(x - 1, y), QPoint(x + 1, y), QPoint(x, y - 1), QPoint(x, y + 1)}) {
        if (image.valid(next) && !covers(next.x(), next.y())) image.setPixelColor(next, kSelectionColor);
      }
    }
  }
}

}  // namespace

FigureView::FigureView() {
  auto* grid = new QGridLayout(this);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->setRowStretch(1, 1);
  for (int i = 0; i < 3; ++i) {
    ImageView* view = views_[i] = new ImageView;
    view->setObjectName(kTitles[i]);
    view->onHover = [this](std::optional<QPoint> pixel) { showValues(pixel); };
    view->onPick = [this](QPoint pixel, bool) {
      for (ImageView* each : views_) each->setMarker(pixel);
      showValues(pixel);
    };
    grid->addWidget(new QLabel(kTitles[i]), 0, i, Qt::AlignCenter);
    grid->addWidget(view, 1, i);
    grid->addWidget(values_[i] = makeLabel(qPrintable(QString("value") + kTitles[i])), 2, i);
    grid->setColumnStretch(i, 1);
  }
  for (ImageView* view : views_) {
    view->onMove = [this, view] {
      for (ImageView* other : views_) other->follow(*view);
    };
  }
}

void FigureView::setFigure(const compare::Figure* figure) {
  figure_ = figure;
  differing_ = {};
  std::array<QImage, 3> images;
  if (figure) {
    const auto& [a, b] = figure->pictures;
    images = {toImage(a, a.toRgb()), toImage(b, b.toRgb())};
    if (images[0].size() == images[1].size() && a.channels == b.channels) {
      const std::vector<float> steps = differences(a, b, figure->tolerance);
      images[2] = toImage(a, heatMap(b, steps, figure->tolerance.stepsAllowed()));
      for (int i = 0; i < std::ssize(steps); ++i) {
        if (steps[i] > figure->tolerance.stepsAllowed()) differing_ |= QRect(i % int(a.width), i / int(a.width), 1, 1);
      }
    }
    addOutline(images[1], figure->outlined);
  }
  for (size_t i = 3; i-- > 0;) views_[i]->setPicture(images[i]);
  showValues(std::nullopt);
}

void FigureView::zoomToDifference() {
  if (!differing_.isEmpty()) views_[0]->zoomTo(differing_.marginsAdded({8, 8, 8, 8}));
}

void FigureView::showValues(std::optional<QPoint> pixel) {
  for (size_t side = 0; side < 2; ++side) {
    const bool exists = figure_ && pixel && views_[side]->picture().valid(*pixel);
    const std::span<const float> values =
        exists ? figure_->pictures[side].at(pixel->x(), pixel->y()) : std::span<const float>();
    values_[side]->setText(shortNumbers(std::vector<double>(values.begin(), values.end())));
  }
  values_[2]->setText(pixel ? QString("%1, %2").arg(pixel->x()).arg(pixel->y()) : "");
}

}  // namespace vkreel::inspector
