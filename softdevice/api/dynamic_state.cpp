// The commands that set fixed-function state.
#include "softdevice/api/entry.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {
namespace {

template <class T>
void set(VkCommandBuffer buffer, T GraphicsState::* member, const std::type_identity_t<T>& value) {
  record(buffer, [=](Executor& executor) { executor.state.fixed.*member = value; });
}

template <class T, size_t kCount>
void setElements(VkCommandBuffer buffer, std::array<T, kCount> GraphicsState::* member, uint32_t first, uint32_t count,
                 const T* values) {
  for (uint32_t i = 0; i < count; ++i) {
    record(buffer,
           [=, value = values[i]](Executor& executor) { (executor.state.fixed.*member).at(first + i) = value; });
  }
}

template <class T>
void setFaces(VkCommandBuffer buffer, std::array<T, 2> GraphicsState::* member, VkStencilFaceFlags faces,
              const T& value) {
  if ((faces & VK_STENCIL_FACE_FRONT_BIT) != 0) setElements(buffer, member, 0, 1, &value);
  if ((faces & VK_STENCIL_FACE_BACK_BIT) != 0) setElements(buffer, member, 1, 1, &value);
}

}  // namespace

namespace entry {

// NOLINTBEGIN(bugprone-macro-parentheses)
#define VKREEL_SETTER(Name, Type, member) \
  void vkCmdSet##Name(VkCommandBuffer buffer, Type value) { set(buffer, &GraphicsState::member, value); }
// NOLINTEND(bugprone-macro-parentheses)
VKREEL_SETTER(LineWidth, float, lineWidth)
VKREEL_SETTER(PrimitiveTopology, VkPrimitiveTopology, topology)
VKREEL_SETTER(PrimitiveRestartEnable, VkBool32, primitiveRestartEnable)
VKREEL_SETTER(PatchControlPointsEXT, uint32_t, patchControlPoints)
VKREEL_SETTER(TessellationDomainOriginEXT, VkTessellationDomainOrigin, domainOrigin)
VKREEL_SETTER(DepthClipNegativeOneToOneEXT, VkBool32, negativeOneToOne)
VKREEL_SETTER(DepthClampEnableEXT, VkBool32, depthClampEnable)
VKREEL_SETTER(DepthClipEnableEXT, VkBool32, depthClipEnable)
VKREEL_SETTER(RasterizerDiscardEnable, VkBool32, rasterizerDiscardEnable)
VKREEL_SETTER(RasterizationStreamEXT, uint32_t, rasterizationStream)
VKREEL_SETTER(ProvokingVertexModeEXT, VkProvokingVertexModeEXT, provokingVertexMode)
VKREEL_SETTER(PolygonModeEXT, VkPolygonMode, polygonMode)
VKREEL_SETTER(CullMode, VkCullModeFlags, cullMode)
VKREEL_SETTER(FrontFace, VkFrontFace, frontFace)
VKREEL_SETTER(DepthBiasEnable, VkBool32, depthBiasEnable)
VKREEL_SETTER(LineRasterizationModeEXT, VkLineRasterizationMode, lineMode)
VKREEL_SETTER(LineStippleEnableEXT, VkBool32, stippleEnable)
VKREEL_SETTER(DepthTestEnable, VkBool32, depthTestEnable)
VKREEL_SETTER(DepthWriteEnable, VkBool32, depthWriteEnable)
VKREEL_SETTER(DepthCompareOp, VkCompareOp, depthCompareOp)
VKREEL_SETTER(DepthBoundsTestEnable, VkBool32, depthBoundsTestEnable)
VKREEL_SETTER(StencilTestEnable, VkBool32, stencilTestEnable)
VKREEL_SETTER(RasterizationSamplesEXT, VkSampleCountFlagBits, samples)
VKREEL_SETTER(AlphaToCoverageEnableEXT, VkBool32, alphaToCoverageEnable)
VKREEL_SETTER(AlphaToOneEnableEXT, VkBool32, alphaToOneEnable)
VKREEL_SETTER(LogicOpEnableEXT, VkBool32, logicOpEnable)
VKREEL_SETTER(LogicOpEXT, VkLogicOp, logicOp)
#undef VKREEL_SETTER

void vkCmdSetVertexInputEXT(VkCommandBuffer buffer, uint32_t bindingCount,
                            const VkVertexInputBindingDescription2EXT* bindings, uint32_t attributeCount,
                            const VkVertexInputAttributeDescription2EXT* attributes) {
  VertexInput input;
  for (const VkVertexInputBindingDescription2EXT& each : std::span(bindings, bindingCount)) {
    input.bindings.at(each.binding) = {each.inputRate == VK_VERTEX_INPUT_RATE_INSTANCE, each.divisor};
    setElements(buffer, &GraphicsState::strides, each.binding, 1, &each.stride);
  }
  for (const VkVertexInputAttributeDescription2EXT& each : std::span(attributes, attributeCount)) {
    input.setAttribute(each.location, {each.format, each.binding, each.offset});
  }
  set(buffer, &GraphicsState::vertexInput, input);
}

void vkCmdSetViewport(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkViewport* viewports) {
  setElements(buffer, &GraphicsState::viewports, first, count, viewports);
}

void vkCmdSetViewportWithCount(VkCommandBuffer buffer, uint32_t count, const VkViewport* viewports) {
  set(buffer, &GraphicsState::viewportCount, count);
  setElements(buffer, &GraphicsState::viewports, 0, count, viewports);
}

void vkCmdSetScissor(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkRect2D* scissors) {
  setElements(buffer, &GraphicsState::scissors, first, count, scissors);
}

void vkCmdSetScissorWithCount(VkCommandBuffer buffer, uint32_t count, const VkRect2D* scissors) {
  setElements(buffer, &GraphicsState::scissors, 0, count, scissors);
}

void vkCmdSetDepthBias(VkCommandBuffer buffer, float constantFactor, float clamp, float slopeFactor) {
  set(buffer, &GraphicsState::depthBias, {constantFactor, clamp, slopeFactor});
}

void vkCmdSetDepthBias2EXT(VkCommandBuffer buffer, const VkDepthBiasInfoEXT* info) {
  set(buffer, &GraphicsState::depthBias,
      {info->depthBiasConstantFactor, info->depthBiasClamp, info->depthBiasSlopeFactor,
       chained<VkDepthBiasRepresentationInfoEXT>(info).depthBiasRepresentation});
}

void vkCmdSetLineStipple(VkCommandBuffer buffer, uint32_t factor, uint16_t pattern) {
  set(buffer, &GraphicsState::stipple, {factor, pattern});
}

void vkCmdSetDepthBounds(VkCommandBuffer buffer, float least, float greatest) {
  set(buffer, &GraphicsState::depthBounds, {least, greatest});
}

void vkCmdSetStencilOp(VkCommandBuffer buffer, VkStencilFaceFlags faces, VkStencilOp fail, VkStencilOp pass,
                       VkStencilOp depthFail, VkCompareOp compare) {
  setFaces(buffer, &GraphicsState::stencilOps, faces, {fail, pass, depthFail, compare});
}

void vkCmdSetStencilCompareMask(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t mask) {
  setFaces(buffer, &GraphicsState::stencilCompareMask, faces, mask);
}

void vkCmdSetStencilWriteMask(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t mask) {
  setFaces(buffer, &GraphicsState::stencilWriteMask, faces, mask);
}

void vkCmdSetStencilReference(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t reference) {
  setFaces(buffer, &GraphicsState::stencilReference, faces, reference);
}

void vkCmdSetSampleMaskEXT(VkCommandBuffer buffer, VkSampleCountFlagBits, const VkSampleMask* mask) {
  set(buffer, &GraphicsState::sampleMask, mask != nullptr ? *mask : ~0U);
}

void vkCmdSetColorBlendEnableEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBool32* enables) {
  setElements(buffer, &GraphicsState::blendEnable, first, count, enables);
}

void vkCmdSetColorBlendEquationEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                                   const VkColorBlendEquationEXT* equations) {
  setElements(buffer, &GraphicsState::blendEquation, first, count, equations);
}

void vkCmdSetColorWriteMaskEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                               const VkColorComponentFlags* masks) {
  setElements(buffer, &GraphicsState::colorWriteMask, first, count, masks);
}

void vkCmdSetColorWriteEnableEXT(VkCommandBuffer buffer, uint32_t count, const VkBool32* enables) {
  setElements(buffer, &GraphicsState::colorWriteEnable, 0, count, enables);
}

void vkCmdSetBlendConstants(VkCommandBuffer buffer, const float color[4]) {
  set(buffer, &GraphicsState::blendConstants, {color[0], color[1], color[2], color[3]});
}

// There is one device.
void vkCmdSetDeviceMask(VkCommandBuffer, uint32_t) {}

}  // namespace entry
}  // namespace vkreel::soft
