// A render pass described without handles, so that it can be rendered on any driver.
#pragma once

#include "tests/softdevice/device/harness/pipeline.h"

namespace vkreel::test {

struct Scene {
  std::vector<VkFormat> colorFormats = {kRgba8};
  VkFormat depthFormat = VK_FORMAT_UNDEFINED;
  // Attachments start as noise from this seed. Without one, colour and stencil are cleared to 0 and depth to 1.
  std::optional<uint64_t> noise;
  PipelineState state;  // its sample count is also the attachments'
  std::vector<Vertex> vertices;
  std::function<Descriptors(Gpu&)> descriptors;
  // Runs with `state` and `vertices` bound, in place of one draw of all the vertices.
  std::function<void(const Pass&)> draw;
  Commands beforePass;
  VkExtent2D extent = {kWidth, kHeight};                    // another one needs its own viewport and scissor
  VkSubpassContents contents = VK_SUBPASS_CONTENTS_INLINE;  // with secondary command buffers, nothing is bound
};

struct Frame {
  std::vector<Texels> colors;      // resolved, if there are several samples
  std::vector<Image> colorImages;  // not resolved
  Texels depth;                    // empty without that aspect, or with several samples
  Texels stencil;
};

Frame render(Gpu& gpu, const Scene& scene);

// Renders on both, and compares every attachment. Stencil must be exact, except for the outliers.
testing::AssertionResult rendersAlike(Gpu& ours, Gpu& reference, const Scene& scene, const Tolerance& color,
                                      double depthTolerance = 1e-4);

// The parts of render(), for tests that build their own passes.
VkAttachmentDescription describeAttachment(const Image& image, VkAttachmentLoadOp load);
void beginPass(Gpu& gpu, VkCommandBuffer commands, VkRenderPass pass, const std::vector<Image>& attachments,
               const std::vector<VkClearValue>& clears, VkRect2D area = {{0, 0}, {kWidth, kHeight}},
               VkSubpassContents contents = VK_SUBPASS_CONTENTS_INLINE);

// A vertex at framebuffer coordinates, under the default viewport.
Vertex vertexAt(double x, double y, const Vec4& color = {1, 1, 1, 1}, float depth = 0.5f, float w = 1);

// Inside the target, on the 1/16 pixel grid that every driver represents exactly, so that coverage can be compared
// exactly. Colour, depth and w are random.
Vertex randomVertex(Random& random, int margin = 0);

// Made of such vertices, and never so thin that interpolation across them is ill-conditioned.
std::vector<Vertex> randomTriangles(Random& random, size_t count);

// Two triangles over the whole target. The colour is (x / kWidth, y / kHeight, 0, 1).
std::vector<Vertex> wholeTarget(float depth = 0.5f);

// The framebuffer coordinates of a vertex under the default viewport.
std::array<double, 2> pixelOf(const Vertex& vertex);

}  // namespace vkreel::test
