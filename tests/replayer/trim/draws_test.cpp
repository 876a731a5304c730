// `vkreel trim --draws`. A kept draw is held against what `vkreel draws` says of it in the whole trace.
#include "tests/replayer/trim/trim_fixture.h"
#include "tests/softdevice/device/harness/swapchain.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

using testing::HasSubstr;
using Rgb = std::array<uint8_t, 3>;

Rgb colorAt(const Picture& picture, size_t x, size_t y) {
  const uint8_t* pixel = &picture.rgb.at(3 * (y * picture.width + x));
  return {pixel[0], pixel[1], pixel[2]};
}

class TrimDraws : public TrimFixture {
 protected:
  void captureGame(const std::string& change = "") {
    captureProgram({builtFile("tests/replayer/diff/vkreel_game"), change});
  }
  void captureScenario(const std::string& name) const {
    const ProcessResult run = vkreel(
        {"capture", "-o", "t", "--screenshots", "shown", "--", builtFile("tests/programs/vkreel_scenarios"), name},
        {{"VK_ICD_FILENAMES", driverManifest(Driver::kLavapipe25)}});
    if (run.status != 0) throw std::runtime_error("the capture failed: " + testing::PrintToString(run));
  }

  // `kept` are the draws that the result must have.
  Cut expectDraws(size_t frame, const std::string& range, const std::vector<size_t>& kept) const {
    SCOPED_TRACE("draws " + range);
    Cut cut = trim(frame, {"--draws", range});
    EXPECT_EQ(cut.report["draws"], Json(kept));
    const Arguments list = {"draws", "cut", "--frame", std::to_string(frame)};
    EXPECT_EQ(json(list)["draws"].size(), kept.size());
    for (size_t i = 0; i < kept.size(); ++i) {
      Arguments one = list;
      one.insert(one.end(), {"--draw", std::to_string(i + 1)});
      const Json now = json(one)["draws"].at(0);
      const Json before = draw(frame, kept[i]);
      for (const char* key : {"command", "arguments", "primitives"}) EXPECT_EQ(now.at(key), before.at(key)) << key;
    }
    return cut;
  }

  void expectError(const Arguments& options, const std::string& text) const {
    Arguments arguments = {"trim", "t", "-o", "cut"};
    arguments.insert(arguments.end(), options.begin(), options.end());
    const ProcessResult run = vkreel(arguments);
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr(text));
    EXPECT_FALSE(std::filesystem::exists(folder_ / "cut"));
  }
};

// tests/replayer/diff/game.cpp lists the draws.
TEST_F(TrimDraws, BakesTheShadowMapAndTheIndirectBufferOfTheSameFrame) {
  captureGame("shadow");
  constexpr Rgb kSky = {0, 0, 64};
  const Cut floor = expectDraws(3, "2", {2});
  // The shadow has moved here since the frame before.
  EXPECT_NE(colorAt(shown(3), 32, 80), colorAt(shown(2), 32, 80));
  EXPECT_EQ(colorAt(floor.picture, 32, 80), colorAt(shown(3), 32, 80));
  EXPECT_EQ(colorAt(floor.picture, 12, 12), kSky);
  EXPECT_EQ(floor.countOf("vkCmdBeginRenderPass"), 1U);
  EXPECT_EQ(floor.countOf("vkCreateGraphicsPipelines"), 1U);
  EXPECT_EQ(floor.notes, "");

  const Cut indirect = expectDraws(2, "9", {9});
  EXPECT_EQ(indirect.countOf("vkCmdDispatch") + indirect.countOf("vkCreateComputePipelines"), 0U);
  EXPECT_EQ(colorAt(indirect.picture, 70, 50), kSky);
  EXPECT_EQ(colorAt(indirect.picture, 70, 75), colorAt(shown(2), 70, 75));
}

TEST_F(TrimDraws, AllOfThemGiveTheWholePicture) {
  captureGame();
  const Cut cut = trim(3, {"--draws", "1-"});
  EXPECT_EQ(cut.report["draws"].size(), 11U);
  EXPECT_TRUE(cut.picture == shown(3));
  // The result is a trace like any other.
  const Json sign = draw(3, 3)["primitives"];
  std::filesystem::rename(folder_ / "cut", folder_ / "t");
  const Cut again = expectDraws(3, "3-4", {3, 4});
  EXPECT_EQ(draw(3, 3)["primitives"], sign);
  EXPECT_EQ(colorAt(again.picture, 25, 25), colorAt(shown(3), 25, 25));
}

