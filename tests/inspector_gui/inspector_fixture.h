#pragma once

#include <gmock/gmock.h>

#include <QTest>
#include <QtWidgets>

#include "inspector_gui/window/main_window.h"
#include "tests/support/display_server.h"

namespace vkreel::test {

class Inspector : public testing::Test {
 protected:
  Inspector();

  void openWindow();
  // Captures vkreel_showcase in that mode, and gives the trace.
  QString showcase(const std::string& mode, const std::string& name = "t.vkreel");
  QString capture(const std::vector<std::string>& program, const std::string& name);
  inspector::Document& document() { return window_->document(); }

  // Throws if it does not come true.
  static void waitFor(const std::function<bool()>& condition, const char* what);
  void waitForDraw(uint64_t frame, uint32_t draw);
  void waitForPresent(uint64_t frame);

  template <class Widget>
  Widget* find(const QString& name) {
    auto* found = window_->findChild<Widget*>(name);
    if (!found) throw std::runtime_error("there is no widget " + name.toStdString());
    return found;
  }
  std::string textOf(const char* label) { return find<QLabel>(label)->text().toStdString(); }
  // By the column's header.
  static std::string cell(const QAbstractItemView* view, int row, const QString& column);
  // The first cell of the first column, at any depth, that starts with the text.
  static QModelIndex findRow(const QAbstractItemView* view, const QString& text);
  static void click(QAbstractItemView* view, const QModelIndex& index);
  static void choose(QComboBox* box, const QString& start);

  ScratchFolder folder_;
  DisplayServer display_{DisplayServer::Kind::kXvfb};
  QProcessEnvironment environment_;
  std::unique_ptr<QApplication> application_;
  std::unique_ptr<inspector::MainWindow> window_;
};

}  // namespace vkreel::test
