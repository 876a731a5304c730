// The middle of the window: one stage of the selected draw, in three dimensions and as a table.
#include <fmt/format.h>

#include <QtWidgets>

#include "format/registry/registry.h"
#include "inspector_gui/panels.h"
#include "inspector_gui/primitives/mesh_view.h"
#include "inspector_gui/primitives/tables.h"
#include "replayer/analysis/reports.h"
#include "replayer/text/text.h"

namespace vkreel::inspector {
namespace {

// By observer::Stage.
const char* const kStageTitles[] = {"Input", "Vertex output", "Tessellation output", "Geometry output", "Mesh output"};

QString verdictText(const DrawDetails& details) {
  std::string text = outcomeText(details.summary);
  const std::vector<observer::RunEnd>& ends = details.result.runEnds;
  uint64_t dropped = 0;
  for (const observer::RunEnd& end : ends) dropped += end.dropped;
  if (const auto restarts = std::ranges::count(ends, true, &observer::RunEnd::isRestart))
    text += " · " + countText(restarts, "restart");
  if (dropped != 0) text += " · " + countText(dropped, "vertex", "vertices") + " in no whole primitive";
  return plain(text);
}

class PrimitivePanel : public QWidget {
 public:
  explicit PrimitivePanel(Document& document) : document_(document) {
    arrange();
    coloring_->setCurrentIndex(static_cast<int>(Coloring::kFate));
    view_->onPick = [this](uint32_t primitive) { document_.selectPrimitive(stage(), primitive); };
    connect(stages_, &QTabBar::currentChanged, this, [this] {
      if (isFollowing_) return;
      favourite_ = document_.details->stages[stage()].stage;
      showStage();
    });
    connect(coloring_, &QComboBox::currentIndexChanged, this, [this] { applyLook(); });
    connect(fates_, &QComboBox::activated, this, [this] { showRows(); });
    connect(position_, &QComboBox::activated, this, [this] { showMesh(); });
    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this](const QItemSelection& selected) {
              if (!isFollowing_ && !selected.isEmpty())
                document_.selectPrimitive(stage(), (*rows_)[selected.first().top()]);
            });
    connect(table_, &QTableView::activated, this, [this] { view_->fit(true); });
    connect(&document, &Document::detailsChanged, this, [this] { showDraw(); });
    connect(&document, &Document::primitiveChanged, this, [this] { showSelection(); });
    showDraw();
  }

 private:
  void arrange() {
    QFont bold = title_->font();
    bold.setBold(true);
    title_->setFont(bold);
    for (QLabel* label : {title_, verdict_}) label->setWordWrap(true);
    stages_->setObjectName("stages");
    stages_->setExpanding(false);
    stages_->setDrawBase(false);
    for (QComboBox* box : {fates_, position_}) box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    QToolButton* fit = makeButton("Fit", "Show everything (Home). F goes near the selection");
    QToolButton* eye = makeButton("Eye", "Look from where the draw does");
    connect(fit, &QToolButton::clicked, this, [this] { view_->fit(false); });
    connect(eye, &QToolButton::clicked, this, [this] { view_->lookFromEye(); });
    connect(export_, &QToolButton::clicked, this, [this] { exportStage(); });

    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->setObjectName("primitiveSplitter");
    for (QWidget* part : std::initializer_list<QWidget*>{view_, table_, corners_}) splitter->addWidget(part);
    splitter->setSizes({440, 210, 100});
    splitter->setStretchFactor(0, 1);
    QVBoxLayout* column = makeColumn(this);
    column->addWidget(title_);
    column->addWidget(verdict_);
    column->addLayout(makeRow({stages_, nullptr, export_}));
    column->addLayout(makeRow({coloring_, fates_, position_, nullptr, eye, fit}));
    column->addWidget(splitter, 1);
  }

  size_t stage() const { return std::max(stages_->currentIndex(), 0); }
  bool hasStages() const { return document_.details && !document_.details->stages.empty(); }
  std::optional<Fate> onlyFate() const {
    return fates_->currentIndex() > 0 ? std::optional(static_cast<Fate>(fates_->currentData().toInt())) : std::nullopt;
  }

  void showDraw() {
    const QScopedValueRollback following(isFollowing_, true);
    const DrawDetails* details = document_.details.get();
    while (stages_->count() > 0) stages_->removeTab(0);
    for (QWidget* control : std::initializer_list<QWidget*>{coloring_, fates_, position_, export_})
      control->setEnabled(hasStages());
    title_->clear();
    verdict_->clear();
    if (details) {
      title_->setText(plain(fmt::format("Draw {}: {}", details->info.number, commandText(details->info))));
      verdict_->setText(verdictText(*details));
      for (const StageDetails& each : details->stages) stages_->addTab(kStageTitles[static_cast<size_t>(each.stage)]);
      const auto found = std::ranges::find(details->stages, favourite_, &StageDetails::stage);
      stages_->setCurrentIndex(found != details->stages.end() ? static_cast<int>(found - details->stages.begin())
                                                              : stages_->count() - 1);
    }
    if (hasStages()) return showStage();
    primitives_.reset();
    cornerModel_.reset();
    fates_->clear();
    position_->clear();
    view_->setNotice(details                          ? "This draw has no primitives."
                     : !document_.frame               ? ""
                     : document_.frame->draws.empty() ? "This frame has no draws. Choose another in the strip above."
                                                      : "Select a draw, or double-click the image to find one.");
  }

