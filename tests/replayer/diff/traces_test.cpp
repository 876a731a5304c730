// Two runs of game.cpp, with a change planted in the second.
#include <fstream>

#include "tests/replayer/diff/diff_fixture.h"

namespace vkreel::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Plant {
  const char* change;
  int frame;
  Json draw;
  Json stage;
  const char* kind;
  Words causes;  // a part of each, and there are no others
  friend void PrintTo(const Plant& plant, std::ostream* out) { *out << plant.change; }
};

const Plant kPlants[] = {
    {"blend",
     3,
     4,
     "fragment",
     "state",
     {"dstColorBlendFactor is VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA in A and VK_BLEND_FACTOR_ONE in B",
      "dstAlphaBlendFactor"}},
    {"cull", 3, 3, "rasterization", "state", {"cullMode is VK_CULL_MODE_NONE in A and VK_CULL_MODE_FRONT_BIT in B"}},
    {"write-mask", 3, 4, "fragment", "state", {"colorWriteMask"}},
    {"scissor", 3, 4, "rasterization", "state", {"scissor is (0, 0, 150, 101) in A and (0, 0, 30, 101) in B"}},
    {"viewport", 3, 4, "rasterization", "state", {"rectangle is (0, 0, 150, 101) in A and (4, 0, 150, 101) in B"}},
    {"topology", 3, 3, "input", "state", {"VK_PRIMITIVE_TOPOLOGY_LINE_LIST in B"}},
    {"attribute", 3, 3, "input", "state", {"the attribute color is (VK_FORMAT_R32G32B32A32_SFLOAT at offset 16"}},
    {"depth-test",
     3,
     11,
     "fragment",
     "state",
     {"depthCompareOp is VK_COMPARE_OP_LESS_OR_EQUAL in A and VK_COMPARE_OP_ALWAYS"}},
    {"depth-write", 3, 10, "fragment", "state", {"depthWriteEnable is true in A and false in B"}},
    {"shader", 3, 4, "fragment", "shader", {"1.0, 0.5);` in A and `result = vec4("}},
    {"push-constant",
     3,
     6,
     "fragment",
     "push-constant",
     {"paint is (0.8, 0.5, 0.2, 1) in A and (0.8, 0.75, 0.2, 1) in B"}},
    {"uniform",
     3,
     3,
     "fragment",
     "uniform",
     {"scene.tint is (1, 1, 1, 1) in A and (1, 1, 0.25, 1) in B; written by the host"}},
    {"camera", 3, 1, "vertex", "uniform", {"scene.camera column 3 is (0, 0, 0, 1) in A and (0.125, 0, 0, 1) in B"}},
    {"index", 2, 3, "input", "index", {"index 4 of the draw is 1 in A and 0 in B; written by the host"}},
    {"vertex", 2, 3, "input", "vertex", {"position of vertex 9"}},
    {"sampler",
     2,
     3,
     "fragment",
     "sampler",
     {"lettering.magFilter is VK_FILTER_NEAREST in A and VK_FILTER_LINEAR in B"}},
    {"texel",
     2,
     3,
     "fragment",
     "texture",
     {"texel 2, 1 of lettering", "of frame 1 (vkCmdCopyBufferToImage): the word at byte 24"}},
    {"instances", 3, 4, "input", "argument", {"instanceCount is 1 in A and 2 in B"}},
    {"dropped", 3, 6, nullptr, "removed", {"only A has this draw"}},
    {"added", 3, 8, nullptr, "added", {"only B has this draw"}},
    {"moved", 3, 3, nullptr, "moved", {"the same draw is draw 4 in A and draw 3 in B"}},
    {"computed-argument",
     3,
     8,
     "input",
     "argument",
     {"vertexCount is 6 in A and 3 in B", "(vkCmdDispatch): push-constant vertices is 6 in A and 3 in B"}},
    {"specialization",
     3,
     9,
     "input",
     "argument",
     {"vertexCount is 6 in A and 3 in B", "(vkCmdDispatch): specialization kSecondCount is 6 in A and 3 in B"}},
    {"computed-count",
     3,
     9,
     nullptr,
     "removed",
     {"only A has this draw", "is 2 in A and 1 in B", "(vkCmdDispatch): push-constant draws is 2"}},
    {"shadow", 3, 1, "vertex", "push-constant", {"place is (10, 70, 0, 0) in A and (14, 70, 0, 0) in B"}},
    {"clear", 3, nullptr, nullptr, "argument", {"pClearValues[0]"}},
    {"depth-clear",
     3,
     2,
     "fragment",
     "attachment",
     {"before it is 1 in A", "pClearValues[1].depthStencil.depth is 1 in A and 0.001 in B"}},
};

class Planted : public Diff, public testing::WithParamInterface<Plant> {};

TEST_P(Planted, ChangeIsPinnedToItsDrawAndCause) {
  const Plant& plant = GetParam();
  capture("a");
  capture("b", {plant.change});
  const Json report = diff({"a", "b"});
  const Json& first = report["first"];
  ASSERT_EQ(report["same"], false);
  EXPECT_EQ(first["frame"], plant.frame) << report;
  EXPECT_EQ(first["draw"], plant.draw) << report;
  EXPECT_EQ(first["stage"], plant.stage);
  EXPECT_EQ(report["chain"].at(first["index"].get<size_t>())["causes"][0]["kind"], plant.kind);
  const Words causes = causesOf(report);
  ASSERT_EQ(causes.size(), plant.causes.size()) << first;
  for (size_t i = 0; i < causes.size(); ++i) EXPECT_THAT(causes[i], HasSubstr(plant.causes[i]));
}