// Draws a green corner over a blue image.
void drawOffscreen(Gpu& gpu, VkSampleCountFlagBits samples) {
  const Image image = makeImage(
      gpu, {.extent = {kWidth, kHeight, 1}, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, .samples = samples});
  const VkAttachmentDescription attachment = describeAttachment(image, VK_ATTACHMENT_LOAD_OP_LOAD);
  const VkAttachmentReference color{0, kGeneral};
  const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &color};
  VkRenderPass renderPass = gpu.create(VkRenderPassCreateInfo{{}, nullptr, 0, 1, &attachment, 1, &subpass});
  gpu.run([&](VkCommandBuffer commands) {
    const VkClearColorValue blue{.float32 = {0, 0, 1, 1}};
    const VkImageSubresourceRange all = image.shape.everything();
    vkCmdClearColorImage(commands, image.handle, kGeneral, &blue, 1, &all);
    fullBarrier(commands);
    beginPass(gpu, commands, renderPass, {image}, {});
    const Pass pass{gpu, commands, renderPass, makeBindings(gpu, {})};
    pass.use({.multisample = {.rasterizationSamples = samples}});
    pass.draw(corner(10, 10, 40, {0, 1, 0, 1}));
    vkCmdEndRenderPass(commands);
  });
}

TEST_F(TrimDraws, ShowsAnAttachmentThatNoCopyTakesToTheScreen) {
  capture([](Gpu& gpu) {
    drawOffscreen(gpu, VK_SAMPLE_COUNT_1_BIT);
    drawOffscreen(gpu, VK_SAMPLE_COUNT_4_BIT);
    Swapchain(gpu, makeHeadlessSurface(gpu), {kWidth, kHeight})
        .present(makeRandomImage(gpu, {.extent = {kWidth, kHeight, 1}}, 1));
  });
  // Restoring samples takes draws, which are none of the frame's.
  const Cut sampled = expectDraws(1, "2", {2});
  EXPECT_THAT(sampled.notes, HasSubstr("the frame is black"));
  EXPECT_TRUE(sampled.picture.isBlank());
  const Cut cut = expectDraws(1, "1", {1});
  EXPECT_THAT(cut.notes, HasSubstr("presents the last pass's attachment instead"));
  EXPECT_EQ(colorAt(cut.picture, 15, 15), (Rgb{0, 255, 0}));
  EXPECT_EQ(colorAt(cut.picture, 100, 90), (Rgb{0, 0, 255}));
}

TEST_F(TrimDraws, DropsBindsThatWereReplaced) {
  Scene scene{.vertices = corner(10, 10, 20)};
  scene.draw = [&](const Pass& pass) {
    vkCmdDraw(pass.commands, 3, 1, 0, 0);
    pass.use(scene.state);
    pass.draw(corner(60, 10, 20, {1, 0, 1, 1}));
    pass.draw(corner(100, 10, 20));
  };
  capture({scene});
  const Cut cut = expectDraws(1, "2", {2});
  for (const char* command : {"vkCmdBindPipeline", "vkCreateGraphicsPipelines", "vkCmdBindVertexBuffers"}) {
    EXPECT_EQ(cut.countOf(command), 1U) << command;
  }
  EXPECT_EQ(colorAt(cut.picture, 63, 13), (Rgb{255, 0, 255}));
  EXPECT_NE(colorAt(cut.picture, 13, 13), colorAt(shown(1), 13, 13));
}

