// A, B and the heat map of their differences, side by side. They zoom and pan together.
#pragma once

#include <QLabel>

#include "inspector_gui/image/image_view.h"
#include "replayer/compare/report.h"

namespace vkreel::inspector {

class FigureView : public QWidget {
 public:
  FigureView();

  // It must outlast its showing. Null shows nothing.
  void setFigure(const compare::Figure* figure);
  // To the pixels that differ.
  void zoomToDifference();
  void fit() { views_[0]->fit(); }

 private:
  void showValues(std::optional<QPoint> pixel);

  const compare::Figure* figure_ = nullptr;
  QRect differing_;
  std::array<ImageView*, 3> views_ = {};
  std::array<QLabel*, 3> values_ = {};
};

}  // namespace vkreel::inspector
