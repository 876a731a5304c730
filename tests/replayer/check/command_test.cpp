// What `vkreel check` makes of its findings.
#include "tests/replayer/check/twins.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using CheckCommand = CheckTest;

constexpr const char* kIndexRule = "VUID-vkCmdDrawIndexed-robustBufferAccess2-08798";

Environment withLayersIn(const std::string& folder) {
  return {{"VK_LAYER_PATH", folder}, {"VK_ADD_LAYER_PATH", std::nullopt}};
}

GpuOptions strictSoftDevice() {
  GpuOptions options = withEverything();
  options.isStrict = true;
  return options;
}

TEST_F(CheckCommand, FoldsRepeatsAndKeepsToTheFrames) {
  capture(
      [](Gpu& gpu) {
        drawFrame(gpu, [](const Pass& pass) { vkCmdDraw(pass.commands, 3, 1, 0, 0); });
        VkPipeline pipeline = VK_NULL_HANDLE;
        const auto draw = [&](const Pass& pass) {
          if (!pipeline) pipeline = pass.create({});
          const VkDebugUtilsObjectNameInfoEXT name{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr,
                                                   VK_OBJECT_TYPE_PIPELINE, reinterpret_cast<uint64_t>(pipeline),
                                                   "\"grass\"\x1b[2J"};
          check(VKREEL_CALL(gpu, vkSetDebugUtilsObjectNameEXT)(gpu.device(), &name));
          vkCmdBindPipeline(pass.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
          for (uint32_t first = 0; first <= 100; ++first) vkCmdDraw(pass.commands, 3, 1, first, 0);
        };
        for (int frame = 2; frame <= 4; ++frame) drawFrame(gpu, draw);
        drawFrame(gpu, [](const Pass& pass) {
          for (int i = 0; i < 7; ++i) {
            pass.use({});
            vkCmdDraw(pass.commands, 4, 1, 0, 0);
          }
        });
      },
      strictMock());

  const Json expected = {{"frame", 3},   {"draw", 2},      {"value", 3},
                         {"count", 200}, {"lastFrame", 4}, {"pipeline", "\"grass\"\x1b[2J"}};
  const Json some = checked(1, {"--no-layer", "--frames", "3-4"});
  ASSERT_EQ(some["findings"].size(), 1);
  EXPECT_EQ(partOf(some["findings"][0], expected), expected);
  EXPECT_EQ(some["frames"], 2);
  EXPECT_EQ(some["draws"], 202);
  EXPECT_EQ(some["layer"], "off");

  const ProcessResult text = vkreel({"check", "t", "--no-layer"});
  EXPECT_EQ(text.status, 1);
  EXPECT_THAT(text.out, testing::StartsWith("VUID-vkCmdDraw-None-02721\n  frame 2, draw 2, call "));
  EXPECT_THAT(text.out, HasSubstr("300 times, up to frame 4"));
  EXPECT_THAT(text.out, HasSubstr("VUID-vkCmdDraw-None-02721 has 3 more"));
  EXPECT_THAT(text.out, testing::EndsWith("Checked 5 frames and 311 draws: 8 findings\n"));
  EXPECT_THAT(text.out, Not(HasSubstr("\x1b")));

  const ProcessResult fine = vkreel({"check", "t", "--no-layer", "--frames", "1"});
  EXPECT_EQ(fine.status, 0);
  EXPECT_EQ(fine.out, "Checked 1 frame and 1 draw: no findings\n");
  for (const Arguments& wrong : {Arguments{"check", "t", "--frames", "9"}, Arguments{"check", "absent"}}) {
    const ProcessResult failed = vkreel(wrong);
    EXPECT_EQ(failed.status, 2);
    EXPECT_EQ(failed.out, "");
    EXPECT_THAT(failed.err, HasSubstr(wrong.back()));
  }
}

TEST_F(CheckCommand, NumbersDrawsAsTheListDoesOnAnyThreadsAndLanes) {
  capture(
      [](Gpu& gpu) {
        const auto draw = [](const Pass& pass) {
          const VkMultiDrawInfoEXT several[] = {{0, 3}, {0, 0}, {0, 3}};
          VKREEL_CALL(pass.gpu, vkCmdDrawMultiEXT)(pass.commands, 3, several, 1, 0, sizeof several[0]);
          const VkConditionalRenderingBeginInfoEXT never{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT,
                                                         nullptr, makeBuffer(pass.gpu, 4).handle};
          VKREEL_CALL(pass.gpu, vkCmdBeginConditionalRenderingEXT)(pass.commands, &never);
          vkCmdDraw(pass.commands, 99, 1, 0, 0);
          VKREEL_CALL(pass.gpu, vkCmdEndConditionalRenderingEXT)(pass.commands);
          pass.use({.fragment = fragmentShader("result = rows[int(gl_FragCoord.x + gl_FragCoord.y)];",
                                               "layout(binding = 0) buffer In { vec4 rows[]; };")});
          pass.draw(wholeTarget());
          vkCmdDraw(pass.commands, 0, 1, 0, 0);
        };
        for (int frame = 0; frame < 2; ++frame) drawFrame(gpu, draw, {}, {storage(makeBuffer(gpu, 64))});
      },
      strictSoftDevice());
  const Json listed = draws(2);
  const Arguments second = {"--no-layer", "--frames", "2"};
  const Json result = checked(1, second, {{"VKREEL_SOFT_THREADS", "1"}, {"VKREEL_SOFT_LANES", "4"}});
  EXPECT_EQ(result["draws"], listed.size());
  const Json expected = {{"draw", 5}, {"call", listed.at(4)["call"]}, {"value", 16 * (kWidth + kHeight)}};
  ASSERT_EQ(result["findings"].size(), 1) << result;
  EXPECT_EQ(partOf(result["findings"][0], expected), expected);
  EXPECT_EQ(checked(1, second, {{"VKREEL_SOFT_THREADS", "5"}, {"VKREEL_SOFT_LANES", "8"}}), result);
}

TEST_F(CheckCommand, MergesTheMessagesOfTheKhronosLayer) {
  capture(
      [](Gpu& gpu) {
        drawFrame(gpu, [](const Pass& pass) { vkCmdDraw(pass.commands, 3, 1, 0, 0); });
        drawFrame(gpu, [](const Pass& pass) {
          const VkRect2D negative = {{-1, 0}, {1, 1}};
          for (int i = 0; i < 12; ++i) vkCmdSetScissor(pass.commands, 0, 1, &negative);
          pass.use({});
          bindIndices(pass, {0, 1, 2});
          vkCmdDrawIndexed(pass.commands, 6, 1, 0, 0, 0);
          vkCmdDraw(pass.commands, 4, 1, 0, 0);
        });
      },
      strictSoftDevice());
  const Environment installed = withLayersIn(validationLayerFolder());
  const Json result = checked(1, {}, installed);
  EXPECT_EQ(result["layer"], "finished");
  const Json& findings = result["findings"];
  EXPECT_EQ(each(findings, "id"), Json({kIndexRule, "VUID-vkCmdDraw-None-02721", "VUID-vkCmdSetScissor-x-00595"}));
  EXPECT_EQ(each(findings, "source"), Json({"vkreel", "vkreel", "layer"}));
  EXPECT_EQ(each(findings, "count"), Json({1, 1, 12}));
  EXPECT_EQ(each(findings, "frame"), Json({2, 2, 2}));
  EXPECT_EQ(checked(0, {"--frames", "1"}, installed)["findings"], Json::array());

  const ProcessResult without = vkreel({"check", "t", "--json"}, withLayersIn(folder_.path()));
  EXPECT_THAT(without.err, HasSubstr("VK_LAYER_KHRONOS_validation is not installed"));
  EXPECT_EQ(Json::parse(without.out)["layer"], "missing");
  EXPECT_EQ(Json::parse(without.out)["findings"].size(), 2);
}

// The mock driver's mesh limits are not in the trace. An unchecked software device is lost on such a draw.
TEST_F(CheckCommand, OnlyWarnsOfAnUnknownLimitAndOutlivesTheLayersReplay) {
  capture(
      [](Gpu& gpu) {
        const auto draw = [](const Pass& pass) {
          VKREEL_CALL(pass.gpu, vkCmdDrawMeshTasksEXT)(pass.commands, 1, 65536, 1);
        };
        drawFrame(gpu, draw, meshState("SetMeshOutputsEXT(0, 0);"));
        drawFrame(gpu, [](const Pass& pass) { vkCmdDraw(pass.commands, 4, 1, 0, 0); });
      },
      strictMock());
  const Json first = checked(0, {"--no-layer", "--frames", "1"});
  EXPECT_EQ(each(first["warnings"], "id"), Json::array({"VUID-vkCmdDrawMeshTasksEXT-TaskEXT-07327"}));

  const ProcessResult all = vkreel({"check", "t", "--json"}, withLayersIn(validationLayerFolder()));
  EXPECT_EQ(all.status, 1);
  EXPECT_THAT(all.err, HasSubstr("the replay under the Khronos layer stopped"));
  const Json result = Json::parse(all.out);
  EXPECT_EQ(result["layer"], "stopped");
  EXPECT_THAT(each(result["findings"], "source"), testing::Contains("layer"));
  EXPECT_EQ(result["findings"].back()["id"], "VUID-vkCmdDraw-None-02721");
}

TEST_F(CheckCommand, KeepsWhatItFoundWhenTheReplayFails) {
  capture(
      [](Gpu& gpu) {
        drawFrame(gpu, [](const Pass& pass) { vkCmdDraw(pass.commands, 4, 1, 0, 0); });
        gpu.create(VkSamplerCreateInfo{.magFilter = VK_FILTER_CUBIC_EXT});
        endFrame(gpu);
      },
      strictMock());
  const Json result = checked(2);
  EXPECT_EQ(result["findings"].size(), 1);
  EXPECT_EQ(result["frames"], 1);
  EXPECT_THAT(result["error"].get<std::string>(), HasSubstr("vkCreateSampler"));
}

}  // namespace
}  // namespace vkreel::test