TEST_F(TrimDraws, TellsTheExecutionsOfASecondaryApart) {
  Scene scene{.contents = VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS};
  scene.state.attachments = {kAdd};
  scene.draw = [&](const Pass& pass) {
    const VkCommandBufferInheritanceInfo inheritance{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                                     .renderPass = pass.renderPass};
    VkCommandBuffer twoDraws = pass.gpu.record(
        [&](VkCommandBuffer commands) {
          const Pass inner{pass.gpu, commands, pass.renderPass, pass.bindings};
          inner.use(scene.state);
          inner.draw(corner(10, 10, 20, {0.2F, 0, 0, 1}));
          inner.draw(corner(10, 10, 20, {0, 0.2F, 0, 1}));
        },
        &inheritance, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT | VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
    const std::array thrice = {twoDraws, twoDraws, twoDraws};
    vkCmdExecuteCommands(pass.commands, thrice.size(), thrice.data());
  };
  capture({scene});
  EXPECT_EQ(colorAt(expectDraws(1, "2-4", {2, 3, 4}).picture, 12, 12), (Rgb{51, 102, 0}));
}

TEST_F(TrimDraws, KeepsTheDrawsBeforeOneThatReadsItsIndex) {
  Scene scene{.vertices = corner(10, 10, 8)};
  scene.state.vertex =
      vertexShader("gl_Position.x += 0.2 * gl_DrawIDARB;", "#extension GL_ARB_shader_draw_parameters : require\n");
  scene.draw = [](const Pass& pass) {
    const Buffer arguments = makeBuffer(pass.gpu, std::vector<VkDrawIndirectCommand>(4, {3, 1, 0, 0}));
    vkCmdDrawIndirect(pass.commands, arguments.handle, 0, 4, sizeof(VkDrawIndirectCommand));
  };
  capture({scene});
  const Cut cut = expectDraws(1, "3", {1, 2, 3});
  EXPECT_THAT(cut.notes, HasSubstr("draws 1 to 2 had to stay too, as the shaders of draw 3 read its index"));
  EXPECT_EQ(colorAt(cut.picture, 41, 11), (Rgb{255, 255, 255}));
  EXPECT_EQ(colorAt(cut.picture, 56, 11), (Rgb{0, 0, 0}));
}

TEST_F(TrimDraws, KeepsTheDrawsThatALaterSubpassReads) {
  capture([](Gpu& gpu) {
    const ImageShape shape{.extent = {kWidth, kHeight, 1},
                           .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT};
    const std::vector images = {makeImage(gpu, shape), makeImage(gpu, shape)};
    const std::vector attachments(2, describeAttachment(images[0], VK_ATTACHMENT_LOAD_OP_CLEAR));
    const VkAttachmentReference first{0, kGeneral};
    const VkAttachmentReference second{1, kGeneral};
    const VkSubpassDescription subpasses[] = {{.colorAttachmentCount = 1, .pColorAttachments = &first},
                                              {.inputAttachmentCount = 1,
                                               .pInputAttachments = &first,
                                               .colorAttachmentCount = 1,
                                               .pColorAttachments = &second}};
    const VkSubpassDependency dependency{0,
                                         1,
                                         VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                         VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                         VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                         VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
    VkRenderPass renderPass =
        gpu.create(VkRenderPassCreateInfo{{}, nullptr, 0, 2, attachments.data(), 2, subpasses, 1, &dependency});
    gpu.run([&](VkCommandBuffer commands) {
      beginPass(gpu, commands, renderPass, images, {{}, {}});
      const Pass geometry{gpu, commands, renderPass, makeBindings(gpu, {})};
      geometry.use({});
      geometry.draw(corner(10, 10, 80, {1, 0, 0, 1}));
      vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
      const Pass light{gpu, commands, renderPass,
                       makeBindings(gpu, {withType(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, storage(images[0]))}), 1};
      light.use(
          {.fragment = fragmentShader("result = subpassLoad(albedo).grba;",
                                      "layout(binding = 0, input_attachment_index = 0) uniform subpassInput albedo;")});
      light.draw(corner(10, 10, 10));
      light.draw(corner(30, 10, 10));
      vkCmdEndRenderPass(commands);
    });
    Swapchain(gpu, makeHeadlessSurface(gpu), {kWidth, kHeight}).present(images[1]);
  });
  const Cut cut = expectDraws(1, "3", {1, 3});
  EXPECT_THAT(cut.notes, HasSubstr("draw 1 had to stay too"));
  EXPECT_EQ(colorAt(cut.picture, 31, 11), (Rgb{0, 255, 0}));
  EXPECT_EQ(colorAt(cut.picture, 11, 11), (Rgb{0, 0, 0}));
}

TEST_F(TrimDraws, SplitsAMultiDraw) {
  captureScenario("features.multi_draw");
  EXPECT_FALSE(expectDraws(2, "2-3", {2, 3}).picture.isBlank());
}

TEST_F(TrimDraws, KeepsAGeneratedCommandWhole) {
  captureScenario("features.generated_commands");
  const Cut cut = trim(1, {"--draws", "2"});
  EXPECT_THAT(cut.notes, HasSubstr("vkCmdExecuteGeneratedCommandsEXT cannot be split"));
  EXPECT_EQ(cut.report["draws"], each(draws(1), "draw"));
  EXPECT_TRUE(cut.picture == shown(1));
}

TEST_F(TrimDraws, KeepsTheScopesAroundADraw) {
  captureScenario("features.conditional_rendering");
  EXPECT_EQ(expectDraws(2, "5-6", {5, 6}).countOf("vkCmdBeginConditionalRenderingEXT"), 2U);
  captureScenario("features.transform_feedback");
  EXPECT_TRUE(expectDraws(1, "3", {3}).picture == shown(1));
}

TEST_F(TrimDraws, AFrameThatEndsAtASubmitStaysOneFrame) {
  captureGame("offscreen");
  const size_t last = json({"info", "t"})["frames"];
  EXPECT_EQ(expectDraws(last, "5", {5}).report["frames"], 1);
}

TEST_F(TrimDraws, SaysWhatIsWrongWithTheRange) {
  captureGame();
  expectError({"--frames", "3", "--draws", "4-12"}, "there is no draw 12: frame 3 has draws 1 to 11");
  expectError({"--frames", "1", "--draws", "1"}, "frame 1 has no draws");
  expectError({"--frames", "2-3", "--draws", "1"}, "--draws needs a single frame");
  expectError({"--frames", "9", "--draws", "1"}, "the trace has 4 frames");
  for (const char* range : {"0", "5-2", "x"})
    expectError({"--frames", "3", "--draws", range}, "is not a range of draws");
}

}  // namespace
}  // namespace vkreel::test
