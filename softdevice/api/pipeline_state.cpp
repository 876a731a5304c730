#include "softdevice/api/pipeline_state.h"

#include "softdevice/api/entry.h"
#include "softdevice/api/render_pass.h"

namespace vkreel::soft {
namespace {

// A member of GraphicsState: the part of a pipeline that it belongs to, and the one or two names that make it dynamic.
struct Member {
  LibraryParts part;
  size_t offset;
  size_t size;
  VkDynamicState name = VK_DYNAMIC_STATE_MAX_ENUM;
  VkDynamicState otherName = VK_DYNAMIC_STATE_MAX_ENUM;
};

#define VKREEL_MEMBER(member) offsetof(GraphicsState, member), sizeof(GraphicsState::member)
constexpr Member kMembers[] = {
    {kVertexInput, VKREEL_MEMBER(vertexInput), VK_DYNAMIC_STATE_VERTEX_INPUT_EXT},
    {kVertexInput, VKREEL_MEMBER(strides), VK_DYNAMIC_STATE_VERTEX_INPUT_EXT,
     VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE},
    {kVertexInput, VKREEL_MEMBER(topology), VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY},
    {kVertexInput, VKREEL_MEMBER(primitiveRestartEnable), VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE},
    {kPreRasterization, VKREEL_MEMBER(patchControlPoints), VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT},
    {kPreRasterization, VKREEL_MEMBER(domainOrigin), VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT},
    {kPreRasterization, VKREEL_MEMBER(viewportCount), VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT},
    {kPreRasterization, VKREEL_MEMBER(viewports), VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT},
    {kPreRasterization, VKREEL_MEMBER(scissors), VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT},
    {kPreRasterization, VKREEL_MEMBER(negativeOneToOne), VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT},
    {kPreRasterization, VKREEL_MEMBER(depthClampEnable), VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT},
    {kPreRasterization, VKREEL_MEMBER(depthClipEnable), VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT},
    {kPreRasterization, VKREEL_MEMBER(rasterizerDiscardEnable), VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE},
    {kPreRasterization, VKREEL_MEMBER(rasterizationStream), VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT},
    {kPreRasterization, VKREEL_MEMBER(provokingVertexMode), VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT},
    {kPreRasterization, VKREEL_MEMBER(polygonMode), VK_DYNAMIC_STATE_POLYGON_MODE_EXT},
    {kPreRasterization, VKREEL_MEMBER(cullMode), VK_DYNAMIC_STATE_CULL_MODE},
    {kPreRasterization, VKREEL_MEMBER(frontFace), VK_DYNAMIC_STATE_FRONT_FACE},
    {kPreRasterization, VKREEL_MEMBER(depthBiasEnable), VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE},
    {kPreRasterization, VKREEL_MEMBER(depthBias), VK_DYNAMIC_STATE_DEPTH_BIAS},
    {kPreRasterization, VKREEL_MEMBER(lineWidth), VK_DYNAMIC_STATE_LINE_WIDTH},
    {kPreRasterization, VKREEL_MEMBER(lineMode), VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT},
    {kPreRasterization, VKREEL_MEMBER(stippleEnable), VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT},
    {kPreRasterization, VKREEL_MEMBER(stipple), VK_DYNAMIC_STATE_LINE_STIPPLE},
    {kFragmentShader, VKREEL_MEMBER(depthTestEnable), VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE},
    {kFragmentShader, VKREEL_MEMBER(depthWriteEnable), VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE},
    {kFragmentShader, VKREEL_MEMBER(depthCompareOp), VK_DYNAMIC_STATE_DEPTH_COMPARE_OP},
    {kFragmentShader, VKREEL_MEMBER(depthBoundsTestEnable), VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE},
    {kFragmentShader, VKREEL_MEMBER(depthBounds), VK_DYNAMIC_STATE_DEPTH_BOUNDS},
    {kFragmentShader, VKREEL_MEMBER(stencilTestEnable), VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE},
    {kFragmentShader, VKREEL_MEMBER(stencilOps), VK_DYNAMIC_STATE_STENCIL_OP},
    {kFragmentShader, VKREEL_MEMBER(stencilCompareMask), VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK},
    {kFragmentShader, VKREEL_MEMBER(stencilWriteMask), VK_DYNAMIC_STATE_STENCIL_WRITE_MASK},
    {kFragmentShader, VKREEL_MEMBER(stencilReference), VK_DYNAMIC_STATE_STENCIL_REFERENCE},
    {kFragmentOutput, VKREEL_MEMBER(samples), VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT},
    {kFragmentOutput, VKREEL_MEMBER(minSampleShading)},
    {kFragmentOutput, VKREEL_MEMBER(sampleMask), VK_DYNAMIC_STATE_SAMPLE_MASK_EXT},
    {kFragmentOutput, VKREEL_MEMBER(alphaToCoverageEnable), VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT},
    {kFragmentOutput, VKREEL_MEMBER(alphaToOneEnable), VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT},
    {kFragmentOutput, VKREEL_MEMBER(logicOpEnable), VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT},
    {kFragmentOutput, VKREEL_MEMBER(logicOp), VK_DYNAMIC_STATE_LOGIC_OP_EXT},
    {kFragmentOutput, VKREEL_MEMBER(blendEnable), VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT},
    {kFragmentOutput, VKREEL_MEMBER(blendEquation), VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT},
    {kFragmentOutput, VKREEL_MEMBER(colorWriteMask), VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT},
    {kFragmentOutput, VKREEL_MEMBER(colorWriteEnable), VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT},
    {kFragmentOutput, VKREEL_MEMBER(blendConstants), VK_DYNAMIC_STATE_BLEND_CONSTANTS},
};
#undef VKREEL_MEMBER
static_assert(std::size(kMembers) <= 64 && std::is_trivially_copyable_v<GraphicsState>);

template <class Test>
constexpr uint64_t membersWhere(const Test& test) {
  uint64_t bits = 0;
  for (size_t i = 0; i < std::size(kMembers); ++i) bits |= uint64_t{test(kMembers[i])} << i;
  return bits;
}

constexpr uint64_t membersOf(LibraryParts parts) {
  return membersWhere([&](const Member& member) { return (member.part & parts) != 0; });
}

constexpr uint64_t membersNamed(VkDynamicState name) {
  return membersWhere([&](const Member& member) { return member.name == name || member.otherName == name; });
}

void copyMembers(uint64_t members, const GraphicsState& from, GraphicsState& to) {
  for (; members != 0; members &= members - 1) {
    const Member& member = kMembers[std::countr_zero(members)];
    std::memcpy(reinterpret_cast<char*>(&to) + member.offset, reinterpret_cast<const char*>(&from) + member.offset,
                member.size);
  }
}

void readVertexInput(const VkPipelineVertexInputStateCreateInfo& info, GraphicsState& state) {
  for (const auto& [number, stride, rate] :
       std::span(info.pVertexBindingDescriptions, info.vertexBindingDescriptionCount)) {
    if (number >= kMaxVertexBindings) unsupported("vertex binding " + std::to_string(number));
    state.strides[number] = stride;
    state.vertexInput.bindings[number] = {rate == VK_VERTEX_INPUT_RATE_INSTANCE};
  }
  for (const auto& [location, binding, format, offset] :
       std::span(info.pVertexAttributeDescriptions, info.vertexAttributeDescriptionCount)) {
    state.vertexInput.setAttribute(location, {format, binding, offset});
  }
  const auto divisors = chained<VkPipelineVertexInputDivisorStateCreateInfo>(&info);
  for (const auto& [binding, divisor] :
       std::span(divisors.pVertexBindingDivisors, divisors.vertexBindingDivisorCount)) {
    state.vertexInput.bindings.at(binding).divisor = divisor;
  }
}

void readRasterization(const VkPipelineRasterizationStateCreateInfo& info, GraphicsState& state) {
  state.depthClampEnable = info.depthClampEnable;
  state.rasterizerDiscardEnable = info.rasterizerDiscardEnable;
  state.polygonMode = info.polygonMode;
  state.cullMode = info.cullMode;
  state.frontFace = info.frontFace;
  state.depthBiasEnable = info.depthBiasEnable;
  state.depthBias = {info.depthBiasConstantFactor, info.depthBiasClamp, info.depthBiasSlopeFactor,
                     chained<VkDepthBiasRepresentationInfoEXT>(&info).depthBiasRepresentation};
  state.lineWidth = info.lineWidth;
  if (const auto* clip = findInChain<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(&info))
    state.depthClipEnable = clip->depthClipEnable;
  state.rasterizationStream = chained<VkPipelineRasterizationStateStreamCreateInfoEXT>(&info).rasterizationStream;
  state.provokingVertexMode =
      chained<VkPipelineRasterizationProvokingVertexStateCreateInfoEXT>(&info).provokingVertexMode;
  const auto line = chained<VkPipelineRasterizationLineStateCreateInfo>(&info);
  state.lineMode = line.lineRasterizationMode;
  state.stippleEnable = line.stippledLineEnable;
  state.stipple = {line.lineStippleFactor, line.lineStipplePattern};
}

void readDepthStencil(const VkPipelineDepthStencilStateCreateInfo& info, GraphicsState& state) {
  const auto operations = [](const VkStencilOpState& face) {
    return StencilOps{face.failOp, face.passOp, face.depthFailOp, face.compareOp};
  };
  state.depthTestEnable = info.depthTestEnable;
  state.depthWriteEnable = info.depthWriteEnable;
  state.depthCompareOp = info.depthCompareOp;
  state.depthBoundsTestEnable = info.depthBoundsTestEnable;
  state.depthBounds = {info.minDepthBounds, info.maxDepthBounds};
  state.stencilTestEnable = info.stencilTestEnable;
  state.stencilOps = {operations(info.front), operations(info.back)};
  state.stencilCompareMask = {info.front.compareMask, info.back.compareMask};
  state.stencilWriteMask = {info.front.writeMask, info.back.writeMask};
  state.stencilReference = {info.front.reference, info.back.reference};
}

void readMultisample(const VkPipelineMultisampleStateCreateInfo& info, bool hasMask, GraphicsState& state) {
  state.samples = info.rasterizationSamples;
  state.minSampleShading = info.sampleShadingEnable ? info.minSampleShading : 0;
  if (hasMask && info.pSampleMask != nullptr) state.sampleMask = *info.pSampleMask;
  state.alphaToCoverageEnable = info.alphaToCoverageEnable;
  state.alphaToOneEnable = info.alphaToOneEnable;
}

}  // namespace

bool PipelineState::isStatic(VkDynamicState which) const { return (staticMembers_ & membersNamed(which)) != 0; }
bool PipelineState::neverRasterizes() const {
  return isStatic(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE) && values_.rasterizerDiscardEnable;
}
bool PipelineState::fixesVertexRoutine() const { return isStatic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT); }

