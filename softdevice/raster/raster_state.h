// The state that clipping and setup read.
#pragma once

#include <vulkan/vulkan_core.h>

#include "softdevice/common/rect.h"

namespace vkreel::soft {

struct DepthBias {
  float constantFactor = 0;
  float clamp = 0;
  float slopeFactor = 0;
};

struct RasterState {
  VkViewport viewport = {};
  Rect scissor;  // in a Draw, already inside the render area
  VkPolygonMode polygonMode = VK_POLYGON_MODE_FILL;
  VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
  VkFrontFace frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE;
  bool clampsDepth = false;
  bool biasesDepth = false;
  DepthBias depthBias;
  float lineWidth = 1;
  VkFormat depthFormat = VK_FORMAT_UNDEFINED;
  uint32_t samples = 1;
  uint32_t layer = 0;
};

}  // namespace vkreel::soft
