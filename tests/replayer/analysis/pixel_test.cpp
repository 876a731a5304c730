// The history of a pixel, against the equations of blending and of the depth and stencil tests.
#include "tests/replayer/analysis/captured_scenes.h"

namespace vkreel::test {
namespace {

using Pixel = CapturedScenes;

TEST_F(Pixel, ListsEveryFragmentWithWhatItChanged) {
  Scene scene{.colorFormats = {kRgba32f}, .depthFormat = VK_FORMAT_D32_SFLOAT_S8_UINT};
  scene.state.attachments = {kOver};
  scene.state.testDepth(VK_COMPARE_OP_LESS);
  scene.state.depthStencil.stencilTestEnable = VK_TRUE;
  scene.state.depthStencil.back = {
      VK_STENCIL_OP_KEEP, VK_STENCIL_OP_INCREMENT_AND_CLAMP, VK_STENCIL_OP_INVERT, VK_COMPARE_OP_ALWAYS, 255, 255, 0};
  scene.state.fragment = fragmentShader("result = shade; if (shade.a == 0) discard;", "", "flat");
  scene.state.dynamic = {VK_DYNAMIC_STATE_SCISSOR};
  for (const auto& triangle :
       {corner(100, 0, 9), corner(60, 60, 20, {1, 0, 0, 0.5F}, 0.5F), corner(60, 60, 20, {0, 1, 0, 1}, 0.75F),
        corner(60, 60, 20, {1, 1, 1, 0}, 0.125F), corner(60, 60, 20, {0, 0, 1, 0.25F}, 0.25F)})
    scene.vertices.insert(scene.vertices.end(), triangle.begin(), triangle.end());
  scene.draw = [&](const Pass& pass) {
    vkCmdSetScissor(pass.commands, 0, 1, &scene.state.scissor);
    vkCmdDraw(pass.commands, 9, 1, 0, 0);
    vkCmdDraw(pass.commands, 6, 1, 9, 0);
    const VkRect2D small = {{0, 0}, {62, 62}};
    vkCmdSetScissor(pass.commands, 0, 1, &small);
    vkCmdDraw(pass.commands, 3, 1, 3, 0);
    const VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{4, 3, 2, 1}}}};
    const VkClearRect around{{{64, 64}, {2, 2}}, 0, 1};
    vkCmdClearAttachments(pass.commands, 1, &clear, 1, &around);
  };
  capture({scene});
  const Json report = pixel(1, 65, 64);
  const Json& history = report["history"];
  EXPECT_EQ(each(history, "kind"),
            Json({"clear", "fragment", "fragment", "fragment", "fragment", "fragment", "clear"}));
  EXPECT_EQ(each(history, "draw"), Json({nullptr, 1, 1, 2, 2, 3, nullptr}));
  EXPECT_EQ(each(history, "primitive"), Json({nullptr, 1, 2, 0, 1, 0, nullptr}));
  EXPECT_EQ(each(history, "fate"),
            Json({nullptr, "drawn", "failed-depth", "discarded", "drawn", "scissored", nullptr}));
  EXPECT_EQ(each(history, "output"),
            Json::parse("[null, [1, 0, 0, 0.5], [0, 1, 0, 1], [1, 1, 1, 0], [0, 0, 1, 0.25], null, null]"));
  EXPECT_EQ(history[2]["depth"], 0.75);
  EXPECT_EQ(each(history, "after"), Json::parse(R"([
      {"value": [0, 0, 0, 0], "depth": 1, "stencil": 0},
      {"value": [0.5, 0, 0, 0.25], "depth": 0.5, "stencil": 1},
      {"value": [0.5, 0, 0, 0.25], "depth": 0.5, "stencil": 254},
      {"value": [0.5, 0, 0, 0.25], "depth": 0.5, "stencil": 254},
      {"value": [0.375, 0, 0.25, 0.25], "depth": 0.25, "stencil": 255},
      {"value": [0.375, 0, 0.25, 0.25], "depth": 0.25, "stencil": 255},
      {"value": [4, 3, 2, 1], "depth": 0.25, "stencil": 255}])"));
  for (size_t i = 1; i < history.size(); ++i) EXPECT_EQ(history[i]["before"], history[i - 1]["after"]) << i;
  EXPECT_EQ(report["last"], Json({4, 3, 2, 1}));

  EXPECT_EQ(pixel(1, 65, 64, {"--attachment", "depth"})["last"], Json({0.25}));
  // The presented image only has what was blitted to it.
  const Json presented = pixel(1, 65, 64, {});
  EXPECT_EQ(each(presented["history"], "event"), Json({"vkCmdBlitImage"}));
  EXPECT_EQ(presented["last"], Json({1, 1, 1, 1}));
  const std::string text = vkreel({"pixel", "t", "--frame", "1", "--draw", "1", "65", "64"}).out;
  EXPECT_THAT(text,
              testing::HasSubstr("draw 1, primitive 2: failed-depth; output (0, 1, 0, 1); depth 0.75 against 0.5\n"));
  EXPECT_THAT(text, testing::EndsWith("The last fragment drawn is of draw 2, primitive 1\n"));
}

