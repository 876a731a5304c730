// The report's files, and the page as a browser shows it. Chromium is slow to start, so each of its tests asks a lot.

#include "replayer/compare/report.h"

#include <gmock/gmock.h>

#include "format/error.h"
#include "replayer/system/files.h"
#include "tests/replayer/compare/browser.h"
#include "tests/support/screenshots.h"

namespace vkreel::compare {
namespace {

using Json = nlohmann::json;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;
using testing::ThrowsMessage;

Picture grey(uint32_t width, uint32_t height, uint8_t value) {
  return Picture::fromRgb(width, height, std::vector<uint8_t>(3 * width * height, value));
}

Figure figureOf(Picture a, Picture b) { return {"Figure", {"before", "after"}, {std::move(a), std::move(b)}}; }

class HtmlReport : public testing::Test {
 protected:
  std::string write(const std::vector<Section>& sections, const Section& summary = {"Summary"}) const {
    Report report(folder_.path());
    for (const Section& section : sections) report.add(section);
    return report.finish(summary);
  }

  test::ScratchFolder folder_;
};

TEST_F(HtmlReport, ReplacesItsOwnFilesAndNoOthers) {
  const Figure figure = figureOf(grey(2, 2, 0), grey(2, 2, 9));
  writeFile(folder_ / "vkreel-figure-0002-mine.png", "mine");
  write({{.figures = {figure, figure}}});
  EXPECT_EQ(test::screenshotNames(folder_.path()).size(), 7);
  write({{.figures = {figureOf({}, grey(2, 2, 9))}}});
  EXPECT_THAT(test::screenshotNames(folder_.path()),
              ElementsAre("vkreel-figure-0001-b.png", "vkreel-figure-0002-mine.png"));

  writeFile(folder_ / "index.html", "my home page");
  EXPECT_THAT([&] { write({}); }, ThrowsMessage<Error>(HasSubstr("is not a report")));
  EXPECT_EQ(readFile(folder_ / "index.html"), "my home page");
  EXPECT_THAT([&] { Report(folder_ / "index.html"); }, ThrowsMessage<Error>(HasSubstr("cannot create the folder")));
}

TEST_F(HtmlReport, TheHeatMapTellsEqualToleratedSmallAndLargeApart) {
  Figure figure = figureOf(
      grey(5, 1, 0), Picture::fromRgb(5, 1, std::vector<uint8_t>{0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 255, 99, 0, 0}));
  figure.tolerance = {.threshold = 2, .ignored = {{4, 0, 1, 1}}};
  write({{.figures = {figure}}});
  const std::vector<uint8_t> rgb = test::readPng(folder_ / "vkreel-figure-0001-heat.png").rgb;
  const auto sum = [&](size_t x) { return rgb[3 * x] + rgb[3 * x + 1] + rgb[3 * x + 2]; };
  const auto isGrey = [&](size_t x) { return rgb[3 * x] == rgb[3 * x + 1] && rgb[3 * x] == rgb[3 * x + 2]; };
  EXPECT_THAT((std::array{isGrey(0), isGrey(1), isGrey(2), isGrey(3), isGrey(4)}), ElementsAre(1, 0, 0, 0, 1));
  EXPECT_LT(sum(0) + 100, sum(1));
  EXPECT_LT(sum(1) + 100, sum(2));
  EXPECT_LT(sum(2) + 100, sum(3));
}

class InChromium : public HtmlReport {
 protected:
  void TearDown() override {
    EXPECT_THAT(browser_.errors(), IsEmpty());
    EXPECT_THAT(browser_.requests(),
                Each(testing::AnyOf(StartsWith("file://" + folder_.path().string()), StartsWith("data:"))));
  }

  // A point of the window, given as fractions of an element's box. The element is scrolled into view.
  std::pair<double, double> pointIn(const std::string& element, double x, double y) {
    const Json box = browser_.evaluate(element + ".scrollIntoView({block: 'nearest'});" + element +
                                       ".getBoundingClientRect().toJSON()");
    const auto number = [&](const char* name) { return box[name].get<double>(); };
    return {number("x") + x * number("width"), number("y") + y * number("height")};
  }

  std::vector<int> colourIn(const std::string& element, double x, double y) {
    const auto [left, top] = pointIn(element, x, y);
    return browser_.colourAt(left, top);
  }

  void activate(const std::string& element) {
    browser_.evaluate(element + ".focus()");
    browser_.press("Enter", 13);
  }

