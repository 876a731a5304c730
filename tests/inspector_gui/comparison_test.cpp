// Two traces side by side.
#include "inspector_gui/comparison/comparison_window.h"
#include "tests/inspector_gui/inspector_fixture.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

using inspector::ComparisonWindow;
using inspector::ImageView;
using testing::HasSubstr;

// The second crate, which is draw 6, covers columns 74 to 93 and rows 8 to 27.
TEST_F(Inspector, ShowsTheDrawThatDiffersBetweenTwoTraces) {
  const std::string game = builtFile("tests/replayer/diff/vkreel_game");
  ComparisonWindow comparison({capture({game}, "a"), capture({game, "push-constant"}, "b")}, 0, environment_);
  comparison.show();
  auto* chain = comparison.findChild<QListWidget*>("chain");
  waitFor([&] { return chain->count() > 0; }, "the comparison");
  EXPECT_EQ(chain->currentItem()->text().toStdString().find("First to differ: draw 6 of frame 3"), 0U);
  EXPECT_EQ(cell(comparison.findChild<QTableView*>("causes"), 0, "In B"), "0.8, 0.75, 0.2, 1");

  auto* a = static_cast<ImageView*>(comparison.findChild<QWidget*>("A"));
  auto* b = static_cast<ImageView*>(comparison.findChild<QWidget*>("B"));
  EXPECT_NEAR(b->picture().pixelColor(80, 20).green() - a->picture().pixelColor(80, 20).green(), 64, 1);
  EXPECT_NE(b->picture().pixel(73, 20), a->picture().pixel(73, 20)) << "the outline";
  EXPECT_EQ(b->picture().pixel(72, 20), a->picture().pixel(72, 20));
  const double whole = b->zoom();
  QTest::mouseClick(comparison.findChild<QToolButton*>("Go to the difference"), Qt::LeftButton);
  EXPECT_GT(b->zoom(), 2 * whole);
  EXPECT_EQ(a->placeOf({84, 18}), b->placeOf({84, 18}));
  QTest::mouseClick(a, Qt::LeftButton, {}, a->rect().center());
  EXPECT_THAT(comparison.findChild<QLabel*>("valueB")->text().toStdString(), HasSubstr("0.8, 0.749"));

  QTest::mouseClick(comparison.findChild<QToolButton*>("Inspect B"), Qt::LeftButton);
  auto& opened = static_cast<inspector::MainWindow*>(comparison.findChild<QMainWindow*>())->document();
  waitFor([&] { return opened.details != nullptr; }, "the draw");
  EXPECT_EQ(opened.details->info.number, 6U);
  EXPECT_EQ(opened.frameNumber, 3U);
}

TEST_F(Inspector, AComparisonThatFailsSaysWhy) {
  ComparisonWindow comparison({"<b>gone", "too"}, 0, environment_);
  auto* headline = comparison.findChild<QLabel*>("headline");
  waitFor([&] { return headline->text().startsWith("Error"); }, "the message");
  EXPECT_THAT(headline->text().toStdString(), HasSubstr("<b>gone"));
}

}  // namespace
}  // namespace vkreel::test
