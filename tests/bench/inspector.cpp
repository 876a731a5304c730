// Times the real inspector window for `./run bench`. Each mode prints one JSON object.
#include <QApplication>
#include <QElapsedTimer>
#include <QScrollBar>
#include <QTableView>
#include <QTest>

#include "inspector_gui/primitives/mesh_view.h"
#include "inspector_gui/window/main_window.h"
#include "replayer/environment/soft_environment.h"

namespace vkreel::inspector {
namespace {

double millisecondsOf(const std::function<void()>& work) {
  QElapsedTimer timer;
  timer.start();
  work();
  return static_cast<double>(timer.nsecsElapsed()) / 1e6;
}

// QTest's own wait sleeps for longer than some of what is measured.
void waitFor(const std::function<bool()>& condition) {
  QTimer tick;
  tick.start(2);
  while (!condition()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
}

// From the request until the window has the draw's primitives, state and image, stepping down and then up again.
void timeNeighbours(MainWindow& window, const QString& trace, uint64_t frame) {
  Document& document = window.document();
  window.open(trace, frame, 1);
  waitFor([&] {
    return document.details && std::ranges::all_of(document.summaries, &std::optional<DrawSummary>::has_value);
  });
  QTest::qWait(3000);  // for the last thumbnails
  std::vector<double> times;
  for (const int step : {1, -1}) {
    for (size_t i = 1; i < document.frame->draws.size(); ++i) {
      times.push_back(millisecondsOf([&] {
        document.stepDraw(step);
        waitFor([&] { return !document.isBusy(); });
      }));
    }
  }
  std::ranges::sort(times);
  std::printf("{\"draws\": %zu, \"median\": %f, \"percentile95\": %f, \"worst\": %f}\n", document.frame->draws.size(),
              times.at(times.size() / 2), times[times.size() * 95 / 100], times.back());
}

// Until the rows of the last frame are painted.
void timeCallList(MainWindow& window, const QString& trace, uint64_t frame) {
  const auto* calls = window.findChild<QTableView*>("calls");
  window.findChild<QWidget*>("Calls")->raise();
  const double milliseconds = millisecondsOf([&] {
    window.open(trace, frame);
    waitFor([&] { return calls->model()->rowCount() > 0; });
    calls->viewport()->repaint();
  });
  if (!calls->model()->index(0, 1).data().toString().startsWith("vk"))
    throw std::runtime_error("the list has no calls");
  std::printf("{\"milliseconds\": %f}\n", milliseconds);
}

// The longest that the window's thread was away, while the draw arrived and while it was scrolled and orbited.
void timeLargeDraw(MainWindow& window, const QString& trace) {
  auto* view = static_cast<MeshView*>(window.findChild<QWidget*>("mesh"));
  QScrollBar* bar = window.findChild<QTableView*>("primitives")->verticalScrollBar();
  double longest = 0;
  QElapsedTimer sinceBeat;
  QTimer heart;
  QObject::connect(&heart, &QTimer::timeout,
                   [&] { longest = std::max(longest, static_cast<double>(sinceBeat.restart())); });
  sinceBeat.start();
  heart.start(1);
  window.open(trace, 1, 1);
  waitFor([&] { return window.document().details && !window.document().isBusy() && view->isSettled(); });
  const double arriving = std::exchange(longest, 0);
  QTest::mousePress(view, Qt::LeftButton, {}, {10, 10});
  for (int step = 1; step <= 100; ++step) {
    QTest::mouseMove(view, {10 + 3 * step, 10 + step});
    bar->setValue(bar->maximum() / 100 * step);
    QTest::qWait(16);
  }
  QTest::mouseRelease(view, Qt::LeftButton);
  const double settling = millisecondsOf([&] { waitFor([&] { return view->isSettled(); }); });
  std::printf("{\"primitives\": %u, \"arriving\": %f, \"moving\": %f, \"settling\": %f}\n",
              window.document().details->stages[0].count(), arriving, longest, settling);
}

}  // namespace
}  // namespace vkreel::inspector

int main(int argc, char** argv) try {
  using namespace vkreel::inspector;
  if (argc != 4) throw std::runtime_error("usage: vkreel_bench_inspector neighbours|calls|large TRACE FRAME");
  vkreel::useOnlySoftDevice();
  vkreel::useNoLayers();
  const std::string mode = argv[1];
  const QString trace = argv[2];
  const uint64_t frame = std::stoull(argv[3]);
  const QApplication application(argc, argv);
  MainWindow window({});
  window.show();
  if (!QTest::qWaitForWindowExposed(&window)) throw std::runtime_error("the window did not appear");
  QObject::connect(&window.document(), &Document::failed, [](const QString& text) { qFatal("%s", qPrintable(text)); });
  mode == "neighbours" ? timeNeighbours(window, trace, frame)
  : mode == "calls"    ? timeCallList(window, trace, frame)
                       : timeLargeDraw(window, trace);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
