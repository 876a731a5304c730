#include "inspector_gui/window/main_window.h"

#include <QtWidgets>

#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/parts.h"

namespace vkreel::inspector {
namespace {

constexpr int kRecentFiles = 10;
constexpr int kQuietMilliseconds = 200;  // shorter work shows no progress

QString droppedFile(const QMimeData* data) {
  return data->urls().size() == 1 ? data->urls().first().toLocalFile() : "";
}

}  // namespace

MainWindow::MainWindow(const QProcessEnvironment& environment) : environment_(environment) {
  setWindowTitle("vkreel");
  setAcceptDrops(true);
  addCentre();
  addDocks();
  addStatus();
  addMenus();
  resize(QSize(1680, 1000).boundedTo(screen()->availableSize()));
  arrangeDocks();
  firstLayout_ = saveState();
  const QSettings settings;
  restoreGeometry(settings.value("geometry").toByteArray());
  restoreState(settings.value("layout").toByteArray());
  for (QSplitter* splitter : findChildren<QSplitter*>())
    splitter->restoreState(settings.value(splitter->objectName()).toByteArray());

  connect(&document_, &Document::failed, this, [this](const QString& text) { showMessage(text, true); });
  connect(&document_, &Document::warned, this, [this](const QString& text) { showMessage(text, false); });
  connect(&document_, &Document::informed, this, [this](const QString& text) { statusBar()->showMessage(text, 5000); });
  connect(&document_, &Document::frameChanged, this, [this] {
    if (retry_->isVisible()) banner_->hide();
  });
  connect(&document_, &Document::historyChanged, this, [this] {
    if (document_.history) bringUp("Pixel history");
  });
  connect(&document_, &Document::imageOpened, this, [this] { bringUp("Image"); });
  connect(&document_, &Document::bufferOpened, this, [this] { bringUp("Buffer"); });
}

// The panels use the document to their end, and would otherwise be destroyed after it.
MainWindow::~MainWindow() {
  document_.disconnect();
  qDeleteAll(docks_);
  delete takeCentralWidget();
}

QWidget* MainWindow::makeWelcome() {
  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->addStretch();
  column->addWidget(new QLabel("Drop a trace here, or:"), 0, Qt::AlignCenter);
  for (const auto& [text, action] :
       {std::pair("Open a trace…", &MainWindow::chooseFile), {"Capture a program…", &MainWindow::capture}}) {
    auto* button = new QPushButton(text);
    button->setMinimumWidth(200);
    connect(button, &QPushButton::clicked, this, action);
    column->addWidget(button, 0, Qt::AlignCenter);
  }
  column->addStretch();
  return page;
}

void MainWindow::addCentre() {
  message_ = makeLabel("message");
  message_->setWordWrap(true);
  retry_ = new QPushButton("Replay again");
  retry_->setObjectName("retry");
  QToolButton* dismiss = makeButton("×", "Hide this message");
  banner_ = new QWidget;
  banner_->setAutoFillBackground(true);
  QHBoxLayout* row = makeRow({message_, retry_, dismiss});
  row->setContentsMargins(4, 4, 4, 4);
  row->setStretch(0, 1);
  banner_->setLayout(row);
  banner_->hide();
  connect(dismiss, &QToolButton::clicked, banner_, &QWidget::hide);
  connect(retry_, &QPushButton::clicked, this, [this] { document_.selectFrame(document_.frameNumber); });

  pages_ = new QStackedWidget;
  pages_->addWidget(makeWelcome());
  pages_->addWidget(makePrimitivePanel(document_));
  setCentralWidget(new QWidget);
  QVBoxLayout* column = makeColumn(centralWidget());
  column->addWidget(banner_);
  column->addWidget(pages_, 1);
  connect(&document_, &Document::traceChanged, this, [this] { pages_->setCurrentIndex(document_.calls ? 1 : 0); });
}

QDockWidget* MainWindow::addDock(const QString& title, QWidget* panel, Qt::DockWidgetArea area) {
  auto* dock = new QDockWidget(title, this);
  dock->setObjectName(title);
  dock->setWidget(panel);
  addDockWidget(area, dock);
  docks_ << dock;
  return dock;
}

void MainWindow::addDocks() {
  setDockNestingEnabled(true);
  addDock("Timeline", makeTimeline(document_), Qt::TopDockWidgetArea)->setTitleBarWidget(new QWidget);
  QDockWidget* events = addDock("Events", makeEventPanel(document_), Qt::LeftDockWidgetArea);
  addDock("Arguments", makeArgumentsPanel(document_), Qt::LeftDockWidgetArea);
  tabifyDockWidget(events, addDock("Calls", makeCallPanel(document_), Qt::LeftDockWidgetArea));
  addDock("Image", makeImagePanel(document_), Qt::RightDockWidgetArea);
  QDockWidget* resources = addDock("Resources", makeResourcePanel(document_), Qt::RightDockWidgetArea);
  tabifyDockWidget(resources, addDock("Pipeline", makePipelinePanel(document_), Qt::RightDockWidgetArea));
  tabifyDockWidget(resources, addDock("Shaders", makeShaderPanel(document_), Qt::RightDockWidgetArea));
  tabifyDockWidget(resources, addDock("Buffer", makeBufferPanel(document_), Qt::RightDockWidgetArea));
  tabifyDockWidget(resources, addDock("Pixel history", makeHistoryPanel(document_), Qt::RightDockWidgetArea));
  events->raise();
  resources->raise();
}

void MainWindow::arrangeDocks() {
  const auto dock = [&](const char* title) { return findChild<QDockWidget*>(title); };
  resizeDocks({dock("Events"), dock("Image")}, {width() * 24 / 100, width() * 36 / 100}, Qt::Horizontal);
  resizeDocks({dock("Events"), dock("Arguments")}, {720, 280}, Qt::Vertical);
  resizeDocks({dock("Image"), dock("Resources")}, {550, 450}, Qt::Vertical);
}

void MainWindow::bringUp(const QString& title) {
  auto* dock = findChild<QDockWidget*>(title);
  dock->show();
  dock->raise();
}

void MainWindow::addStatus() {
  progress_ = new QProgressBar;
  progress_->setMaximumWidth(260);
  cancel_ = new QPushButton("Cancel");
  cancel_->setObjectName("cancel");
  cancel_->setShortcut(Qt::Key_Escape);
  for (QWidget* part : std::initializer_list<QWidget*>{progress_, cancel_}) {
    part->setFixedHeight(fontMetrics().height() + 6);
    statusBar()->addPermanentWidget(part);
    part->hide();
  }
  statusBar()->setFixedHeight(fontMetrics().height() + 12);
  patience_ = new QTimer(this);
  patience_->setSingleShot(true);
  connect(patience_, &QTimer::timeout, this, [this] {
    progress_->show();
    cancel_->show();
  });
  connect(cancel_, &QPushButton::clicked, &document_, &Document::cancel);
  connect(&document_, &Document::busyChanged, this, &MainWindow::showBusy);
  connect(&document_, &Document::progressed, this, [this](uint64_t done, uint64_t goal) {
    progress_->setRange(static_cast<int>(document_.frames.first - 1), static_cast<int>(goal));
    progress_->setValue(static_cast<int>(done));
    progress_->setFormat(QString("Replaying frame %1 of %2").arg(done).arg(goal));
  });
}

void MainWindow::showBusy() {
  if (document_.isBusy()) {
    if (!patience_->isActive() && progress_->isHidden()) patience_->start(kQuietMilliseconds);
    return;
  }
  patience_->stop();
  progress_->hide();
  progress_->setRange(0, 0);
  cancel_->hide();
}

void MainWindow::showMessage(const QString& text, bool isError) {
  if (!isError && banner_->isVisible() && retry_->isVisible()) return;
  QPalette colors = palette();
  colors.setColor(QPalette::Window, isError ? QColor(0xf8, 0xd3, 0xd0) : QColor(0xfb, 0xee, 0xc0));
  colors.setColor(QPalette::WindowText, QColor(0x20, 0x20, 0x20));
  banner_->setPalette(colors);
  const bool hasOnlyCalls = isError && document_.calls && !document_.frame;
  // A message may start with a file's name, which must stay as it is.
  message_->setText((isError ? "Error: " : "Warning: ") + text +
                    (hasOnlyCalls ? ". The calls can still be read." : ""));
  retry_->setVisible(hasOnlyCalls);
  banner_->show();
  if (hasOnlyCalls) bringUp("Calls");
}

void MainWindow::open(const QString& file, uint64_t frame, uint32_t draw) {
  banner_->hide();
  const QFileInfo info(file);
  setWindowTitle(titleOf(file) + " – vkreel");
  if (info.isFile()) {
    QSettings settings;
    QStringList recent = settings.value("recent").toStringList();
    recent.removeAll(info.absoluteFilePath());
    settings.setValue("recent", (QStringList{info.absoluteFilePath()} + recent).mid(0, kRecentFiles));
  }
  document_.open(file, frame, draw);
}

void MainWindow::closeEvent(QCloseEvent*) {
  QSettings settings;
  settings.setValue("geometry", saveGeometry());
  settings.setValue("layout", saveState());
  for (const QSplitter* splitter : centralWidget()->findChildren<QSplitter*>())
    settings.setValue(splitter->objectName(), splitter->saveState());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!droppedFile(event->mimeData()).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) { open(droppedFile(event->mimeData())); }

}  // namespace vkreel::inspector
