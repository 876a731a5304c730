// The state that clipping and setup read.
#pragma once

#include <vulkan/vulkan_core.h>

#include <span>

#include "softdevice/common/rect.h"
#include "softdevice/geometry/topology.h"

namespace vkreel::soft {

struct DepthBias {
  float constantFactor = 0;
  float clamp = 0;
  float slopeFactor = 0;
  VkDepthBiasRepresentationEXT representation = VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT;
};

struct LineStipple {
  uint32_t factor = 1;
  uint32_t pattern = kSolid;

  static constexpr uint32_t kSolid = 0xffff;
};

struct Viewport {
  VkViewport transform = {};
  Rect scissor;                  // inside the render area
  float depthRange[2] = {0, 1};  // that a fragment's depth is clamped to
};

struct RasterState {
  TopologyClass topologyClass = TopologyClass::kTriangle;  // after the last shader
  bool clipsDepth = true;
  bool hasNegativeDepth = false;  // the near plane is at z = -w
  bool biasesDepth = false;
  uint32_t stream = 0;
  std::span<const Viewport> viewports;
  VkPolygonMode polygonMode = VK_POLYGON_MODE_FILL;
  VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
  VkFrontFace frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE;
  DepthBias depthBias;
  VkLineRasterizationMode lineMode = VK_LINE_RASTERIZATION_MODE_DEFAULT;
  float lineWidth = 1;
  LineStipple stipple;
  VkFormat depthFormat = VK_FORMAT_UNDEFINED;
  uint32_t samples = 1;
  uint32_t layer = 0;  // of the view
  uint32_t layers = 1;
};

}  // namespace vkreel::soft
