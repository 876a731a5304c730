// The program behind `vkreel inspect`.

#include <QApplication>
#include <QCommandLineParser>
#include <cstdio>

#include "inspector_gui/comparison/comparison_window.h"
#include "inspector_gui/window/main_window.h"
#include "replayer/environment/soft_environment.h"

namespace {

QtMessageHandler usualHandler = nullptr;

// Where Qt cannot use the display it aborts, and advises to reinstall. Its warnings before that name the cause.
void leaveIfFatal(QtMsgType type, const QMessageLogContext& context, const QString& text) {
  if (type != QtFatalMsg) return usualHandler(type, context, text);
  std::fputs("vkreel: the inspector cannot use the display; vkreel draws and vkreel pixel need none\n", stderr);
  std::_Exit(2);
}

}  // namespace

int main(int argc, char** argv) {
  using namespace vkreel;
  try {
    const bool hasDisplay = std::ranges::any_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                                                [](const char* name) { return !qEnvironmentVariableIsEmpty(name); });
    if (!hasDisplay) throw std::runtime_error("the inspector needs a display; vkreel draws and vkreel pixel need none");
    // A program that is captured from here must not inherit the replay's choice of driver.
    const QProcessEnvironment original = QProcessEnvironment::systemEnvironment();
    useOnlySoftDevice();
    useNoLayers();

    usualHandler = qInstallMessageHandler(leaveIfFatal);
    const QApplication application(argc, argv);
    qInstallMessageHandler(usualHandler);
    QApplication::setOrganizationName("vkreel");
    QApplication::setApplicationName("inspector");
    QCommandLineParser parser;
    parser.addHelpOption();
    parser.addPositionalArgument("FILE", "The trace");
    parser.addPositionalArgument("OTHER", "One to compare it with");
    parser.addOptions({{"frame", "Start at this frame", "N"}, {"draw", "Start at this draw of it", "K"}});
    parser.process(application);

    if (const QStringList files = parser.positionalArguments(); files.size() > 1) {
      inspector::ComparisonWindow comparison({files[0], files[1]}, parser.value("frame").toUInt(), original);
      comparison.show();
      return QApplication::exec();
    }
    inspector::MainWindow window(original);
    window.show();
    if (!parser.positionalArguments().isEmpty())
      window.open(parser.positionalArguments().first(), parser.value("frame").toUInt(), parser.value("draw").toUInt());
    return QApplication::exec();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "vkreel: %s\n", error.what());
    return 2;
  }
}