bool PipelineState::fixesFragmentRoutine() const {
  // The states of Vulkan 1.0 are all read while a routine runs.
  constexpr uint64_t kNeeded = membersOf(kFragmentShader | kFragmentOutput) & membersWhere([](const Member& member) {
                                 return member.name > VK_DYNAMIC_STATE_STENCIL_REFERENCE;
                               });
  return (staticMembers_ & kNeeded) == kNeeded && !neverRasterizes();
}

void PipelineState::copyStaticTo(GraphicsState& state) const { copyMembers(staticMembers_, values_, state); }

void PipelineState::include(const PipelineState& library) {
  copyMembers(membersOf(library.parts_), library.values_, values_);
  staticMembers_ |= library.staticMembers_;
  parts_ |= library.parts_;
  if ((library.parts_ & kFragmentOutput) != 0) targets_ = library.targets_;
}

void PipelineState::readViewports(const VkPipelineViewportStateCreateInfo& info) {
  const auto copy = [](const auto* from, uint32_t count, auto& to) {
    if (count > kMaxViewports) unsupported("more than " + std::to_string(kMaxViewports) + " viewports");
    if (from != nullptr) std::copy_n(from, count, to.begin());
  };
  values_.viewportCount = info.viewportCount;
  if (isStatic(VK_DYNAMIC_STATE_VIEWPORT)) copy(info.pViewports, info.viewportCount, values_.viewports);
  if (isStatic(VK_DYNAMIC_STATE_SCISSOR)) copy(info.pScissors, info.scissorCount, values_.scissors);
  values_.negativeOneToOne = chained<VkPipelineViewportDepthClipControlCreateInfoEXT>(&info).negativeOneToOne;
}

