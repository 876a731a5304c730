// Drawing whose pixels the CPU can predict: a sheet is a grid of 8 by 8 cells, and draws paint runs of whole cells.
// shaders/cell.glsl is the device's half.
#pragma once

#include "tests/programs/framework/pipelines.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {

inline constexpr uint32_t kCellCount = 64;
inline constexpr uint32_t kCellVertices = 6;
inline constexpr uint32_t kBackground = 0xff0000ff;
inline constexpr VkClearValue kBackgroundClear = {.color = {.float32 = {0, 0, 1, 1}}};

// The push constants of every drawing shader.
struct Brush {
  uint32_t firstCell;
  uint32_t color;
};

// The color that a brush gives to a cell, or to a point.
uint32_t shade(const Brush& brush, uint32_t place);
// The sheet's words that a cell covers.
std::vector<uint32_t> wordsOfCell(uint32_t cell);
// Does on the CPU what a draw of `cellCount` cells does. `inversion` is the specialisation constant of flat.frag.
void paint(Words& sheet, const Brush& brush, uint32_t cellCount, uint32_t inversion = 0);

// One color attachment, in the general layout.
Owned<VkRenderPass> createRenderPass(const Gpu& gpu, VkAttachmentLoadOp loadOp);
VkFramebufferCreateInfo framebufferInfo(VkRenderPass renderPass, const VkImageView* view);
VkRenderPassBeginInfo renderPassBeginInfo(VkRenderPass renderPass, VkFramebuffer framebuffer);

class Canvas {
 public:
  static constexpr VkImageUsageFlags kUsage = kImageTransfers | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;

  explicit Canvas(const Gpu& gpu, VkShaderStageFlags brushStages = VK_SHADER_STAGE_VERTEX_BIT);

  // Clears the canvas and `expected`, runs `draw` inside dynamic rendering, and presents the result.
  void present(const Recorder& draw, VkRenderingFlags flags = 0);

  void pushBrush(VkCommandBuffer commands, const Brush& brush) const;
  // Draws with the bound cell.vert, and paints the same cells in `expected`.
  void drawCells(VkCommandBuffer commands, const Brush& brush, uint32_t cellCount, uint32_t inversion = 0);
  // A frame with a few cells from `pipeline`, after `setState` has supplied its dynamic state.
  void presentCells(VkPipeline pipeline, const Recorder& setState = {});
  // The same inside a render pass on `view`.
  void presentRenderPass(const VkRenderPassBeginInfo& begin, VkPipeline pipeline);

  const Gpu& gpu;
  Screen screen;
  VkPushConstantRange brushRange;
  Owned<VkPipelineLayout> layout;
  Image image;
  Owned<VkImageView> view;
  Words expected;  // the recorder of a frame paints here what it draws

 private:
  void clearAndPresent(const Recorder& record);
};

// Runs draws that produce no pixels, and waits for them.
void renderWithoutAttachments(const Gpu& gpu, const Recorder& draw);
void bindGraphics(VkCommandBuffer commands, VkPipeline pipeline);
// Sets the dynamic state for no vertex input, every sample and no blending.
void setPlainInputAndOutput(const Gpu& gpu, VkCommandBuffer commands);

}  // namespace vkreel::programs
