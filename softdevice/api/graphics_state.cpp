// Reads the fixed-function state of a pipeline. A structure that the specification says is ignored is never touched.
#include "softdevice/api/entry.h"
#include "softdevice/api/pipeline.h"
#include "softdevice/api/render_pass.h"

namespace vkreel::soft {
namespace {

void readVertexInput(const VkPipelineVertexInputStateCreateInfo& input, GraphicsState& state) {
  const std::span bindings(input.pVertexBindingDescriptions, input.vertexBindingDescriptionCount);
  for (const auto& [location, number, format, offset] :
       std::span(input.pVertexAttributeDescriptions, input.vertexAttributeDescriptionCount)) {
    const auto binding = std::ranges::find(bindings, number, &VkVertexInputBindingDescription::binding);
    if (location >= kMaxLocations || number >= kMaxVertexBindings || binding == bindings.end()) {
      unsupported("vertex attribute " + std::to_string(location) + " in binding " + std::to_string(number));
    }
    if (formatProperties(format).bufferFeatures == 0)
      unsupported(std::string("vertex attributes of ") + formatInfo(format).name);
    state.attributes.resize(std::max<size_t>(state.attributes.size(), location + 1));
    state.attributes[location] = {number, offset, binding->stride};
    state.vertex.formats[location] = format;
    state.vertex.perInstance |= uint32_t{binding->inputRate == VK_VERTEX_INPUT_RATE_INSTANCE} << location;
  }
}

void readRasterization(const VkPipelineRasterizationStateCreateInfo& info, GraphicsState& state) {
  state.raster.polygonMode = info.polygonMode;
  state.raster.cullMode = info.cullMode;
  state.raster.frontFace = info.frontFace;
  state.raster.clampsDepth = info.depthClampEnable;
  state.raster.biasesDepth = info.depthBiasEnable;
  state.dynamic.depthBias = {info.depthBiasConstantFactor, info.depthBiasClamp, info.depthBiasSlopeFactor};
  state.dynamic.lineWidth = info.lineWidth;
}

void readViewport(const VkPipelineViewportStateCreateInfo& info, GraphicsState& state) {
  if (info.viewportCount > 1) unsupported("the feature multiViewport");
  if ((state.dynamicStates >> VK_DYNAMIC_STATE_VIEWPORT & 1) == 0) state.dynamic.viewport = *info.pViewports;
  if ((state.dynamicStates >> VK_DYNAMIC_STATE_SCISSOR & 1) == 0) state.dynamic.scissor = *info.pScissors;
}

void readMultisample(const VkPipelineMultisampleStateCreateInfo& info, FragmentState& state) {
  state.samples = info.rasterizationSamples;
  if (state.samples != 1 && state.samples != kMaxSamples)
    unsupported("rasterising " + std::to_string(state.samples) + " samples");
  if (info.pSampleMask != nullptr) state.sampleMask = *info.pSampleMask;
  state.shadesSamples = info.sampleShadingEnable && info.minSampleShading * static_cast<float>(state.samples) > 1;
  state.alphaToCoverage = info.alphaToCoverageEnable;
  state.alphaToOne = info.alphaToOneEnable;
}

void readDepthStencil(const VkPipelineDepthStencilStateCreateInfo& info, GraphicsState& state) {
  FragmentState& fragment = state.fragment;
  if (fragment.formats[kDepthTarget] != VK_FORMAT_UNDEFINED) {
    if (info.depthTestEnable) fragment.depthCompare = info.depthCompareOp;
    fragment.writesDepth = info.depthTestEnable && info.depthWriteEnable;
    fragment.testsDepthBounds = info.depthBoundsTestEnable;
  }
  if (fragment.formats[kStencilTarget] != VK_FORMAT_UNDEFINED && info.stencilTestEnable) {
    fragment.stencil[0] = {info.front.failOp, info.front.passOp, info.front.depthFailOp, info.front.compareOp};
    fragment.stencil[1] = {info.back.failOp, info.back.passOp, info.back.depthFailOp, info.back.compareOp};
  }
  state.dynamic.depthBounds = {info.minDepthBounds, info.maxDepthBounds};
  state.dynamic.stencilCompareMask = {info.front.compareMask, info.back.compareMask};
  state.dynamic.stencilWriteMask = {info.front.writeMask, info.back.writeMask};
  state.dynamic.stencilReference = {info.front.reference, info.back.reference};
}

void readColorBlend(const VkPipelineColorBlendStateCreateInfo& info, GraphicsState& state) {
  state.fragment.usesLogicOp = info.logicOpEnable;
  if (info.logicOpEnable) state.fragment.logicOp = info.logicOp;
  for (uint32_t i = 0; i < std::min(info.attachmentCount, kMaxColorAttachments); ++i) {
    if (state.fragment.formats[i] == VK_FORMAT_UNDEFINED) continue;
    const VkPipelineColorBlendAttachmentState& blend = info.pAttachments[i];
    if (blend.blendEnable && blend.colorBlendOp > VK_BLEND_OP_MAX) unsupported("advanced blend operations");
    state.fragment.blend[i] =
        blend.blendEnable ? blend : VkPipelineColorBlendAttachmentState{.colorWriteMask = blend.colorWriteMask};
  }
  std::ranges::copy(info.blendConstants, state.dynamic.blendConstants.begin());
}

template <class T>
const T& required(const T* state) {
  if (state == nullptr) throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "it lacks a structure of state that it needs");
  return *state;
}

}  // namespace