void PipelineState::readColorBlend(const VkPipelineColorBlendStateCreateInfo& info) {
  values_.logicOpEnable = info.logicOpEnable;
  values_.logicOp = info.logicOp;
  values_.blendConstants = std::to_array(info.blendConstants);
  const bool hasAttachments = isStatic(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT) ||
                              isStatic(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT) ||
                              isStatic(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT);
  for (uint32_t i = 0;
       hasAttachments && info.pAttachments != nullptr && i < std::min(info.attachmentCount, kMaxColorAttachments);
       ++i) {
    const auto& [isOn, source, destination, op, alphaSource, alphaDestination, alphaOp, mask] = info.pAttachments[i];
    values_.blendEnable[i] = isOn;
    values_.blendEquation[i] = {source, destination, op, alphaSource, alphaDestination, alphaOp};
    values_.colorWriteMask[i] = mask;
  }
  if (!isStatic(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)) return;
  const auto enables = chained<VkPipelineColorWriteCreateInfoEXT>(&info);
  std::copy_n(enables.pColorWriteEnables, std::min(enables.attachmentCount, kMaxColorAttachments),
              values_.colorWriteEnable.begin());
}

void PipelineState::readTargets(const VkGraphicsPipelineCreateInfo& info) {
  std::array<VkFormat, kTargetCount>& formats = targets_.formats;
  if (info.renderPass != VK_NULL_HANDLE) {
    formats = object(info.renderPass)->formatsOf(info.subpass);
  } else {
    const auto rendering = chained<VkPipelineRenderingCreateInfo>(&info);
    const uint32_t count = std::min(rendering.colorAttachmentCount, kMaxColorAttachments);
    std::ranges::copy(optionalArray(rendering.pColorAttachmentFormats, count), formats.begin());
    formats[kDepthTarget] = rendering.depthAttachmentFormat;
    formats[kStencilTarget] = rendering.stencilAttachmentFormat;
  }
  formats[kDepthTarget] = aspectFormat(formats[kDepthTarget], VK_IMAGE_ASPECT_DEPTH_BIT);
  if (formats[kStencilTarget] != VK_FORMAT_UNDEFINED) formats[kStencilTarget] = VK_FORMAT_S8_UINT;
}

