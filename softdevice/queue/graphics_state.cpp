#include "softdevice/queue/graphics_state.h"

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

void setDepthStencil(const GraphicsState& state, FragmentState& fragment) {
  if (fragment.formats[kDepthTarget] != VK_FORMAT_UNDEFINED) {
    if (state.depthTestEnable) fragment.depthCompare = state.depthCompareOp;
    fragment.writesDepth = state.depthTestEnable && state.depthWriteEnable;
    fragment.testsDepthBounds = state.depthBoundsTestEnable != VK_FALSE;
  }
  if (fragment.formats[kStencilTarget] != VK_FORMAT_UNDEFINED && state.stencilTestEnable) {
    std::ranges::copy(state.stencilOps, fragment.stencil);
  }
}

void setBlending(const GraphicsState& state, const TargetFormats& targets, FragmentState& fragment) {
  fragment.usesLogicOp = state.logicOpEnable;
  if (state.logicOpEnable) fragment.logicOp = state.logicOp;
  for (uint32_t i = 0; i < kMaxColorAttachments; ++i) {
    if (fragment.formats[i] == VK_FORMAT_UNDEFINED || targets.locations[i] >= kMaxColorAttachments ||
        !state.colorWriteEnable[i])
      continue;
    fragment.locations[i] = targets.locations[i];
    if (state.blendEnable[i]) {
      const auto& [source, destination, op, alphaSource, alphaDestination, alphaOp] = state.blendEquation[i];
      if (op > VK_BLEND_OP_MAX || alphaOp > VK_BLEND_OP_MAX) unsupported("advanced blend operations");
      fragment.blend[i] = {VK_TRUE, source, destination, op, alphaSource, alphaDestination, alphaOp};
    }
    fragment.blend[i].colorWriteMask = state.colorWriteMask[i];
  }
}

}  // namespace

void VertexInput::setAttribute(uint32_t location, const Attribute& attribute) {
  if (location >= kMaxLocations || attribute.binding >= kMaxVertexBindings) {
    unsupported("vertex attribute " + std::to_string(location) + " in binding " + std::to_string(attribute.binding));
  }
  if (formatProperties(attribute.format).bufferFeatures == 0) {
    unsupported(std::string("vertex attributes of ") + formatInfo(attribute.format).name);
  }
  attributes[location] = attribute;
}

// Workgroups are cut into segments as points are.
Topology topologyFor(const GraphicsState& state, bool isMesh) {
  return Topology(isMesh ? VK_PRIMITIVE_TOPOLOGY_POINT_LIST : state.topology,
                  state.provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT, state.patchControlPoints);
}

VertexState vertexStateFor(const GraphicsState& state, const Linkage& linkage) {
  VertexState vertex = {.layout = linkage.ofVertex};
  for (uint32_t locations = linkage.attributes; locations != 0; locations &= locations - 1) {
    const int location = std::countr_zero(locations);
    const VertexInput::Attribute& attribute = state.vertexInput.attributes[location];
    const auto [isPerInstance, divisor] = state.vertexInput.bindings[attribute.binding];
    vertex.formats[location] = attribute.format;
    vertex.perInstance |= uint32_t{isPerInstance} << location;
    vertex.divided |= uint32_t{isPerInstance && divisor != 1} << location;
  }
  return vertex;
}

RasterState rasterStateFor(const GraphicsState& state, TopologyClass topologyClass, const TargetFormats& targets) {
  if (state.samples != 1 && state.samples != kMaxSamples)
    unsupported("rasterising " + std::to_string(state.samples) + " samples");
  RasterState raster = {
      .topologyClass = topologyClass,
      .clipsDepth = state.depthClipEnable.value_or(!state.depthClampEnable) != VK_FALSE,
      .hasNegativeDepth = state.negativeOneToOne != VK_FALSE,
      .biasesDepth = state.depthBiasEnable != VK_FALSE,
      .stream = state.rasterizationStream,
      .polygonMode = state.polygonMode,
      .cullMode = state.cullMode,
      .frontFace = state.frontFace,
      .depthBias = state.depthBias,
      .lineWidth = state.lineWidth,
      .depthFormat = targets.formats[kDepthTarget],
      .samples = state.samples,
  };
  const bool hasEdges = topologyClass == TopologyClass::kTriangle && state.polygonMode == VK_POLYGON_MODE_LINE;
  if (topologyClass != TopologyClass::kLine && !hasEdges) return raster;
  // The edges of a triangle need all three of its weights, so they cannot carry a coverage.
  if (!hasEdges || state.lineMode != VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH) raster.lineMode = state.lineMode;
  if (state.stippleEnable) raster.stipple = {std::clamp(state.stipple.factor, 1U, 256U), state.stipple.pattern};
  return raster;
}

FragmentState fragmentStateFor(const GraphicsState& state, const RasterState& raster, const TargetFormats& targets) {
  FragmentState fragment = {
      .samples = raster.samples,
      .sampleMask = state.sampleMask & ((1U << raster.samples) - 1),
      .shadesSamples = state.minSampleShading * static_cast<float>(raster.samples) > 1,
      .alphaToCoverage = state.alphaToCoverageEnable,
      .alphaToOne = state.alphaToOneEnable,
      .coversWholePixels = raster.lineMode >= VK_LINE_RASTERIZATION_MODE_BRESENHAM && raster.samples > 1,
      .smoothsLines = raster.lineMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH,
  };
  std::ranges::copy(targets.formats, fragment.formats);
  setDepthStencil(state, fragment);
  setBlending(state, targets, fragment);
  return fragment;
}

}  // namespace vkreel::soft