  void showStage() {
    const StageDetails& shown = document_.details->stages[stage()];
    std::array<size_t, observer::kFateCount> counts = {};
    for (const Outcome& outcome : shown.outcomes) ++counts[static_cast<size_t>(outcome.fate)];
    fates_->clear();
    fates_->addItem(QString("All fates (%1)").arg(shown.count()));
    for (int i = observer::kFateCount; i-- > 0;) {
      const auto fate = static_cast<Fate>(i);
      if (counts[i] != 0)
        fates_->addItem(swatch(colorOf(fate)), QString("%1 (%2)").arg(infoOf(fate).title).arg(counts[i]), i);
    }
    position_->clear();
    for (int i = 0; i < std::ssize(shown.variables); ++i) {
      const Variable& variable = shown.variables[i];
      if (variable.components() < 2 || variable.isPerPrimitive) continue;
      position_->addItem(plain(variable.name).left(32), i);
      if (&variable == guessPosition(shown)) position_->setCurrentIndex(position_->count() - 1);
    }
    showMesh();
    showRows();
  }

  void showMesh() {
    if (position_->count() == 0)
      return view_->setNotice("No variable of this stage could be a position. A later stage has one.");
    view_->setMesh(document_.details, stage(), position_->currentData().toInt());
    view_->setSelection(document_.selectedAt(stage()));
  }

  void applyLook() { view_->setLook(static_cast<Coloring>(coloring_->currentIndex()), onlyFate()); }

  void showRows() {
    const std::vector<Outcome>& outcomes = document_.details->stages[stage()].outcomes;
    const std::optional<Fate> only = onlyFate();
    auto rows = std::make_shared<std::vector<uint32_t>>();
    rows->reserve(outcomes.size());
    for (uint32_t i = 0; i < outcomes.size(); ++i) {
      if (!only || outcomes[i].fate == *only) rows->push_back(i);
    }
    rows_ = rows;
    listPrimitives(primitives_, document_.details, stage(), rows_);
    table_->resizeColumnsToContents();
    // Later rows have longer numbers and other fates than the first ones.
    for (int column = 0; column < primitives_.columnCount(); ++column) {
      const QString last =
          column == 1 ? "Back face culled00" : primitives_.index(primitives_.rowCount() - 1, column).data().toString();
      table_->setColumnWidth(column,
                             std::max(table_->columnWidth(column), fontMetrics().horizontalAdvance(last + "000")));
    }
    applyLook();
    showSelection();
  }

  void showSelection() {
    if (!hasStages()) return;
    const QScopedValueRollback following(isFollowing_, true);
    const std::vector<uint32_t> selected = document_.selectedAt(stage());
    view_->setSelection(selected);
    const auto row = selected.empty() ? rows_->end() : std::ranges::lower_bound(*rows_, selected[0]);
    if (row != rows_->end() && *row == selected[0]) {
      makeCurrent(table_, primitives_.index(static_cast<int>(row - rows_->begin()), 0));
    } else {
      table_->clearSelection();
    }
    listCorners(cornerModel_, document_.details, stage(),
                !selected.empty() ? selected[0]
                : !rows_->empty() ? rows_->front()
                                  : kNone);
    fitColumns(corners_);
  }

  void exportStage() {
    QString kind;
    QString file =
        QFileDialog::getSaveFileName(this, "Export primitives", QString("draw-%1").arg(document_.details->info.number),
                                     "glTF (*.glb);;CSV (*.csv)", &kind);
    if (file.isEmpty()) return;
    if (!file.endsWith(".glb") && !file.endsWith(".csv")) {
      file += kind.startsWith("CSV") ? ".csv" : ".glb";
      if (QFile::exists(file))
        return Q_EMIT document_.warned(file + " exists already; choose it by its whole name to replace it");
    }
    document_.exportStage(stage(), file);
  }

  Document& document_;
  LazyTable primitives_;
  LazyTable cornerModel_;
  std::shared_ptr<const std::vector<uint32_t>> rows_;
  observer::Stage favourite_ = observer::Stage::kMesh;  // for a draw without it, the last stage
  bool isFollowing_ = false;
  QLabel* title_ = makeLabel("drawTitle");
  QLabel* verdict_ = makeLabel("verdict");
  QTabBar* stages_ = new QTabBar;
  QComboBox* coloring_ = makeChoice("coloring", {"Wireframe", "Solid", "By fate", "By instance", "By meshlet or patch"},
                                    "How to colour primitives");
  QComboBox* fates_ = makeChoice("fates", {}, "Show only primitives with this fate");
  QComboBox* position_ = makeChoice("position", {}, "The variable to take for the position");
  QToolButton* export_ = makeButton("Export…", "Write this stage as glTF or CSV");
  MeshView* view_ = new MeshView;
  QTableView* table_ = makeTable("primitives", &primitives_);
  QTableView* corners_ = makeTable("corners", &cornerModel_);
};

}  // namespace

QWidget* makePrimitivePanel(Document& document) { return new PrimitivePanel(document); }

}  // namespace vkreel::inspector