void DynamicState::takeStatic(const DynamicState& pipeline, uint32_t dynamicStates) {
  const auto take = [&](VkDynamicState which, auto member) {
    if ((dynamicStates >> which & 1) == 0) this->*member = pipeline.*member;
  };
  take(VK_DYNAMIC_STATE_VIEWPORT, &DynamicState::viewport);
  take(VK_DYNAMIC_STATE_SCISSOR, &DynamicState::scissor);
  take(VK_DYNAMIC_STATE_LINE_WIDTH, &DynamicState::lineWidth);
  take(VK_DYNAMIC_STATE_DEPTH_BIAS, &DynamicState::depthBias);
  take(VK_DYNAMIC_STATE_BLEND_CONSTANTS, &DynamicState::blendConstants);
  take(VK_DYNAMIC_STATE_DEPTH_BOUNDS, &DynamicState::depthBounds);
  take(VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, &DynamicState::stencilCompareMask);
  take(VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, &DynamicState::stencilWriteMask);
  take(VK_DYNAMIC_STATE_STENCIL_REFERENCE, &DynamicState::stencilReference);
}

GraphicsState readGraphicsState(const VkGraphicsPipelineCreateInfo& info) {
  GraphicsState state;
  for (uint32_t i = 0; info.pDynamicState != nullptr && i < info.pDynamicState->dynamicStateCount; ++i) {
    const uint32_t which = info.pDynamicState->pDynamicStates[i];
    if (which > VK_DYNAMIC_STATE_STENCIL_REFERENCE) unsupported("dynamic state " + std::to_string(which));
    state.dynamicStates |= 1U << which;
  }
  readVertexInput(required(info.pVertexInputState), state);
  state.topology = &topologyOf(required(info.pInputAssemblyState).topology);
  state.restartsPrimitives = info.pInputAssemblyState->primitiveRestartEnable;
  readRasterization(required(info.pRasterizationState), state);
  if (info.pRasterizationState->rasterizerDiscardEnable) return state;

  if (info.renderPass == VK_NULL_HANDLE) unsupported("the feature dynamicRendering");
  const RenderPass& renderPass = *object(info.renderPass);
  uint32_t targets = 0;
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    const uint32_t attachment = renderPass.subpasses.at(info.subpass).attachments[target];
    if (attachment == VK_ATTACHMENT_UNUSED) continue;
    const VkImageAspectFlags aspect = target == kStencilTarget ? VK_IMAGE_ASPECT_STENCIL_BIT : 0;
    state.fragment.formats[target] = aspectFormat(renderPass.attachments.at(attachment).format, aspect);
    targets |= 1U << target;
  }
  readViewport(required(info.pViewportState), state);
  readMultisample(required(info.pMultisampleState), state.fragment);
  if (targets >> kDepthTarget != 0) readDepthStencil(required(info.pDepthStencilState), state);
  if (targets % (1U << kDepthTarget) != 0) readColorBlend(required(info.pColorBlendState), state);
  state.raster.depthFormat = state.fragment.formats[kDepthTarget];
  state.raster.samples = state.fragment.samples;
  return state;
}

}  // namespace vkreel::soft
