#include "inspector_gui/comparison/comparison_window.h"

#include <QtWidgets>

#include "inspector_gui/window/main_window.h"
#include "inspector_gui/window/theme.h"
#include "replayer/diff/reports.h"

namespace vkreel::inspector {
namespace {

QString joined(std::span<const std::string> paragraphs) {
  QStringList lines;
  for (const std::string& paragraph : paragraphs) lines << plain(paragraph);
  return lines.join('\n');
}

}  // namespace

ComparisonWindow::ComparisonWindow(const diff::Both<QString>& traces, uint64_t frame,
                                   const QProcessEnvironment& environment)
    : traces_(traces), environment_(environment), worker_([this](const QString& text) { finish("Error: " + text); }) {
  applyTheme(savedTheme());
  setWindowTitle(titleOf(traces[0]) + " and " + titleOf(traces[1]) + " – vkreel");
  resize(QSize(1680, 1000).boundedTo(screen()->availableSize()));
  arrange();
  connect(chain_, &QListWidget::currentRowChanged, this, &ComparisonWindow::showRow);
  connect(cancel_, &QPushButton::clicked, this, [this] {
    stop_.request_stop();
    worker_.drop(0);
    finish("The comparison was cancelled.");
  });
  start(frame);
}

ComparisonWindow::~ComparisonWindow() { stop_.request_stop(); }

void ComparisonWindow::arrange() {
  QFont bold = headline_->font();
  bold.setBold(true);
  headline_->setFont(bold);
  headline_->setText("Comparing…");
  for (QLabel* label : {headline_, explanation_}) label->setWordWrap(true);
  chain_->setObjectName("chain");
  cancel_->setObjectName("cancel");
  cancel_->setShortcut(Qt::Key_Escape);
  for (const size_t side : diff::kSides) {
    QToolButton* button = inspectButtons_[side] =
        makeButton(QString("Inspect ") + diff::kLetters[side], "Open this trace at the selected draw");
    button->setEnabled(false);
    connect(button, &QToolButton::clicked, this, [this, side] { inspect(side); });
  }
  QToolButton* closer = makeButton("Go to the difference", "Zoom to the pixels that differ");
  QToolButton* whole = makeButton("Whole", "Show the whole image (Home)");
  connect(closer, &QToolButton::clicked, figure_, &FigureView::zoomToDifference);
  connect(whole, &QToolButton::clicked, figure_, &FigureView::fit);

  auto* details = new QWidget;
  QVBoxLayout* right = makeColumn(details);
  right->addWidget(explanation_);
  right->addWidget(table_);
  auto* lower = new QSplitter;
  lower->addWidget(chain_);
  lower->addWidget(details);
  lower->setSizes({300, 1000});
  auto* splitter = new QSplitter(Qt::Vertical);
  splitter->addWidget(figure_);
  splitter->addWidget(lower);
  splitter->setSizes({640, 300});
  auto* column = new QVBoxLayout(this);
  QHBoxLayout* top = makeRow({headline_, progress_, cancel_, closer, whole, inspectButtons_[0], inspectButtons_[1]});
  top->setStretch(0, 1);
  column->addLayout(top);
  column->addWidget(splitter, 1);
}

void ComparisonWindow::start(uint64_t frame) {
  diff::Options options = {
      .traces = {QFile::encodeName(traces_[0]).toStdString(), QFile::encodeName(traces_[1]).toStdString()},
      .frames = frame != 0 ? FrameRange{frame, frame} : FrameRange(),
      .wantsFigures = true,
      .stop = stop_.get_token()};
  options.onFrame = [bar = progress_](uint64_t done, uint64_t last) {
    QMetaObject::invokeMethod(
        bar,
        [=] {
          bar->setMaximum(static_cast<int>(last));
          bar->setValue(static_cast<int>(done));
        },
        Qt::QueuedConnection);
  };
  worker_.post(0, [this, options](const auto&) mutable {
    std::vector<std::string> warnings;
    options.onWarning = [&](const std::string& text) { warnings.push_back(text); };
    auto found = std::make_shared<diff::Difference>(diffTraces(options));
    found->notes.insert(found->notes.end(), warnings.begin(), warnings.end());
    return [this, found] {
      difference_ = found;
      showDifference();
    };
  });
}

void ComparisonWindow::finish(const QString& message) {
  progress_->hide();
  cancel_->hide();
  headline_->setText(message);
}

void ComparisonWindow::showDifference() {
  finish(plain(diff::summaryOf(*difference_).paragraphs[0]));
  order_ = readingOrder(*difference_);
  chain_->addItem("The frame");
  for (const size_t blame : order_) chain_->addItem(plain(sectionOf(*difference_, blame).title));
  chain_->setCurrentRow(order_.empty() ? 0 : 1);
}

void ComparisonWindow::showRow(int row) {
  const diff::Blame* blame = blameAt(row);
  const compare::Section section = blame ? sectionOf(*difference_, order_[row - 1]) : diff::summaryOf(*difference_);
  const std::optional<compare::Figure>& figure = blame && blame->figure ? blame->figure : difference_->figure;
  figure_->setFigure(figure ? &*figure : nullptr);
  explanation_->setText(joined(section.paragraphs) +
                        (figure ? "\nThe pictures show " + plain(figure->title) + '.' : ""));
  const compare::Table& table = blame ? section.tables.front() : section.tables.back();
  QStringList headers;
  for (const std::string& header : table.headers) headers << plain(header);
  causes_.reset(headers.isEmpty() ? QStringList{"", ""} : headers, table.rows.size(),
                [table](int line, int column, int role) -> QVariant {
                  const QString text = plain(table.rows[line][column]);
                  return role == Qt::DisplayRole ? text : role == Qt::ToolTipRole ? asToolTip(text) : QVariant();
                });
  fitColumns(table_);
  for (QToolButton* button : inspectButtons_) button->setEnabled(true);
}

void ComparisonWindow::inspect(size_t side) {
  const diff::Blame* blame = blameAt(chain_->currentRow());
  const diff::Place place =
      blame && blame->places[side].call != 0 ? blame->places[side] : diff::Place{difference_->frames[side]};
  auto* window = new MainWindow(environment_);
  window->setParent(this, Qt::Window);
  window->setAttribute(Qt::WA_DeleteOnClose);
  window->show();
  window->open(traces_[side], place.frame, place.draw);
}

}  // namespace vkreel::inspector