// A structure may be absent when all its members are dynamic.
void PipelineState::read(const VkGraphicsPipelineCreateInfo& info, LibraryParts parts, VkShaderStageFlags stages) {
  const auto has = [&](LibraryParts part) { return (parts & part) != 0; };
  parts_ |= parts;
  staticMembers_ |= membersOf(parts);
  for (uint32_t i = 0; info.pDynamicState != nullptr && i < info.pDynamicState->dynamicStateCount; ++i) {
    const VkDynamicState which = info.pDynamicState->pDynamicStates[i];
    if (membersNamed(which) == 0) unsupported("dynamic state " + std::to_string(which));
    staticMembers_ &= ~(membersNamed(which) & membersOf(parts));
  }

  if (has(kVertexInput) && (stages & VK_SHADER_STAGE_MESH_BIT_EXT) == 0) {
    if (fixesVertexRoutine() && info.pVertexInputState != nullptr) readVertexInput(*info.pVertexInputState, values_);
    if (const auto* assembly = info.pInputAssemblyState) {
      values_.topology = assembly->topology;
      values_.primitiveRestartEnable = assembly->primitiveRestartEnable;
    }
  }
  if (has(kPreRasterization)) {
    if ((stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) != 0 && info.pTessellationState != nullptr) {
      values_.patchControlPoints = info.pTessellationState->patchControlPoints;
      values_.domainOrigin =
          chained<VkPipelineTessellationDomainOriginStateCreateInfo>(info.pTessellationState).domainOrigin;
    }
    if (info.pRasterizationState != nullptr) readRasterization(*info.pRasterizationState, values_);
    if (!neverRasterizes() && info.pViewportState != nullptr) readViewports(*info.pViewportState);
  }
  if (neverRasterizes() || !has(kFragmentShader | kFragmentOutput)) return;

  // A fragment shader for dynamic rendering that is built by itself cannot know its attachments.
  const bool knowsTargets = has(kFragmentOutput) || info.renderPass != VK_NULL_HANDLE;
  if (knowsTargets) readTargets(info);
  const auto isUsed = [&](uint32_t first, uint32_t count) {
    return std::ranges::count(std::span(targets_.formats).subspan(first, count), VK_FORMAT_UNDEFINED) < count;
  };
  if (has(kFragmentShader) && (!knowsTargets || isUsed(kDepthTarget, 2)) && info.pDepthStencilState != nullptr) {
    readDepthStencil(*info.pDepthStencilState, values_);
  }
  if (!has(kFragmentOutput)) return;
  if (info.pMultisampleState != nullptr)
    readMultisample(*info.pMultisampleState, isStatic(VK_DYNAMIC_STATE_SAMPLE_MASK_EXT), values_);
  if (isUsed(0, kMaxColorAttachments) && info.pColorBlendState != nullptr) readColorBlend(*info.pColorBlendState);
}

}  // namespace vkreel::soft
