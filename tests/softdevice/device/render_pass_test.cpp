// Load operations, clears inside a pass, subpasses and input attachments.
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

constexpr VkExtent3D kExtent = {kWidth, kHeight, 1};
constexpr VkImageUsageFlags kColorUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;

Descriptor input(const Image& image) { return withType(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, storage(image)); }

VkSubpassDependency dependency(uint32_t from, uint32_t to) {
  return {from,
          to,
          VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
          VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
          VK_ACCESS_MEMORY_WRITE_BIT,
          VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
          VK_DEPENDENCY_BY_REGION_BIT};
}

VkRenderPass makePass(Gpu& gpu, const std::vector<Image>& images, VkAttachmentLoadOp load,
                      const std::vector<VkSubpassDescription>& subpasses,
                      const std::vector<VkSubpassDependency>& dependencies = {}) {
  std::vector<VkAttachmentDescription> attachments(images.size());
  for (size_t index = 0; index < images.size(); ++index) attachments[index] = describeAttachment(images[index], load);
  return gpu.create(VkRenderPassCreateInfo{.attachmentCount = countOf(attachments),
                                           .pAttachments = attachments.data(),
                                           .subpassCount = countOf(subpasses),
                                           .pSubpasses = subpasses.data(),
                                           .dependencyCount = countOf(dependencies),
                                           .pDependencies = dependencies.data()});
}

constexpr VkAttachmentReference kReferences[] = {{0, kGeneral}, {1, kGeneral}, {2, kGeneral}, {3, kGeneral}};

using RenderPasses = AgainstLavapipe;

TEST(RenderArea, BoundsTheClearAndLeavesOtherLevelsAndLayersAlone) {
  Gpu gpu;
  const ImageShape shape{.extent = {2 * kWidth, 2 * kHeight, 1},
                         .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                         .levels = 2,
                         .layers = 3,
                         .usage = kColorUsage};
  Image image = makeRandomImage(gpu, shape, 1);
  image.view = gpu.create(VkImageViewCreateInfo{.image = image.handle,
                                                .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                                .format = kRgba8,
                                                .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 1, 1, 1, 1}});
  const Texels larger = download(gpu, image, 0);
  const Texels before = download(gpu, image, 1);
  VkRenderPass renderPass = makePass(gpu, {image}, VK_ATTACHMENT_LOAD_OP_CLEAR,
                                     {{.colorAttachmentCount = 1, .pColorAttachments = kReferences}});
  gpu.run([&](VkCommandBuffer commands) {
    beginPass(gpu, commands, renderPass, {image}, {{.color = {{0, 1, 0, 1}}}}, {{13, 7}, {101, 70}});
    const Pass pass{gpu, commands, renderPass, makeBindings(gpu, {})};
    pass.use({.fragment = fragmentShader("result = vec4(1);"), .scissor = {{60, 30}, {11, 40}}});
    pass.draw(wholeTarget());
    vkCmdEndRenderPass(commands);
  });
  const auto expected = [&](uint32_t x, uint32_t row) {
    const uint32_t y = row - kHeight;
    if (x - 60 < 11 && y - 30 < 40) return Color{1, 1, 1, 1};
    return x - 13 < 101 && y - 7 < 70 ? Color{0, 1, 0, 1} : before.at(x, row);
  };
  EXPECT_TRUE(follows(download(gpu, image, 1), expected));
  EXPECT_TRUE(agree(download(gpu, image, 0), larger));
}

TEST_F(RenderPasses, ClearsBetweenDraws) {
  for (uint32_t seed = 0; seed < 4; ++seed) {
    Scene scene{.colorFormats = {VK_FORMAT_B8G8R8A8_SRGB}, .depthFormat = VK_FORMAT_D32_SFLOAT_S8_UINT};
    if (seed % 2) scene.noise = seed;
    scene.state.testDepth(VK_COMPARE_OP_LESS);
    scene.draw = [seed](const Pass& pass) {
      Random random(seed);
      for (const VkImageAspectFlags aspects : {1, 2, 6, 1, 4, 2}) {
        pass.draw(randomTriangles(random, 4));
        VkClearAttachment clear{aspects, 0, {.color = {{random.real(), random.real(), random.real(), 1}}}};
        if (aspects != VK_IMAGE_ASPECT_COLOR_BIT)
          clear.clearValue.depthStencil = {random.real(), 1 + random.below(255)};
        const auto rectangle = [&] {
          return VkClearRect{
              {{random.between(0, 60), random.between(0, 30)}, {1 + random.below(90), 1 + random.below(70)}}, 0, 1};
        };
        const VkClearRect rectangles[] = {rectangle(), rectangle()};
        vkCmdClearAttachments(pass.commands, 1, &clear, 2, rectangles);
      }
    };
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {.steps = 1, .outliers = 4})) << "seed " << seed;
  }
}

