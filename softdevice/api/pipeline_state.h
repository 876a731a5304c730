// The fixed-function state of a pipeline or of a library, and which members of it binding the pipeline sets.
#pragma once

#include "softdevice/queue/graphics_state.h"

namespace vkreel::soft {

using LibraryParts = VkGraphicsPipelineLibraryFlagsEXT;
inline constexpr LibraryParts kVertexInput = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
inline constexpr LibraryParts kPreRasterization = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
inline constexpr LibraryParts kFragmentShader = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
inline constexpr LibraryParts kFragmentOutput = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;
inline constexpr LibraryParts kAllParts = kVertexInput | kPreRasterization | kFragmentShader | kFragmentOutput;

class PipelineState {
 public:
  // Takes the parts that a library has.
  void include(const PipelineState& library);
  // Takes some parts from their structures. One that the specification says is ignored is never touched.
  void read(const VkGraphicsPipelineCreateInfo& info, LibraryParts parts, VkShaderStageFlags stages);

  void copyStaticTo(GraphicsState& state) const;
  bool neverRasterizes() const;
  // Whether the routines can be known before a draw.
  bool fixesVertexRoutine() const;
  bool fixesFragmentRoutine() const;

  const GraphicsState& values() const { return values_; }
  const TargetFormats& targets() const { return targets_; }

 private:
  bool isStatic(VkDynamicState which) const;
  void readTargets(const VkGraphicsPipelineCreateInfo& info);
  void readViewports(const VkPipelineViewportStateCreateInfo& info);
  void readColorBlend(const VkPipelineColorBlendStateCreateInfo& info);

  GraphicsState values_;
  TargetFormats targets_;
  LibraryParts parts_ = 0;
  uint64_t staticMembers_ = 0;  // a bit for each row of the table in pipeline_state.cpp
};

}  // namespace vkreel::soft