  test::Browser browser_;
};

TEST_F(InChromium, TheViewerWipesZoomsAndOutlines) {
  Figure single = figureOf(grey(640, 360, 100), grey(640, 360, 100));
  single.pictures[1].values[3 * (200 * 640 + 517)] = 101;
  Figure drawn = figureOf(grey(64, 36, 40), grey(64, 36, 200));
  for (size_t i = 0; i < 64 * 36; ++i) drawn.outlined.push_back(Rectangle{40, 10, 12, 8}.contains(i % 64, i / 64));
  browser_.open(write({{.title = "Frame 1", .figures = {drawn, single}}}));
  const auto dark = ElementsAre(40, 40, 40);
  const auto light = ElementsAre(200, 200, 200);

  const std::string wipe = "$('.pane')";
  EXPECT_THAT(colourIn(wipe, 0.4, 0.8), dark);
  EXPECT_THAT(colourIn(wipe, 0.6, 0.8), light);
  browser_.evaluate("$('[name=wipe]').focus()");
  browser_.press("End", 35);
  EXPECT_THAT(colourIn(wipe, 0.6, 0.8), dark);
  browser_.evaluate(wipe + ".focus()");
  browser_.press("x", 'X');
  EXPECT_THAT(colourIn(wipe, 0.4, 0.8), light);
  const auto [x, y] = pointIn(wipe, 0.25, 0.5);
  browser_.mouse("mousePressed", x + 50, y);
  browser_.mouse("mouseMoved", x, y);
  browser_.mouse("mouseReleased", x, y);
  EXPECT_EQ(browser_.evaluate("$('[name=wipe]').value"), "25");

  const auto isGreen = [](const std::vector<int>& colour) { return colour[1] > colour[0] + 50; };
  const std::string picture = "$('.second img')";
  const auto [edgeX, edgeY] = pointIn(picture, 52.0 / 64, 14.0 / 36);
  EXPECT_TRUE(isGreen(browser_.colourAt(std::round(edgeX), edgeY)) ||
              isGreen(browser_.colourAt(std::round(edgeX) - 1, edgeY)));
  EXPECT_THAT(colourIn(picture, 46.0 / 64, 14.0 / 36), light);
  EXPECT_EQ(browser_.evaluate("$$('button').find((b) => b.textContent == 'Zoom to the draw').dataset.area"),
            "40 10 12 8");

  // One step in one pixel: a button makes it a large square in the middle of both panes.
  EXPECT_THAT(browser_.evaluate("$$('.spots td').slice(-4).map((cell) => cell.textContent)"),
              ElementsAre("517, 200", "100, 100, 100", "101, 100, 100", "1"));
  activate("$$('button').findLast((b) => b.textContent == 'Zoom to the differences')");
  const std::string heat = "$$('.pane')[3]";
  const auto [middleX, middleY] = pointIn(heat, 0.5, 0.5);
  const auto isBlue = [](const std::vector<int>& colour) { return colour[2] > colour[0] + 100; };
  EXPECT_TRUE(isBlue(browser_.colourAt(middleX + 20, middleY - 20)));
  EXPECT_THAT(colourIn("$$('.pane')[2]", 0.53, 0.5), ElementsAre(101, 100, 100));
  browser_.evaluate(heat + ".focus()");
  browser_.press("ArrowRight", 39);
  EXPECT_TRUE(isBlue(browser_.colourAt(middleX - 64, middleY)));
  browser_.press("0", '0');
  EXPECT_EQ(browser_.evaluate("Math.round($$('.picture').at(-1).getBoundingClientRect().width - " + heat +
                              ".getBoundingClientRect().width)"),
            0);
}

TEST_F(InChromium, ALargeAndAwkwardPageStaysTextAndInShape) {
  const std::string markup = R"-(</title><img src="missing.png" onerror="x()"><script>x()</script>&amp;'{0})-";
  const std::string name = markup + "\x1b\xff";
  const std::string shown = markup + R"(\x1b\xff)";
  std::vector<Section> sections;
  sections.push_back(
      {name,
       Verdict::kFailed,
       {name},
       {{name, {name}, {{name}}}, {"Long", {"a", "b"}, std::vector(1000, std::vector{name, std::string(300, 'W')})}},
       {{name, {name, name}, {grey(8, 8, 0), grey(4, 16, 9)}}, figureOf(grey(2, 2, 0), {}), figureOf({}, {})},
       {name}});
  for (int i = 0; i < 100; ++i) sections.push_back({"trace " + std::to_string(i), Verdict::kPassed, {"Fine."}});
  browser_.open(write(sections, {name, Verdict::kFailed, {}, {{"", {"Trace"}, {{"trace 77"}}}}}));

  for (const std::string selector : {"title", "h1", "h2", "nav div a", "details p", "details h3", "details th",
                                     "details td", "figure h3", ".tag", "code"}) {
    EXPECT_EQ(browser_.evaluate("$('" + selector + "').textContent"), shown) << selector;
  }
  EXPECT_EQ(browser_.evaluate("$('img').alt"), shown);
  EXPECT_EQ(browser_.evaluate("$$('script').length"), 1);
  EXPECT_THAT(
      browser_.evaluate("$$('figcaption p').map((p) => p.textContent)"),
      ElementsAre("the size went from 8 x 8 to 4 x 16", "there is no picture for after", "neither picture exists"));
  EXPECT_EQ(browser_.evaluate("Math.round($$('img')[0].width / $$('img')[1].width)"), 2);
  EXPECT_THAT(colourIn("$$('img')[1]", 0.5, 0.9), ElementsAre(9, 9, 9));
  EXPECT_LT(browser_.evaluate("$$('.table')[2].offsetHeight"), 500);
  EXPECT_EQ(browser_.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);

  const std::string opened = "$$('details[open] h2').length";
  EXPECT_EQ(browser_.evaluate(opened), 1);
  activate("$('header td a')");
  EXPECT_EQ(browser_.evaluate("$$('details[open] h2').at(-1).textContent"), "trace 77");
  const std::string visible = "$$('details.card').filter((each) => each.offsetHeight > 0).length";
  browser_.evaluate("$('[name=filter]').focus()");
  browser_.press("9", '9');
  EXPECT_EQ(browser_.evaluate(visible), 19);
  browser_.press("Backspace", 8);
  browser_.press("Tab", 9);
  browser_.press(" ", ' ');
  EXPECT_EQ(browser_.evaluate(visible), 1);

  for (const auto& [scheme, isDark] : {std::pair("light", false), std::pair("dark", true)}) {
    browser_.call("Emulation.setEmulatedMedia",
                  {{"features", {{{"name", "prefers-color-scheme"}, {"value", scheme}}}}});
    EXPECT_EQ(browser_.colourAt(2, 2)[1] < 128, isDark);
    EXPECT_EQ(browser_.evaluate("getComputedStyle($('h1')).color.match(/\\d+/)[0] > 128"), isDark);
  }
}

}  // namespace
}  // namespace vkreel::compare
