// The way from a file to a primitive, and the links between the panels.
#include "inspector_gui/image/image_view.h"
#include "inspector_gui/primitives/mesh_view.h"
#include "tests/inspector_gui/inspector_fixture.h"

namespace vkreel::test {
namespace {

using inspector::ImageView;
using inspector::MeshView;
using testing::HasSubstr;

TEST_F(Inspector, LeadsFromAFrameToADrawAndFromAPixelToItsPrimitive) {
  window_->open(showcase("stages"));
  waitForPresent(1);
  auto* strip = find<QListView>("thumbnails");
  ASSERT_EQ(strip->model()->rowCount(), 4);
  click(strip, strip->model()->index(2, 0));
  waitForDraw(3, 1);
  waitFor([&] { return !strip->model()->index(3, 0).data(Qt::DecorationRole).value<QPixmap>().isNull(); },
          "thumbnails");

  // The second sequence has three boxes of twelve triangles, from instance 1.
  auto* events = find<QTreeView>("events");
  click(events, findRow(events, "2  Draw"));
  waitForDraw(3, 2);
  auto* table = find<QTableView>("primitives");
  EXPECT_THAT(
      textOf("drawTitle"),
      HasSubstr("vkCmdExecuteGeneratedCommandsEXT, TRIANGLE_LIST, 36 vertices, 3 instances from 1, sequence 1"));
  ASSERT_EQ(table->model()->rowCount(), 36);
  EXPECT_EQ(cell(table, 13, "Instance"), "2");
  EXPECT_EQ(cell(table, 13, "Vertices"), "3 4 5");
  EXPECT_EQ(cell(table, 13, "Provoking"), "3");
  EXPECT_TRUE(findRow(find<QTreeWidget>("arguments"), "pGeneratedCommandsInfo").isValid());

  // The fourth row's middle box has its centre at (0, 0, 1.1), which the program's camera takes to this pixel.
  auto* image = static_cast<ImageView*>(find<QWidget>("image"));
  waitFor([&] { return !image->picture().isNull(); }, "the image");
  QTest::mouseClick(image, Qt::LeftButton, {}, image->placeOf({394, 366}).toPoint());
  waitFor([&] { return document().history != nullptr; }, "the history");
  auto* history = find<QTableView>("history");
  EXPECT_TRUE(history->isVisible());
  EXPECT_EQ(cell(history, 0, "Fate"), "Cleared");
  const QModelIndex fragment = findRow(history, "Draw 4");
  click(history, fragment);
  waitForDraw(3, 4);
  const int row = table->currentIndex().row();
  EXPECT_EQ(fragment.data().toString().toStdString(), "Draw 4, primitive " + std::to_string(row));
  EXPECT_EQ(cell(table, row, "Instance"), "2");
  EXPECT_EQ(cell(table, row, "Fate"), "Drawn");
  EXPECT_THAT(events->currentIndex().data().toString().toStdString(), testing::StartsWith("4  Draw"));
  EXPECT_THAT(cell(find<QTableView>("corners"), 0, "Vertex"), HasSubstr("provoking"));

  // The keyboard goes on to the row that is behind the eye, and a double click leads back.
  QTest::keySequence(window_.get(), QKeySequence("Ctrl+Down"));
  waitForDraw(3, 5);
  EXPECT_THAT(textOf("verdict"), HasSubstr("All 24 primitives lay outside the frustum."));
  QTest::mouseDClick(image, Qt::LeftButton, {}, image->placeOf({394, 366}).toPoint());
  waitForDraw(3, 4);
  EXPECT_EQ(table->currentIndex().row(), row);
}

TEST_F(Inspector, SelectionFollowsFromTheViewThroughTheStages) {
  window_->open(showcase("stages"), 1, 1);
  waitForDraw(1, 1);
  auto* view = static_cast<MeshView*>(find<QWidget>("mesh"));
  auto* table = find<QTableView>("primitives");
  auto* stages = find<QTabBar>("stages");
  ASSERT_EQ(stages->tabText(stages->currentIndex()), "Tessellation output");
  click(table, table->model()->index(100, 0));
  const std::string patch = cell(table, 100, "Patch");

  const std::string fate = cell(table, 100, "Fate");
  choose(find<QComboBox>("fates"), fate.c_str());
  for (int row = 0; row < table->model()->rowCount(); ++row) ASSERT_EQ(cell(table, row, "Fate"), fate);
  QTest::mouseClick(stages, Qt::LeftButton, {}, stages->tabRect(1).center());
  EXPECT_EQ(std::to_string(table->currentIndex().row()), patch);
  EXPECT_THAT(cell(table, 0, "Outer and inner levels"), "4, 5, 4, 5, 3, 4");

  // F brings the selected triangle to the centre, so a click there hits it or one in front of it.
  QTest::mouseClick(stages, Qt::LeftButton, {}, stages->tabRect(2).center());
  waitFor([&] { return view->isSettled(); }, "the view");
  QTest::keyClick(view, Qt::Key_F);
  waitFor([&] { return view->isSettled(); }, "the view");
  document().selectPrimitive(0, analysis::kNone);
  QTest::mouseClick(view, Qt::LeftButton, {}, view->rect().center());
  ASSERT_NE(document().primitive, analysis::kNone);
  EXPECT_EQ(table->currentIndex().row(), static_cast<int>(document().primitive));

  const QImage before = view->grab().toImage();
  QTest::mousePress(view, Qt::LeftButton, {}, {20, 20});
  QTest::mouseMove(view, {90, 40});
  QTest::mouseRelease(view, Qt::LeftButton, {}, {90, 40});
  waitFor([&] { return view->isSettled(); }, "the view");
  EXPECT_NE(view->grab().toImage(), before);
  EXPECT_EQ(table->currentIndex().row(), static_cast<int>(document().primitive));
}

TEST_F(Inspector, FiltersEventsAndShowsRestartsAndMeshlets) {
  window_->open(showcase("stages"), 3, 1);
  waitForDraw(3, 1);
  auto* events = find<QTreeView>("events");
  choose(find<QComboBox>("filter"), "Draws with no pixel");
  waitFor([&] { return findRow(events, "5  Draw").isValid(); }, "the empty draws");
  EXPECT_TRUE(findRow(events, "3  Draw").isValid());
  EXPECT_FALSE(findRow(events, "4  Draw").isValid());
  QTest::keyClicks(find<QLineEdit>("search"), "SEQUENCE 2");
  waitFor([&] { return !findRow(events, "5  Draw").isValid(); }, "the search");
  EXPECT_TRUE(findRow(events, "3  Draw").isValid());

  // Each strip has 14 indices and 12 triangles.
  auto* table = find<QTableView>("primitives");
  QTest::keySequence(window_.get(), QKeySequence("Ctrl+PgDown"));
  waitForDraw(4, 1);
  EXPECT_EQ(cell(table, 11, "Follows"), "");
  EXPECT_EQ(cell(table, 12, "Follows"), "restart at 14");
  EXPECT_EQ(cell(table, 13, "Positions"), "16 18 17");

  find<QSlider>("scrubber")->setValue(2);
  waitForDraw(2, 1);
  EXPECT_EQ(cell(table, 7 * 32, "Meshlet"), "task 1, 0, 0; workgroup 2, 0, 0");
}

TEST_F(Inspector, ShowsImagesUniformsAndShadersOfVkcube) {
  window_->open(capture({"vkcube", "--c", "3"}, "t.vkreel"), 2, 1);
  waitForDraw(2, 1);
  auto* image = static_cast<ImageView*>(find<QWidget>("image"));
  const auto waitForCentre = [&](const std::function<bool(QColor)>& isRight) {
    waitFor([&] { return !image->picture().isNull() && isRight(image->picture().pixelColor(250, 250)); },
            "the picture");
  };
  const auto isBackground = [&](QColor color) { return color == image->picture().pixelColor(0, 0); };
  choose(find<QComboBox>("overlay"), "No overlay");
  waitForCentre(std::not_fn(isBackground));
  choose(find<QComboBox>("when"), "Before");
  waitForCentre(isBackground);
  choose(find<QComboBox>("overlay"), "Highlight");
  waitForCentre([](QColor color) { return color.red() > color.green() + 50; });
  choose(find<QComboBox>("source"), "depth");
  waitFor([&] { return !document().isBusy(); }, "the depths");
  QTest::mouseClick(image, Qt::LeftButton, {}, image->placeOf({250, 250}).toPoint());
  EXPECT_THAT(textOf("value"), testing::ContainsRegex(":  1   primitive [0-9]+, drawn; overdraw 1"));

  find<QDockWidget>("Resources")->raise();
  auto* resources = find<QTreeWidget>("resources");
  EXPECT_EQ(findRow(resources, "MVP").siblingAtColumn(2).data(), "mat4");
  click(resources, findRow(resources, "tex"));
  QTest::keyClick(resources, Qt::Key_Return);
  waitFor([&] { return image->picture().size() == QSize(256, 256); }, "the texture");
  click(resources, findRow(resources, "ubuf"));
  QTest::keyClick(resources, Qt::Key_Return);
  auto* buffer = find<QTableView>("buffer");
  waitFor([&] { return buffer->model()->rowCount() > 0; }, "the buffer");
  EXPECT_EQ(cell(buffer, 4, "+12"), "1");  // the w of the first corner, which follows the matrix

  EXPECT_EQ(findRow(find<QTreeWidget>("pipeline"), "cullMode").siblingAtColumn(1).data(), "VK_CULL_MODE_BACK_BIT");
  find<QDockWidget>("Shaders")->raise();
  waitFor([&] { return find<QPlainTextEdit>("shader")->toPlainText().contains("gl_Position = ubuf.MVP"); }, "GLSL");
  choose(find<QComboBox>("language"), "SPIR-V");
  waitFor([&] { return find<QPlainTextEdit>("shader")->toPlainText().contains("OpMatrixTimesVector"); }, "SPIR-V");
}

TEST_F(Inspector, TakesADroppedFileAndRemembersItAndTheLayout) {
  QMimeData data;
  data.setUrls({QUrl::fromLocalFile(showcase("stages", "é & <b>[*].vkreel"))});
  QDragEnterEvent enter({5, 5}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QApplication::sendEvent(window_.get(), &enter);
  QDropEvent drop({5, 5}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QApplication::sendEvent(window_.get(), &drop);
  waitForPresent(1);
  EXPECT_EQ(window_->windowHandle()->title().toStdString(), "é & <b>[*].vkreel – vkreel");
  find<QDockWidget>("Arguments")->close();
  for (QAction* action : window_->findChildren<QAction*>()) {
    if (action->text() == "&Dark") action->trigger();
  }

  openWindow();
  EXPECT_TRUE(find<QDockWidget>("Arguments")->isHidden());
  EXPECT_LT(window_->palette().window().color().lightness(), 80);
  auto* recent = find<QMenu>("recent");
  recent->popup({0, 0});
  ASSERT_EQ(recent->actions().size(), 1);
  EXPECT_THAT(recent->actions()[0]->text().toStdString(), testing::EndsWith("é && <b>[*].vkreel"));
  recent->actions()[0]->trigger();
  waitForPresent(1);
}

TEST_F(Inspector, CapturesAProgramAndOpensItsTrace) {
  QTest::keySequence(window_.get(), QKeySequence("Ctrl+N"));
  find<QLineEdit>("program")->setText("no-such-program");
  find<QLineEdit>("folder")->setText(folder_.path().c_str());
  find<QCheckBox>("onSoftDevice")->setChecked(true);
  QTest::mouseClick(find<QPushButton>("launch"), Qt::LeftButton);
  waitFor([&] { return find<QPlainTextEdit>("log")->toPlainText().contains("There is no trace"); }, "the failure");
  EXPECT_THAT(find<QPlainTextEdit>("log")->toPlainText().toStdString(), HasSubstr("no-such-program"));

  find<QLineEdit>("program")->setText("vkcube");
  find<QLineEdit>("programArguments")->setText("--c \"5\"");
  QTest::mouseClick(find<QPushButton>("launch"), Qt::LeftButton);
  waitForPresent(1);
  EXPECT_EQ(document().path.toStdString(), folder_ / "vkcube.vkreel");
  EXPECT_EQ(document().frames.count(), 5U);
}

TEST_F(Inspector, CapturesNowAndShowsTheRunsFrameNumbers) {
  QTest::keySequence(window_.get(), QKeySequence("Ctrl+N"));
  find<QLineEdit>("program")->setText("vkcube");
  find<QLineEdit>("folder")->setText(folder_.path().c_str());
  find<QCheckBox>("onSoftDevice")->setChecked(true);
  find<QCheckBox>("waitsForTrigger")->setChecked(true);
  find<QSpinBox>("triggerFrames")->setValue(2);
  EXPECT_FALSE(find<QPushButton>("captureNow")->isEnabled());
  QTest::mouseClick(find<QPushButton>("launch"), Qt::LeftButton);
  waitFor([&] { return find<QPlainTextEdit>("log")->toPlainText().contains("vkreel trigger"); }, "the layer");
  for (const char* name : {"vkcube.vkreel", "vkcube-2.vkreel"}) {
    QTest::mouseClick(find<QPushButton>("captureNow"), Qt::LeftButton);
    waitFor([&] { return document().path.toStdString() == folder_ / name && document().calls; }, name);
  }
  QTest::mouseClick(find<QPushButton>("launch"), Qt::LeftButton);
  waitFor([&] { return find<QPushButton>("launch")->text() == "Launch"; }, "the program's end");
  EXPECT_EQ(document().path.toStdString(), folder_ / "vkcube-2.vkreel");

  const FrameRange frames = document().frames;
  ASSERT_GT(frames.first, 2U);
  ASSERT_EQ(frames.count(), 2U);
  waitForPresent(frames.first);
  EXPECT_EQ(find<QSpinBox>("frame")->minimum(), frames.first);
  auto* strip = find<QListView>("thumbnails");
  const QModelIndex second = strip->model()->index(1, 0);
  EXPECT_EQ(second.data().toULongLong(), frames.last);
  waitFor([&] { return !second.data(Qt::DecorationRole).value<QPixmap>().isNull(); }, "a thumbnail");
  click(strip, second);
  waitForDraw(frames.last, 1);
}

}  // namespace
}  // namespace vkreel::test
