// The main window's menus and shortcuts.
#include <QtWidgets>

#include "inspector_gui/comparison/comparison_window.h"
#include "inspector_gui/widgets/parts.h"
#include "inspector_gui/window/capture_dialog.h"
#include "inspector_gui/window/main_window.h"
#include "inspector_gui/window/theme.h"

namespace vkreel::inspector {

void MainWindow::addMenus() {
  QMenu* file = menuBar()->addMenu("&File");
  file->addAction("&Open…", QKeySequence::Open, this, &MainWindow::chooseFile);
  QMenu* recent = file->addMenu("Open &recent");
  recent->setObjectName("recent");
  connect(recent, &QMenu::aboutToShow, this, [this, recent] { listRecent(recent); });
  file->addAction("Compare &with…", this, &MainWindow::compareWithAnother);
  file->addAction("&Capture a program…", QKeySequence("Ctrl+N"), this, &MainWindow::capture);
  file->addSeparator();
  file->addAction("&Quit", QKeySequence("Ctrl+Q"), this, &QWidget::close);
  addGoMenu();
  addViewMenu();
}

void MainWindow::addGoMenu() {
  QMenu* go = menuBar()->addMenu("&Go");
  go->addAction("&Next draw", QKeySequence("Ctrl+Down"), this, [this] { document_.stepDraw(1); });
  go->addAction("&Previous draw", QKeySequence("Ctrl+Up"), this, [this] { document_.stepDraw(-1); });
  go->addSeparator();
  go->addAction("Next &frame", QKeySequence("Ctrl+PgDown"), this, [this] {
    if (document_.frameNumber < document_.frames.last) document_.selectFrame(document_.frameNumber + 1);
  });
  go->addAction("Previous f&rame", QKeySequence("Ctrl+PgUp"), this, [this] {
    if (document_.frameNumber > document_.frames.first) document_.selectFrame(document_.frameNumber - 1);
  });
  go->addAction("Frame &number", QKeySequence("Ctrl+G"), this, [this] {
    bringUp("Timeline");
    findChild<QSpinBox*>("frame")->setFocus();
    findChild<QSpinBox*>("frame")->selectAll();
  });
  go->addSeparator();
  go->addAction("&Search events", QKeySequence::Find, this, [this] {
    bringUp("Events");
    findChild<QLineEdit*>("search")->setFocus();
    findChild<QLineEdit*>("search")->selectAll();
  });
}

void MainWindow::addViewMenu() {
  QMenu* view = menuBar()->addMenu("&View");
  for (QDockWidget* dock : docks_) view->addAction(dock->toggleViewAction());
  view->addAction("&Reset the layout", this, [this] {
    restoreState(firstLayout_);
    arrangeDocks();
  });
  view->addSeparator();
  auto* themes = new QActionGroup(this);
  const Theme chosen = savedTheme();
  applyTheme(chosen);
  for (const char* name : {"&System colours", "&Light", "&Dark"}) {
    const auto theme = static_cast<int>(themes->actions().size());
    QAction* action = view->addAction(name, this, [theme] {
      QSettings().setValue("theme", theme);
      applyTheme(static_cast<Theme>(theme));
    });
    action->setCheckable(true);
    action->setChecked(static_cast<Theme>(theme) == chosen);
    themes->addAction(action);
  }
}

void MainWindow::listRecent(QMenu* menu) {
  menu->clear();
  for (const QString& file : QSettings().value("recent").toStringList())
    menu->addAction(plain(file.toStdString()).replace('&', "&&"), this, [this, file] { open(file); });
  if (menu->isEmpty()) menu->addAction("None yet")->setEnabled(false);
}

QString MainWindow::askForTrace(const QString& title) {
  return QFileDialog::getOpenFileName(this, title, QFileInfo(document_.path).path(),
                                      "Traces (*.vkreel);;All files (*)");
}

void MainWindow::chooseFile() {
  if (const QString file = askForTrace("Open a trace"); !file.isEmpty()) open(file);
}

void MainWindow::compareWithAnother() {
  const QString a = document_.calls ? document_.path : askForTrace("Choose trace A");
  const QString b = a.isEmpty() ? a : askForTrace("Choose trace B");
  if (b.isEmpty()) return;
  auto* window = new ComparisonWindow({a, b}, 0, environment_);
  window->setParent(this, Qt::Window);
  window->setAttribute(Qt::WA_DeleteOnClose);
  window->show();
}

void MainWindow::capture() {
  auto* dialog = findChild<QDialog*>("capture");
  if (!dialog) dialog = new CaptureDialog(this, environment_, [this](const QString& trace) { open(trace); });
  dialog->show();
  dialog->raise();
}

}  // namespace vkreel::inspector
