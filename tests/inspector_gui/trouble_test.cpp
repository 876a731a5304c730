// Traces that cannot be read or replayed.
#include <fstream>

#include "tests/inspector_gui/inspector_fixture.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

using testing::HasSubstr;

TEST_F(Inspector, AFileThatIsNoTraceGivesAMessageAsText) {
  std::ofstream(folder_ / "<h1>notes") << "These are not the frames.";
  window_->open((folder_ / "<h1>notes").c_str());
  waitFor([&] { return find<QLabel>("message")->isVisible(); }, "the message");
  EXPECT_THAT(textOf("message"), HasSubstr("<h1>notes is not a vkreel trace"));
  EXPECT_EQ(find<QLabel>("message")->textFormat(), Qt::PlainText);
}

TEST_F(Inspector, AFrameOrDrawOutOfRangeGivesTheRange) {
  const QString trace = showcase("stages");
  window_->open(trace, 9);
  waitFor([&] { return find<QLabel>("message")->isVisible(); }, "the message");
  EXPECT_THAT(textOf("message"), HasSubstr("there is no frame 9: the trace has frames 1 to 4"));
  window_->open(trace, 3, 6);
  waitForDraw(3, 1);
  EXPECT_THAT(textOf("message"), HasSubstr("there is no draw 6: frame 3 has draws 1 to 5"));
}

TEST_F(Inspector, AShaderThatNeverEndsCanBeCancelled) {
  qputenv("VKREEL_SOFT_TIMEOUT", "0");
  window_->open(showcase("endless"), 1, 1);
  waitForDraw(1, 1);
  QTest::keySequence(window_.get(), QKeySequence("Ctrl+PgDown"));
  waitFor([&] { return find<QPushButton>("cancel")->isVisible(); }, "the button");
  QTest::qWait(1000);
  ASSERT_TRUE(document().isBusy());
  QTest::mouseClick(find<QPushButton>("cancel"), Qt::LeftButton);
  EXPECT_THAT(textOf("message"), HasSubstr("cancelled"));
  EXPECT_TRUE(findRow(find<QTableView>("calls"), "").isValid());
  QTest::keySequence(window_.get(), QKeySequence("Ctrl+PgUp"));
  waitForDraw(1, 1);
  EXPECT_FALSE(find<QPushButton>("retry")->isVisible());
  EXPECT_THAT(textOf("verdict"), HasSubstr("48 primitives"));
}

// The load program's uploads do not compress, so its trace has many chunks.
TEST_F(Inspector, DamageCostsOnlyTheCallsThatItHits) {
  const QString trace = capture({builtFile("tests/bench/vkreel_bench_load"), "stream", "200"}, "t.vkreel");
  {
    std::fstream file(trace.toStdString(), std::ios::in | std::ios::out | std::ios::binary);
    file.seekp(QFileInfo(trace).size() / 2) << "some bytes that do not belong";
  }
  window_->open(trace, 200);
  waitFor([&] { return find<QLabel>("message")->isVisible(); }, "the message");
  EXPECT_THAT(textOf("message"), testing::AllOf(HasSubstr("is damaged"), HasSubstr("The calls can still be read")));
  auto* calls = find<QTableView>("calls");
  EXPECT_TRUE(calls->isVisible());
  ASSERT_GT(calls->model()->rowCount(), 200);
  EXPECT_THAT(cell(calls, 100, "Command"), testing::AnyOf("vkCmdDraw", "vkCmdPushConstants"));
  click(calls, calls->model()->index(100, 0));
  EXPECT_TRUE(findRow(find<QTreeWidget>("arguments"), "commandBuffer").isValid());

  const uint64_t count = document().calls->reader().index().totals.calls;
  const std::vector<ListedCall> all = document().calls->read({1, count}, Notation::Text);
  const auto damaged = static_cast<size_t>(std::ranges::count(all, "", &ListedCall::command));
  EXPECT_GT(damaged, 0U);
  EXPECT_LT(damaged, count / 4);
  EXPECT_EQ(all.back().number, count);
}

TEST_F(Inspector, TheCommandStartsItAndNamesAMissingDisplay) {
  const ProcessResult without =
      runProcess({{vkreelCommand(), "inspect"},
                  {{"DISPLAY", std::nullopt}, {"WAYLAND_DISPLAY", std::nullopt}, {"QT_QPA_PLATFORM", std::nullopt}}});
  EXPECT_EQ(without.status, 2);
  EXPECT_THAT(without.err, HasSubstr("needs a display"));
  const ProcessResult broken =
      runProcess({{vkreelCommand(), "inspect"}, {{"DISPLAY", "no display"}, {"QT_QPA_PLATFORM", "xcb"}}});
  EXPECT_EQ(broken.status, 2);
  EXPECT_THAT(broken.err, HasSubstr("vkreel: the inspector cannot use the display"));

  showcase("stages", "-dash.vkreel");
  for (const auto& [file, words] : {std::pair("absent", "absent"), std::pair("-dash.vkreel", "there is no frame 9")}) {
    const ProcessResult slip =
        runProcess({{vkreelCommand(), "inspect", "--frame", "9", "--", file}, {}, folder_.path()});
    EXPECT_EQ(slip.status, 2);
    EXPECT_THAT(slip.err, HasSubstr(words));
  }
  const Process running({{vkreelCommand(), "inspect", "--frame", "2", "--", "-dash.vkreel"}, {}, folder_.path()});
  const QString settings = (folder_ / "vkreel/inspector.conf").c_str();
  waitFor(
      [&] {
        return QSettings(settings, QSettings::IniFormat).value("recent").toStringList() ==
               QStringList{(folder_ / "-dash.vkreel").c_str()};
      },
      "the file to be opened");
}

}  // namespace
}  // namespace vkreel::test
