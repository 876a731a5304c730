#include "tests/programs/scenarios/triangle.h"

#include <map>

#include "tests/programs/framework/canvas.h"
#include "tests/programs/framework/scenario.h"

namespace vkreel::programs {
namespace {

// What triangle.vert covers.
Words predictTriangle(uint32_t color) {
  Words pixels(kSheetWords, kBackground);
  for (uint32_t y = 8; y < kSheetSide; ++y) {
    for (uint32_t x = 8; (x + 0.5) + 2 * (y + 0.5) < 72; ++x) pixels[y * kSheetSide + x] = color;
  }
  return pixels;
}

void onHeadlessSurface() {
  const Gpu gpu;
  presentTriangles(gpu, createHeadlessSurface(gpu.instance()));
}

const Scenarios kTriangle("surfaces", {{"headless", onHeadlessSurface}});

}  // namespace

void presentTriangles(const Gpu& gpu, VkSurfaceKHR surface) {
  const Swapchain swapchain(
      gpu, swapchainInfo(gpu, surface, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT));
  const Owned<VkRenderPass> renderPass = createRenderPass(gpu, VK_ATTACHMENT_LOAD_OP_CLEAR);
  const Owned<VkPipelineLayout> layout = createPipelineLayout(gpu, {}, {VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof(Brush)});
  GraphicsState state(gpu, layout, {"triangle.vert", "flat.frag"});
  state.useRenderPass(renderPass);
  const Owned<VkPipeline> pipeline = state.create();
  std::map<VkImage, Owned<VkImageView>> views;
  std::map<VkImage, Owned<VkFramebuffer>> framebuffers;
  for (VkImage image : swapchain.images()) {
    views[image] = createView(gpu, image);
    framebuffers[image] =
        gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer, framebufferInfo(renderPass, views[image].pointer()));
  }

  Buffer readback(gpu, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
  for (const uint32_t color : noise(1, 2 * swapchain.images().size())) {
    const Brush brush{.color = color | 0xff000000};
    swapchain.presentFrame([&](VkCommandBuffer commands, VkImage image) {
      transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED);
      const VkRenderPassBeginInfo begin = renderPassBeginInfo(renderPass, framebuffers[image]);
      vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
      bindGraphics(commands, pipeline);
      vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof(brush), &brush);
      vkCmdDraw(commands, 3, 1, 0, 0);
      vkCmdEndRenderPass(commands);
      copyFromImage(commands, image, readback);
    });
    const Words expected = predictTriangle(brush.color);
    requireWords(readback.words(), expected);
    reportFrame(expected);
  }
}

}  // namespace vkreel::programs