// The standard locations at (0.375, 0.125) and (0.125, 0.625) are left of x = 0.5.
TEST_F(Pixel, FollowsAResolveAttachmentToItsSamples) {
  Scene scene{.colorFormats = {kRgba32f}, .vertices = {vertexAt(20.5, 0), vertexAt(20.5, 90), vertexAt(-60, 40)}};
  scene.state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
  scene.state.shadeFlat();
  capture({scene});
  const Json report = pixel(1, 20, 40, {"--attachment", "resolve0"});
  EXPECT_EQ(each(report["history"], "kind"), Json({"clear", "fragment", "fragment", "write"}));
  EXPECT_EQ(each(report["history"], "sample"), Json({nullptr, 0, 2, nullptr}));
  EXPECT_EQ(report["history"][3]["event"], "vkCmdEndRenderPass");
  EXPECT_EQ(report["last"], Json({0.5, 0.5, 0.5, 0.5}));
}

TEST_F(Pixel, RunsShadersThatWriteMemoryAsTheFrameDid) {
  Scene scene{.colorFormats = {kRgba32f}, .vertices = wholeTarget()};
  scene.state.fragment =
      fragmentShader("result = vec4(atomicAdd(count, 1));", "layout(binding = 0) buffer Count { uint count; };");
  scene.descriptors = [](Gpu& gpu) { return Descriptors{storage(makeBuffer(gpu, 4))}; };
  scene.draw = [](const Pass& pass) {
    for (int i = 0; i < 2; ++i) vkCmdDraw(pass.commands, 6, 1, 0, 0);
  };
  capture({scene});
  const Json report = pixel(1, 100, 80);
  EXPECT_EQ(report["history"].back()["output"], report["last"]);
  EXPECT_GT(report["last"][0], kWidth * kHeight / 2);
}

TEST_F(Pixel, OutOfRangeGivesTheRange) {
  capture({Scene{.vertices = corner(10, 10, 8)}});
  const std::pair<Arguments, const char*> cases[] = {
      {{"pixel", "t", "--frame", "1", "150", "0"}, "there is no pixel 150 0: x is from 0 to 149, and y from 0 to 100"},
      {{"pixel", "t", "--frame", "1", "--layer", "1", "0", "0"}, "the image has layers 0 to 0"},
      {{"pixel", "t", "--frame", "1", "--attachment", "depth", "0", "0"},
       "there is no attachment depth: draw 1 has color0"},
      {{"pixel", "t", "--frame", "1", "1.5", "0"}, "X needs a whole number"},
      {{"draws", "t", "--frame", "2"}, "there is no frame 2: the trace has frames 1 to 1"},
      {{"draws", "t", "--frame", "0"}, "there is no frame 0: the trace has frames 1 to 1"},
      {{"draws", "t", "--frame", "1", "--draw", "0"}, "there is no draw 0: frame 1 has draws 1 to 1"},
      {{"draws", "t", "--frame", "1", "--draw", "2"}, "there is no draw 2: frame 1 has draws 1 to 1"},
      {{"draws", "t", "--frame", "1", "--draw", "1", "--stage", "mesh"},
       "draw 1 has no mesh stage: it has input, vertex"},
      {{"draws", "t", "--frame", "1", "--state"}, "--draw"},
      {{"draws", "missing", "--frame", "1"}, "missing"}};
  for (const auto& [arguments, message] : cases) {
    const ProcessResult result = vkreel(arguments);
    EXPECT_EQ(result.status, 2) << result;
    EXPECT_EQ(result.out, "");
    EXPECT_THAT(result.err, testing::HasSubstr(message));
  }
}

}  // namespace
}  // namespace vkreel::test
