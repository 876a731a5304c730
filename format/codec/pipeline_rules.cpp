#include <algorithm>

#include "format/codec/rules.h"
#include "format/registry/chain.h"

namespace vkreel::rules {
namespace {

bool hasDynamicState(const VkGraphicsPipelineCreateInfo& info, VkDynamicState state) {
  const VkPipelineDynamicStateCreateInfo* dynamic = info.pDynamicState;
  return dynamic && dynamic->pDynamicStates &&
         std::ranges::count(std::span(dynamic->pDynamicStates, dynamic->dynamicStateCount), state) != 0;
}

uint32_t partsOf(const VkGraphicsPipelineCreateInfo& info) {
  if (const auto* library = findInChain<VkGraphicsPipelineLibraryCreateInfoEXT>(info.pNext)) return library->flags;
  const auto* flags2 = findInChain<VkPipelineCreateFlags2CreateInfo>(info.pNext);
  const auto* linked = findInChain<VkPipelineLibraryCreateInfoKHR>(info.pNext);
  const bool isLibrary = ((flags2 ? flags2->flags : info.flags) & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR) != 0;
  if (isLibrary || (linked && linked->libraryCount != 0)) return 0;
  return kVertexInput | kPreRasterization | kFragmentShader | kFragmentOutput;
}

}  // namespace

GraphicsPipeline::GraphicsPipeline(const VkGraphicsPipelineCreateInfo& info, EncodeContext* context)
    : info_(info), context_(context), parts_(partsOf(info)) {}

VkShaderStageFlags GraphicsPipeline::stages() const {
  return has(kPreRasterization) ? stagesOf(info_.pStages, info_.stageCount) : 0;
}

bool GraphicsPipeline::rasterizes(uint32_t parts) const {
  const bool discards = has(kPreRasterization) && info_.pRasterizationState &&
                        info_.pRasterizationState->rasterizerDiscardEnable &&
                        !hasDynamicState(info_, VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
  return has(parts) && !discards;
}

bool GraphicsPipeline::assemblesVertices() const {
  return has(kVertexInput) && !(stages() & VK_SHADER_STAGE_MESH_BIT_EXT);
}

bool GraphicsPipeline::tessellates() const {
  return stages() & (VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT);
}

EncodeContext::SubpassUse GraphicsPipeline::attachments() const {
  if (info_.renderPass) {
    return context_ ? context_->subpassUse(info_.renderPass, info_.subpass) : EncodeContext::SubpassUse{true, true};
  }
  // Without the output part the formats are not known yet, so depth state has to be given.
  if (!has(kFragmentOutput)) return {.depthStencil = true};
  const auto* rendering = findInChain<VkPipelineRenderingCreateInfo>(info_.pNext);
  if (!rendering) return {};
  return {rendering->colorAttachmentCount != 0, rendering->depthAttachmentFormat != VK_FORMAT_UNDEFINED ||
                                                    rendering->stencilAttachmentFormat != VK_FORMAT_UNDEFINED};
}

bool GraphicsPipeline::usesDepthStencil() const { return rasterizes(kFragmentShader) && attachments().depthStencil; }
bool GraphicsPipeline::usesColor() const { return rasterizes(kFragmentOutput) && attachments().color; }

VkShaderStageFlags stagesOf(const VkPipelineShaderStageCreateInfo* stages, uint32_t count) {
  VkShaderStageFlags all = 0;
  for (uint32_t i = 0; stages && i < count; ++i) all |= stages[i].stage;
  return all;
}

bool isDynamic(const Scope& scope, VkDynamicState state) {
  const auto* pipeline = scope.enclosing<VkGraphicsPipelineCreateInfo>();
  return pipeline && hasDynamicState(*pipeline, state);
}

bool describesRendering(const Scope& scope, uint32_t part) {
  if (const auto* pipeline = scope.enclosing<VkGraphicsPipelineCreateInfo>()) {
    return GraphicsPipeline(*pipeline, scope.context).has(part) && !pipeline->renderPass;
  }
  const auto* inheritance = scope.enclosing<VkCommandBufferInheritanceInfo>();
  return !inheritance || (continuesRenderPass(scope) && !inheritance->renderPass);
}

}  // namespace vkreel::rules
