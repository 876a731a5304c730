#include "tests/inspector_gui/inspector_fixture.h"

#include "replayer/environment/environment.h"
#include "replayer/environment/soft_environment.h"
#include "tests/support/paths.h"

namespace vkreel::test {

Inspector::Inspector() {
  for (const auto& [name, value] : display_.environment())
    value ? setVariable(name.c_str(), *value) : void(::unsetenv(name.c_str()));
  setVariable("QT_QPA_PLATFORM", "xcb");
  for (const char* name : {"XDG_CONFIG_HOME", "XDG_RUNTIME_DIR", "VKREEL_SOFT_CACHE"})
    setVariable(name, folder_.path());
  ::unsetenv("VK_LOADER_LAYERS_DISABLE");
  environment_ = QProcessEnvironment::systemEnvironment();
  useOnlySoftDevice();
  useNoLayers();
  static int count = 1;
  static char name[] = "inspector";
  static char* arguments[] = {name, nullptr};
  application_ = std::make_unique<QApplication>(count, arguments);
  QApplication::setOrganizationName("vkreel");
  QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, folder_.path().c_str());
  openWindow();
}

void Inspector::openWindow() {
  if (window_) window_->close();
  window_.reset();
  window_ = std::make_unique<inspector::MainWindow>(environment_);
  window_->show();
  window_->activateWindow();
  if (!QTest::qWaitForWindowActive(window_.get(), 60000)) throw std::runtime_error("the window did not appear");
}

QString Inspector::capture(const std::vector<std::string>& program, const std::string& name) {
  Command command = {{vkreelCommand(), "capture", "-o", folder_ / name, "--"},
                     {{"VK_LOADER_LAYERS_DISABLE", std::nullopt}}};
  command.argv.insert(command.argv.end(), program.begin(), program.end());
  const ProcessResult result = runProcess(command);
  if (result.status != 0) throw std::runtime_error("the capture failed: " + testing::PrintToString(result));
  return (folder_ / name).c_str();
}

QString Inspector::showcase(const std::string& mode, const std::string& name) {
  return capture({builtFile("tests/replayer/analysis/vkreel_showcase"), mode}, name);
}

void Inspector::waitFor(const std::function<bool()>& condition, const char* what) {
  if (!QTest::qWaitFor(condition, 90000)) throw std::runtime_error(std::string("gave up waiting for ") + what);
}

void Inspector::waitForPresent(uint64_t frame) {
  waitFor(
      [&] {
        const analysis::Node* node = document().selectedNode();
        return document().frameNumber == frame && node && node->kind == node->kPresent && !document().isBusy();
      },
      "the present");
}

void Inspector::waitForDraw(uint64_t frame, uint32_t draw) {
  waitFor(
      [&] {
        return document().frameNumber == frame && document().details && document().details->info.number == draw &&
               !document().isBusy();
      },
      "a draw");
}

std::string Inspector::cell(const QAbstractItemView* view, int row, const QString& column) {
  const QAbstractItemModel& model = *view->model();
  for (int i = 0; i < model.columnCount(); ++i) {
    if (model.headerData(i, Qt::Horizontal) == column) return model.index(row, i).data().toString().toStdString();
  }
  throw std::runtime_error("there is no column " + column.toStdString());
}

QModelIndex Inspector::findRow(const QAbstractItemView* view, const QString& text) {
  return view->model()
      ->match(view->model()->index(0, 0), Qt::DisplayRole, text, 1, Qt::MatchStartsWith | Qt::MatchRecursive)
      .value(0);
}

void Inspector::click(QAbstractItemView* view, const QModelIndex& index) {
  if (!index.isValid()) throw std::runtime_error("there is no such row to click");
  view->scrollTo(index);
  QTest::mouseClick(view->viewport(), Qt::LeftButton, {}, view->visualRect(index).center());
}

void Inspector::choose(QComboBox* box, const QString& start) {
  const int wanted = box->findText(start, Qt::MatchStartsWith);
  if (wanted < 0) throw std::runtime_error("there is no choice " + start.toStdString());
  while (box->currentIndex() != wanted) QTest::keyClick(box, box->currentIndex() < wanted ? Qt::Key_Down : Qt::Key_Up);
}

}  // namespace vkreel::test
