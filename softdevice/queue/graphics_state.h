// All the fixed-function state, whether a pipeline or a command has set it, and what the draws make of it.
#pragma once

#include "softdevice/geometry/draw.h"

namespace vkreel::soft {

struct VertexInput {
  struct Attribute {
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint32_t binding = 0;
    uint32_t offset = 0;
  };
  struct Binding {
    bool isPerInstance = false;
    uint32_t divisor = 1;
  };

  // Throws an Error for a location, binding or format that the device lacks.
  void setAttribute(uint32_t location, const Attribute& attribute);

  std::array<Attribute, kMaxLocations> attributes;
  std::array<Binding, kMaxVertexBindings> bindings;
};

// Each member is set as a whole. Those that commands set have the types of the commands' parameters.
struct GraphicsState {
  template <class T>
  using Faces = std::array<T, 2>;
  template <class T>
  using Attachments = std::array<T, kMaxColorAttachments>;

  VertexInput vertexInput;
  std::array<uint32_t, kMaxVertexBindings> strides = {};
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  VkBool32 primitiveRestartEnable = VK_FALSE;

  uint32_t patchControlPoints = 0;
  VkTessellationDomainOrigin domainOrigin = VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT;
  uint32_t viewportCount = 1;
  std::array<VkViewport, kMaxViewports> viewports = {};
  std::array<VkRect2D, kMaxViewports> scissors = {};
  VkBool32 negativeOneToOne = VK_FALSE;
  VkBool32 depthClampEnable = VK_FALSE;
  std::optional<VkBool32> depthClipEnable;  // by default the opposite of clamping
  VkBool32 rasterizerDiscardEnable = VK_FALSE;
  uint32_t rasterizationStream = 0;
  VkProvokingVertexModeEXT provokingVertexMode = VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT;
  VkPolygonMode polygonMode = VK_POLYGON_MODE_FILL;
  VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
  VkFrontFace frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE;
  VkBool32 depthBiasEnable = VK_FALSE;
  DepthBias depthBias;
  float lineWidth = 1;
  VkLineRasterizationMode lineMode = VK_LINE_RASTERIZATION_MODE_DEFAULT;
  VkBool32 stippleEnable = VK_FALSE;
  LineStipple stipple;

  VkBool32 depthTestEnable = VK_FALSE;
  VkBool32 depthWriteEnable = VK_FALSE;
  VkCompareOp depthCompareOp = VK_COMPARE_OP_NEVER;
  VkBool32 depthBoundsTestEnable = VK_FALSE;
  std::array<float, 2> depthBounds = {0, 1};
  VkBool32 stencilTestEnable = VK_FALSE;
  Faces<StencilOps> stencilOps;
  Faces<uint32_t> stencilCompareMask = {};
  Faces<uint32_t> stencilWriteMask = {};
  Faces<uint32_t> stencilReference = {};

  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  float minSampleShading = 0;
  VkSampleMask sampleMask = ~0U;
  VkBool32 alphaToCoverageEnable = VK_FALSE;
  VkBool32 alphaToOneEnable = VK_FALSE;
  VkBool32 logicOpEnable = VK_FALSE;
  VkLogicOp logicOp = VK_LOGIC_OP_COPY;
  Attachments<VkBool32> blendEnable = {};
  Attachments<VkColorBlendEquationEXT> blendEquation = {};
  Attachments<VkColorComponentFlags> colorWriteMask = {};
  Attachments<VkBool32> colorWriteEnable = {1, 1, 1, 1, 1, 1, 1, 1};
  std::array<float, 4> blendConstants = {};
};

// The attachments of a pass, as far as a routine depends on them.
struct TargetFormats {
  bool operator==(const TargetFormats&) const = default;

  std::array<VkFormat, kTargetCount> formats = {};
  std::array<uint32_t, kMaxColorAttachments> locations = {0, 1, 2, 3, 4, 5, 6, 7};
};

// States that act alike give equal results, and so share their routines. These throw an Error for what is unsupported.
Topology topologyFor(const GraphicsState& state, bool isMesh);
VertexState vertexStateFor(const GraphicsState& state, const Linkage& linkage);
// Leaves out the viewports and the layers.
RasterState rasterStateFor(const GraphicsState& state, TopologyClass topologyClass, const TargetFormats& targets);
FragmentState fragmentStateFor(const GraphicsState& state, const RasterState& raster, const TargetFormats& targets);

}  // namespace vkreel::soft
