// Pipelines: their shaders, and their state in the form that draws use.
#pragma once

#include <optional>

#include "softdevice/api/handles.h"
#include "softdevice/geometry/draw.h"
#include "softdevice/shader/stage.h"

namespace vkreel::soft {

// What either a pipeline or a command can set.
struct DynamicState {
  using Faces = std::array<uint32_t, 2>;

  // Takes from a pipeline's state each part that does not have its bit in `dynamicStates`.
  void takeStatic(const DynamicState& pipeline, uint32_t dynamicStates);

  VkViewport viewport = {};
  VkRect2D scissor = {};
  float lineWidth = 1;
  DepthBias depthBias;
  std::array<float, 4> blendConstants = {};
  std::array<float, 2> depthBounds = {0, 1};
  Faces stencilCompareMask = {};
  Faces stencilWriteMask = {};
  Faces stencilReference = {};
};

struct VertexAttribute {
  uint32_t binding = 0;
  uint32_t offset = 0;
  uint32_t stride = 0;
};

struct GraphicsState {
  std::vector<VertexAttribute> attributes;  // by location
  VertexState vertex;
  const Topology* topology = nullptr;
  bool restartsPrimitives = false;
  RasterState raster;
  FragmentState fragment;
  DynamicState dynamic;
  uint32_t dynamicStates = 0;
};

struct Pipeline {
  Pipeline(const jit::Target& target, const VkGraphicsPipelineCreateInfo& info);
  Pipeline(const jit::Target& target, const VkComputePipelineCreateInfo& info);

  std::optional<Stage> compute;
  std::optional<Stage> vertex;
  std::optional<Stage> fragment;  // absent if rasterisation is off
  GraphicsState state;
};

GraphicsState readGraphicsState(const VkGraphicsPipelineCreateInfo& info);

}  // namespace vkreel::soft