// Colour, an integer and depth are written by the first subpass, and combined by the second.
Texels shadeDeferred(Gpu& gpu, VkSampleCountFlagBits samples) {
  const auto attachment = [&](VkFormat format, VkImageUsageFlags usage, VkSampleCountFlagBits count) {
    return makeImage(gpu, {.format = format, .extent = kExtent, .usage = usage, .samples = count});
  };
  const std::vector images = {
      attachment(kRgba8, kColorUsage, samples), attachment(VK_FORMAT_R16_UINT, kColorUsage, samples),
      attachment(VK_FORMAT_D32_SFLOAT,
                 VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, samples),
      attachment(kRgba8, kColorUsage, VK_SAMPLE_COUNT_1_BIT)};
  // The second subpass leaves its location 0 unused.
  const VkAttachmentReference outputs[] = {{VK_ATTACHMENT_UNUSED, kGeneral}, kReferences[3]};
  VkRenderPass renderPass = makePass(
      gpu, images, VK_ATTACHMENT_LOAD_OP_CLEAR,
      {{.colorAttachmentCount = 2, .pColorAttachments = kReferences, .pDepthStencilAttachment = &kReferences[2]},
       {.inputAttachmentCount = 3,
        .pInputAttachments = kReferences,
        .colorAttachmentCount = 2,
        .pColorAttachments = outputs}},
      {dependency(0, 1)});

  // One depth for each triangle, because lavapipe puts the depth of a sample slightly elsewhere.
  PipelineState geometry{
      .vertex = vertexShader("gl_Position.z = (gl_VertexIndex / 3 * 7 % 16 + 1) / 20.0 * position.w;"),
      .fragment =
          fragmentShader("result = shade; id = gl_FrontFacing ? 300 : 100;", "layout(location = 1) out uint id;"),
      .attachments = {kReplace, kReplace}};
  geometry.multisample.rasterizationSamples = samples;
  geometry.testDepth(VK_COMPARE_OP_LESS);
  const bool several = samples != VK_SAMPLE_COUNT_1_BIT;
  const std::string combine = fragmentShader(
      substitute("lit = vec4(subpassLoad(albedo $).rg, subpassLoad(id $).r / 400.0, subpassLoad(depth $).r);", "$",
                 several ? ", int(gl_FragCoord.x) % 4" : ""),
      substitute(R"(
          layout(binding = 0, input_attachment_index = 0) uniform subpassInput$ albedo;
          layout(binding = 1, input_attachment_index = 1) uniform usubpassInput$ id;
          layout(binding = 2, input_attachment_index = 2) uniform subpassInput$ depth;
          layout(location = 1) out vec4 lit;)",
                 "$", several ? "MS" : ""));
  gpu.run([&](VkCommandBuffer commands) {
    beginPass(gpu, commands, renderPass, images,
              {{.color = {{0.2f, 0.4f, 0, 0}}}, {.color = {.uint32 = {200}}}, {.depthStencil = {1, 0}}, {}});
    Pass pass{gpu, commands, renderPass, makeBindings(gpu, {input(images[0]), input(images[1]), input(images[2])})};
    Random random(1);
    pass.use(geometry);
    pass.draw(randomTriangles(random, 16));
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
    pass.subpass = 1;
    pass.use({.fragment = combine, .attachments = {kReplace, kReplace}});
    pass.draw(wholeTarget());
    vkCmdEndRenderPass(commands);
  });
  return download(gpu, images[3]);
}

TEST_F(RenderPasses, ASubpassReadsWhatTheLastOneWrote) {
  for (const VkSampleCountFlagBits samples : {VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT}) {
    EXPECT_TRUE(agree(shadeDeferred(ours_, samples), shadeDeferred(reference_, samples), {.steps = 1}))
        << samples << " samples";
  }
}

TEST(InputAttachments, ASubpassReadsItsOwnAttachmentAfterABarrier) {
  Gpu gpu;
  const Image image = makeRandomImage(gpu, {.extent = kExtent, .usage = kColorUsage}, 1);
  const Texels before = download(gpu, image);
  const VkSubpassDependency self{0,
                                 0,
                                 VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                 VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                 VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                 VK_ACCESS_INPUT_ATTACHMENT_READ_BIT,
                                 VK_DEPENDENCY_BY_REGION_BIT};
  VkRenderPass renderPass = makePass(gpu, {image}, VK_ATTACHMENT_LOAD_OP_LOAD,
                                     {{.inputAttachmentCount = 1,
                                       .pInputAttachments = kReferences,
                                       .colorAttachmentCount = 1,
                                       .pColorAttachments = kReferences}},
                                     {self});
  gpu.run([&](VkCommandBuffer commands) {
    beginPass(gpu, commands, renderPass, {image}, {});
    const Pass pass{gpu, commands, renderPass, makeBindings(gpu, {input(image)})};
    pass.use({.fragment = fragmentShader("result = subpassLoad(own).gbar;",
                                         "layout(binding = 0, input_attachment_index = 0) uniform subpassInput own;")});
    const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, self.srcAccessMask, self.dstAccessMask};
    for (int turn = 0; turn < 3; ++turn) {
      pass.draw(wholeTarget());
      vkCmdPipelineBarrier(commands, self.srcStageMask, self.dstStageMask, self.dependencyFlags, 1, &barrier, 0,
                           nullptr, 0, nullptr);
    }
    vkCmdEndRenderPass(commands);
  });
  const auto turnedThrice = [&](uint32_t x, uint32_t y) {
    const auto [red, green, blue, alpha] = before.at(x, y);
    return Color{alpha, red, green, blue};
  };
  EXPECT_TRUE(follows(download(gpu, image), turnedThrice));
}

TEST(RenderArea, APassWithoutAttachmentsStillShades) {
  Gpu gpu;
  const Image image =
      makeImage(gpu, {.format = VK_FORMAT_R32_UINT, .extent = kExtent, .usage = VK_IMAGE_USAGE_STORAGE_BIT});
  Scene scene{
      .colorFormats = {}, .vertices = wholeTarget(), .descriptors = [&](Gpu&) { return Descriptors{storage(image)}; }};
  scene.state.attachments.clear();
  scene.state.fragment = R"(
      layout(binding = 0, r32ui) uniform uimage2D image;
      void main() { imageStore(image, ivec2(gl_FragCoord.xy), uvec4(uint(gl_FragCoord.x) + 1000 * uint(gl_FragCoord.y))); })";
  render(gpu, scene);
  EXPECT_TRUE(follows(download(gpu, image), [](uint32_t x, uint32_t y) { return Color{x + 1000.0 * y}; }));
}

}  // namespace
}  // namespace vkreel::test
