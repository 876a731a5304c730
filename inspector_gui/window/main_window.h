// The window: its docks, menus and messages. menus.cpp has the menus.
#pragma once

#include <QMainWindow>
#include <QProcessEnvironment>

#include "inspector_gui/document/document.h"

class QLabel;
class QMenu;
class QProgressBar;
class QPushButton;
class QStackedWidget;
class QTimer;

namespace vkreel::inspector {

class MainWindow : public QMainWindow {
 public:
  // `environment` is for programs that are captured from here.
  explicit MainWindow(const QProcessEnvironment& environment);
  ~MainWindow() override;

  void open(const QString& file, uint64_t frame = 0, uint32_t draw = 0);
  Document& document() { return document_; }

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  void addCentre();
  QWidget* makeWelcome();
  void addDocks();
  QDockWidget* addDock(const QString& title, QWidget* panel, Qt::DockWidgetArea area);
  void arrangeDocks();
  void addStatus();
  void showMessage(const QString& text, bool isError);
  void showBusy();
  void bringUp(const QString& title);

  void addMenus();
  void addViewMenu();
  void addGoMenu();
  void listRecent(QMenu* menu);
  QString askForTrace(const QString& title);
  void chooseFile();
  void compareWithAnother();
  void capture();

  QProcessEnvironment environment_;
  Document document_;
  QList<QDockWidget*> docks_;
  QByteArray firstLayout_;
  QStackedWidget* pages_ = nullptr;
  QWidget* banner_ = nullptr;
  QLabel* message_ = nullptr;
  QPushButton* retry_ = nullptr;
  QProgressBar* progress_ = nullptr;
  QPushButton* cancel_ = nullptr;
  QTimer* patience_ = nullptr;
};

}  // namespace vkreel::inspector