INSTANTIATE_TEST_SUITE_P(Each, Planted, testing::ValuesIn(kPlants), [](const auto& info) {
  std::string name = info.param.change;
  std::ranges::replace(name, '-', '_');
  return name;
});

TEST_F(Diff, RunsOfOneProgramAreTheSameWhateverTheirThreadsAndAllocationsDid) {
  capture("a");
  for (const Words& harmless : {Words(), Words{"reordered"}}) {
    capture("b", harmless);
    const Json report = diff({"a", "b"});
    EXPECT_EQ(report["same"], true) << report;
    EXPECT_EQ(report["first"], nullptr);
    EXPECT_EQ(report["framesCompared"], 4);
  }
}

TEST_F(Diff, DrawsThatOnlyChangedPlacesAreNotBlamed) {
  capture("a");
  capture("b", {"reordered", "depth-test"});
  EXPECT_EQ(diff({"a", "b"})["first"]["draw"], 11);
}

TEST_F(Diff, TellsTheWayFromTheShadowMapToTheScreen) {
  capture("a");
  capture("b", {"shadow"});
  const ProcessResult result = vkreel({"diff", "a", "b", "--report", "page"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(
      result.out,
      testing::ContainsRegex("Frame 3 differs.*160 pixels.*The first to differ is draw 1 of frame 3.*"
                             "It shows through draw 2 of frame 3.*of shadows.*It shows through call .*vkCmdBlitImage"));
  EXPECT_THAT(result.err, HasSubstr(" inspect a b"));
  std::stringstream page;
  page << std::ifstream(folder_ / "page/index.html").rdbuf();
  EXPECT_THAT(page.str(), testing::AllOf(HasSubstr("First to differ: draw 1 of frame 3"), HasSubstr("14, 70, 0, 0")));
}

TEST_F(Diff, PairsFramesAcrossALongerLoadingScreen) {
  capture("a");
  capture("b", {"slow-loading"});
  const Json same = diff({"a", "b"});
  EXPECT_EQ(same["same"], true) << same;
  EXPECT_EQ(same["notes"], Json({"B only repeats its last picture in frames 2 to 4"}));

  capture("b", {"slow-loading", "blend"});
  const Json report = diff({"a", "b"});
  EXPECT_EQ(report["seen"]["frameA"], 3);
  EXPECT_EQ(report["first"]["frame"], 6);
  EXPECT_EQ(report["first"]["draw"], 4);
}

TEST_F(Diff, FramesOrSizesThatDoNotMatchAreDifferences) {
  capture("a");
  const std::pair<const char*, const char*> cases[] = {{"flash", "B has frame 3, which A lacks"},
                                                       {"short", "A goes on with frame 4 after B has ended"},
                                                       {"size", "the size went from 150 x 101 to 149 x 101"}};
  for (const auto& [change, cause] : cases) {
    capture("b", {change});
    EXPECT_THAT(causesOf(diff({"a", "b"})), ElementsAre(cause));
  }
}

TEST_F(Diff, AProgramThatPresentsNothingIsJudgedByItsAttachments) {
  capture("a", {"offscreen"});
  capture("b", {"offscreen"});
  EXPECT_EQ(diff({"a", "b"})["same"], true);
  capture("b", {"offscreen", "blend"});
  EXPECT_EQ(diff({"a", "b"})["first"]["draw"], 4);
}

// The second crate is 20 pixels wide from column 74, and its green is 64 steps brighter.
TEST_F(Diff, TolerancesAndRangesLetAChangePass) {
  capture("a");
  capture("b", {"push-constant"});
  const std::pair<Words, bool> cases[] = {{{"--threshold", "64"}, true},      {{"--threshold", "62"}, false},
                                          {{"--share", "2.7"}, true},         {{"--share", "2.6"}, false},
                                          {{"--ignore", "74,0,20,50"}, true}, {{"--ignore", "75,0,20,50"}, false},
                                          {{"--frames", "1-2"}, true},        {{"--frames", "4"}, false}};
  for (auto [words, isSame] : cases) {
    words.insert(words.begin(), {"a", "b"});
    EXPECT_EQ(diff(words)["same"], isSame) << testing::PrintToString(words);
  }
}

TEST_F(Diff, BadInputIsAnErrorThatNamesIt) {
  capture("a");
  std::ofstream(folder_ / "notes") << "These are not the frames.";
  const std::pair<Words, const char*> cases[] = {
      {{"a"}, "needs a second trace, or two devices"},
      {{"a", "notes"}, "notes is not a vkreel trace"},
      {{"a", "a", "--frames", "9"}, "there is no frame 9: a has 4"},
      {{"a", "a", "--psnr", "high"}, "psnr needs decibels"},
      {{"a", "--device", "gone.json"}, "there is no driver manifest gone.json"},
      {{"a", "--device-b", "no such"}, "no device matches"}};
  for (auto [words, message] : cases) {
    words.insert(words.begin(), "diff");
    const ProcessResult result = vkreel(words);
    EXPECT_EQ(result.status, 2) << result;
    EXPECT_EQ(result.out, "");
    EXPECT_THAT(result.err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace vkreel::test
