// The window of `vkreel inspect A B`: what `vkreel diff` finds, with the pictures side by side.
#pragma once

#include <QListWidget>
#include <QProcessEnvironment>
#include <QProgressBar>
#include <QPushButton>

#include "inspector_gui/comparison/figure_view.h"
#include "inspector_gui/document/worker.h"
#include "inspector_gui/widgets/parts.h"
#include "replayer/diff/diff.h"

namespace vkreel::inspector {

class ComparisonWindow : public QWidget {
 public:
  // `environment` is for the inspectors that are opened from here. A frame of 0 stands for all of them.
  ComparisonWindow(const diff::Both<QString>& traces, uint64_t frame, const QProcessEnvironment& environment);
  ~ComparisonWindow() override;

 private:
  void arrange();
  void start(uint64_t frame);
  void finish(const QString& message);
  void showDifference();
  void showRow(int row);
  const diff::Blame* blameAt(int row) const { return row > 0 ? &difference_->blames[order_[row - 1]] : nullptr; }
  void inspect(size_t side);

  diff::Both<QString> traces_;
  QProcessEnvironment environment_;
  std::shared_ptr<const diff::Difference> difference_;
  std::vector<size_t> order_;  // of the blames, which follow the summary's row
  LazyTable causes_;
  QLabel* headline_ = makeLabel("headline");
  QLabel* explanation_ = makeLabel("explanation");
  QListWidget* chain_ = new QListWidget;
  FigureView* figure_ = new FigureView;
  QTableView* table_ = makeTable("causes", &causes_);
  QProgressBar* progress_ = new QProgressBar;
  QPushButton* cancel_ = new QPushButton("Cancel");
  diff::Both<QToolButton*> inspectButtons_ = {};
  std::stop_source stop_;
  Worker worker_;
};

}  // namespace vkreel::inspector
