#include "tests/programs/framework/canvas.h"

namespace vkreel::programs {
namespace {

void render(VkCommandBuffer commands, const VkRenderingAttachmentInfo* color, VkRenderingFlags flags,
            const Recorder& draw) {
  const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                  .flags = flags,
                                  .renderArea = kSheetArea,
                                  .layerCount = 1,
                                  .colorAttachmentCount = color != nullptr ? 1U : 0U,
                                  .pColorAttachments = color};
  vkCmdBeginRendering(commands, &rendering);
  draw(commands);
  vkCmdEndRendering(commands);
}

}  // namespace

uint32_t shade(const Brush& brush, uint32_t place) { return brush.color + place * 0x030507; }

std::vector<uint32_t> wordsOfCell(uint32_t cell) {
  constexpr uint32_t kCellSide = 8;
  constexpr uint32_t kCellsPerRow = kSheetSide / kCellSide;
  const uint32_t corner = (cell / kCellsPerRow * kSheetSide + cell % kCellsPerRow) * kCellSide;
  std::vector<uint32_t> words(kCellSide * kCellSide);
  for (uint32_t i = 0; i < words.size(); ++i) words[i] = corner + i / kCellSide * kSheetSide + i % kCellSide;
  return words;
}

void paint(Words& sheet, const Brush& brush, uint32_t cellCount, uint32_t inversion) {
  for (uint32_t cell = brush.firstCell; cell < brush.firstCell + cellCount; ++cell) {
    for (const uint32_t word : wordsOfCell(cell)) sheet.at(word) = shade(brush, cell) ^ inversion;
  }
}

Owned<VkRenderPass> createRenderPass(const Gpu& gpu, VkAttachmentLoadOp loadOp) {
  const VkAttachmentDescription attachment{.format = kColorFormat,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .loadOp = loadOp,
                                           .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
                                           .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
  const VkAttachmentReference color{.layout = VK_IMAGE_LAYOUT_GENERAL};
  const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &color};
  return gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                    {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                     .attachmentCount = 1,
                     .pAttachments = &attachment,
                     .subpassCount = 1,
                     .pSubpasses = &subpass});
}

VkFramebufferCreateInfo framebufferInfo(VkRenderPass renderPass, const VkImageView* view) {
  return {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
          .renderPass = renderPass,
          .attachmentCount = 1,
          .pAttachments = view,
          .width = kSheetSide,
          .height = kSheetSide,
          .layers = 1};
}

VkRenderPassBeginInfo renderPassBeginInfo(VkRenderPass renderPass, VkFramebuffer framebuffer) {
  return {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
          .renderPass = renderPass,
          .framebuffer = framebuffer,
          .renderArea = kSheetArea,
          .clearValueCount = 1,
          .pClearValues = &kBackgroundClear};
}

Canvas::Canvas(const Gpu& gpu, VkShaderStageFlags brushStages)
    : gpu(gpu),
      screen(gpu),
      brushRange{.stageFlags = brushStages, .size = sizeof(Brush)},
      layout(createPipelineLayout(gpu, {}, brushRange)),
      image(gpu, imageInfo(kUsage)),
      view(createView(gpu, image)),

      expected(kSheetWords, kBackground) {}

void Canvas::present(const Recorder& draw, VkRenderingFlags flags) {
  const VkRenderingAttachmentInfo attachment{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                             .imageView = view,
                                             .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                             .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD};
  clearAndPresent([&](VkCommandBuffer commands) { render(commands, &attachment, flags, draw); });
}

void Canvas::clearAndPresent(const Recorder& record) {
  expected.assign(kSheetWords, kBackground);
  screen.present(expected, [&](VkCommandBuffer commands) {
    transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED);
    vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &kBackgroundClear.color, 1, &kColorRange);
    barrier(commands);
    record(commands);
    copyFromImage(commands, image, screen.sheet());
  });
}

void Canvas::pushBrush(VkCommandBuffer commands, const Brush& brush) const {
  vkCmdPushConstants(commands, layout, brushRange.stageFlags, 0, sizeof(brush), &brush);
}

void Canvas::drawCells(VkCommandBuffer commands, const Brush& brush, uint32_t cellCount, uint32_t inversion) {
  pushBrush(commands, brush);
  vkCmdDraw(commands, cellCount * kCellVertices, 1, 0, 0);
  paint(expected, brush, cellCount, inversion);
}

void Canvas::presentCells(VkPipeline pipeline, const Recorder& setState) {
  present([&](VkCommandBuffer commands) {
    bindGraphics(commands, pipeline);
    if (setState) setState(commands);
    drawCells(commands, {.firstCell = 5, .color = 0x804020}, 30);
  });
}

void Canvas::presentRenderPass(const VkRenderPassBeginInfo& begin, VkPipeline pipeline) {
  clearAndPresent([&](VkCommandBuffer commands) {
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    bindGraphics(commands, pipeline);
    drawCells(commands, {.firstCell = 20, .color = 0x208040}, 25);
    vkCmdEndRenderPass(commands);
  });
}

void setPlainInputAndOutput(const Gpu& gpu, VkCommandBuffer commands) {
  const VkSampleMask allSamples = ~0U;
  const VkBool32 blends = VK_FALSE;
  const VkColorBlendEquationEXT equation{};
  DEVICE_FUNCTION(gpu, vkCmdSetVertexInputEXT)(commands, 0, nullptr, 0, nullptr);
  DEVICE_FUNCTION(gpu, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_1_BIT, &allSamples);
  DEVICE_FUNCTION(gpu, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &blends);
  DEVICE_FUNCTION(gpu, vkCmdSetColorBlendEquationEXT)(commands, 0, 1, &equation);
  DEVICE_FUNCTION(gpu, vkCmdSetColorWriteMaskEXT)(commands, 0, 1, &kAllComponents);
}

void renderWithoutAttachments(const Gpu& gpu, const Recorder& draw) {
  run(gpu, [&](VkCommandBuffer commands) { render(commands, nullptr, 0, draw); });
}

void bindGraphics(VkCommandBuffer commands, VkPipeline pipeline) {
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
}

}  // namespace vkreel::programs
