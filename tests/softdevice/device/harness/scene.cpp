#include "tests/softdevice/device/harness/scene.h"

#include "tests/softdevice/device/harness/swapchain.h"

namespace vkreel::test {
namespace {

// Colour attachments come first, then their resolve attachments, then depth and stencil.
std::vector<Image> makeAttachments(Gpu& gpu, const Scene& scene) {
  std::vector<Image> images;
  const auto add = [&](VkFormat format, VkImageUsageFlags usage, VkSampleCountFlagBits samples) {
    const ImageShape shape{
        .format = format, .extent = {scene.extent.width, scene.extent.height, 1}, .usage = usage, .samples = samples};
    images.push_back(scene.noise ? makeRandomImage(gpu, shape, *scene.noise + images.size()) : makeImage(gpu, shape));
  };
  const VkSampleCountFlagBits samples = scene.state.multisample.rasterizationSamples;
  for (VkFormat format : scene.colorFormats)
    add(format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT, samples);
  if (samples != VK_SAMPLE_COUNT_1_BIT) {
    for (VkFormat format : scene.colorFormats) add(format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_SAMPLE_COUNT_1_BIT);
  }
  if (scene.depthFormat) add(scene.depthFormat, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, samples);
  return images;
}

VkRenderPass makeRenderPass(Gpu& gpu, const Scene& scene, const std::vector<Image>& images) {
  std::vector<VkAttachmentDescription> descriptions;
  std::vector<VkAttachmentReference> references;
  for (const Image& image : images) {
    references.push_back({countOf(descriptions), kGeneral});
    descriptions.push_back(
        describeAttachment(image, scene.noise ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_CLEAR));
  }
  const bool resolves = scene.state.multisample.rasterizationSamples != VK_SAMPLE_COUNT_1_BIT;
  const VkSubpassDescription subpass{
      .colorAttachmentCount = countOf(scene.colorFormats),
      .pColorAttachments = references.data(),
      .pResolveAttachments = resolves ? references.data() + scene.colorFormats.size() : nullptr,
      .pDepthStencilAttachment = scene.depthFormat ? &references.back() : nullptr};
  return gpu.create(VkRenderPassCreateInfo{.attachmentCount = countOf(descriptions),
                                           .pAttachments = descriptions.data(),
                                           .subpassCount = 1,
                                           .pSubpasses = &subpass});
}

void drawScene(const Pass& pass, const Scene& scene) {
  if (scene.contents == VK_SUBPASS_CONTENTS_INLINE) {
    pass.use(scene.state);
    if (!scene.vertices.empty()) pass.bindVertices(makeBuffer(pass.gpu, scene.vertices));
  }
  if (scene.draw) {
    scene.draw(pass);
  } else {
    vkCmdDraw(pass.commands, countOf(scene.vertices), 1, 0, 0);
  }
}

Frame readFrame(Gpu& gpu, const Scene& scene, const std::vector<Image>& images) {
  const bool resolved = scene.state.multisample.rasterizationSamples != VK_SAMPLE_COUNT_1_BIT;
  Frame frame;
  for (size_t index = 0; index < scene.colorFormats.size(); ++index) {
    frame.colorImages.push_back(images[index]);
    frame.colors.push_back(download(gpu, images[index + (resolved ? scene.colorFormats.size() : 0)]));
  }
  const VkImageAspectFlags aspects = resolved ? 0 : aspectsOf(scene.depthFormat);
  if (aspects & VK_IMAGE_ASPECT_DEPTH_BIT) frame.depth = download(gpu, images.back(), 0, VK_IMAGE_ASPECT_DEPTH_BIT);
  if (aspects & VK_IMAGE_ASPECT_STENCIL_BIT)
    frame.stencil = download(gpu, images.back(), 0, VK_IMAGE_ASPECT_STENCIL_BIT);
  return frame;
}

double leastAltitude(const std::array<Vertex, 3>& triangle) {
  const auto [ax, ay] = pixelOf(triangle[0]);
  const auto [bx, by] = pixelOf(triangle[1]);
  const auto [cx, cy] = pixelOf(triangle[2]);
  const double longest =
      std::max({std::hypot(bx - ax, by - ay), std::hypot(cx - bx, cy - by), std::hypot(ax - cx, ay - cy)});
  return std::abs((bx - ax) * (cy - ay) - (cx - ax) * (by - ay)) / longest;
}

}  // namespace

VkAttachmentDescription describeAttachment(const Image& image, VkAttachmentLoadOp load) {
  return {0,
          image.shape.format,
          image.shape.samples,
          load,
          VK_ATTACHMENT_STORE_OP_STORE,
          load,
          VK_ATTACHMENT_STORE_OP_STORE,
          kGeneral,
          kGeneral};
}

void beginPass(Gpu& gpu, VkCommandBuffer commands, VkRenderPass pass, const std::vector<Image>& attachments,
               const std::vector<VkClearValue>& clears, VkRect2D area, VkSubpassContents contents) {
  std::vector<VkImageView> views(attachments.size());
  std::ranges::transform(attachments, views.begin(), &Image::view);
  const VkRenderPassBeginInfo begin{
      .sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
      .renderPass = pass,
      .framebuffer = gpu.create(VkFramebufferCreateInfo{.renderPass = pass,
                                                        .attachmentCount = countOf(views),
                                                        .pAttachments = views.data(),
                                                        .width = std::max(kWidth, area.offset.x + area.extent.width),
                                                        .height = std::max(kHeight, area.offset.y + area.extent.height),
                                                        .layers = 1}),
      .renderArea = area,
      .clearValueCount = countOf(clears),
      .pClearValues = clears.data()};
  vkCmdBeginRenderPass(commands, &begin, contents);
}

Frame render(Gpu& gpu, const Scene& scene) {
  const std::vector<Image> images = makeAttachments(gpu, scene);
  VkRenderPass renderPass = makeRenderPass(gpu, scene, images);
  const Bindings bindings = makeBindings(gpu, scene.descriptors ? scene.descriptors(gpu) : Descriptors{});
  std::vector<VkClearValue> clears(images.size());
  if (scene.depthFormat) clears.back().depthStencil = {1, 0};
  gpu.run([&](VkCommandBuffer commands) {
    if (scene.beforePass) scene.beforePass(commands);
    beginPass(gpu, commands, renderPass, images, clears, {{0, 0}, scene.extent}, scene.contents);
    drawScene({gpu, commands, renderPass, bindings}, scene);
    vkCmdEndRenderPass(commands);
  });
  if (isBeingCaptured()) Swapchain(gpu, makeHeadlessSurface(gpu), scene.extent).present(images[0]);
  return readFrame(gpu, scene, images);
}

testing::AssertionResult rendersAlike(Gpu& ours, Gpu& reference, const Scene& scene, const Tolerance& color,
                                      double depthTolerance) {
  const Frame actual = render(ours, scene);
  const Frame expected = render(reference, scene);
  for (size_t index = 0; index < actual.colors.size(); ++index) {
    const bool exact = describe(actual.colors[index].format).isInteger();
    auto result =
        agree(actual.colors[index], expected.colors[index], exact ? Tolerance{.outliers = color.outliers} : color);
    if (!result) return result << "\nin colour attachment " << index;
  }
  if (!actual.depth.bytes.empty()) {
    auto result =
        agree(actual.depth, expected.depth, {.steps = 1, .absolute = depthTolerance, .outliers = color.outliers});
    if (!result) return result;
  }
  if (!actual.stencil.bytes.empty()) return agree(actual.stencil, expected.stencil, {.outliers = color.outliers});
  return testing::AssertionSuccess();
}

Vertex vertexAt(double x, double y, const Vec4& color, float depth, float w) {
  return {{static_cast<float>((2 * x / kWidth - 1) * w), static_cast<float>((2 * y / kHeight - 1) * w), depth * w, w},
          color};
}

Vertex randomVertex(Random& random, int margin) {
  const double x = margin + random.below((kWidth - 2 * margin) * 16) / 16.0;
  const double y = margin + random.below((kHeight - 2 * margin) * 16) / 16.0;
  const Vec4 color = random.vec4();
  const float depth = random.real(0.05f, 0.95f);
  return vertexAt(x, y, color, depth, random.real(0.5f, 2));
}

std::vector<Vertex> randomTriangles(Random& random, size_t count) {
  std::vector<Vertex> vertices;
  while (vertices.size() < 3 * count) {
    const std::array triangle = {randomVertex(random), randomVertex(random), randomVertex(random)};
    if (leastAltitude(triangle) >= 8) vertices.insert(vertices.end(), triangle.begin(), triangle.end());
  }
  return vertices;
}

std::vector<Vertex> wholeTarget(float depth) {
  const auto corner = [depth](float s, float t) { return vertexAt(s * kWidth, t * kHeight, {s, t, 0, 1}, depth); };
  return {corner(0, 0), corner(0, 1), corner(1, 0), corner(1, 0), corner(0, 1), corner(1, 1)};
}

std::array<double, 2> pixelOf(const Vertex& vertex) {
  const Color clip = toColor(vertex.position);
  return {(clip[0] / clip[3] + 1) * kWidth / 2, (clip[1] / clip[3] + 1) * kHeight / 2};
}

}  // namespace vkreel::test
