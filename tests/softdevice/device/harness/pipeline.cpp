#include "tests/softdevice/device/harness/pipeline.h"

namespace vkreel::test {

std::string vertexShader(const std::string& body, const std::string& declarations, const std::string& qualifier) {
  return declarations + R"(
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec4 color;
      layout(location = 0) )" +
         qualifier + R"( out vec4 shade;
      void main() {
        gl_Position = position;
        gl_PointSize = 1;
        shade = color;
        )" +
         body + "\n}";
}

std::string fragmentShader(const std::string& body, const std::string& declarations, const std::string& qualifier) {
  return declarations + "\nlayout(location = 0) " + qualifier + R"( in vec4 shade;
      layout(location = 0) out vec4 result;
      void main() {
        )" +
         body + "\n}";
}

void PipelineState::testDepth(VkCompareOp compare) {
  depthStencil.depthTestEnable = VK_TRUE;
  depthStencil.depthWriteEnable = VK_TRUE;
  depthStencil.depthCompareOp = compare;
}

void PipelineState::shadeFlat() { fragment = fragmentShader("result = shade;", "", "flat"); }

VkPipeline Pass::create(PipelineState state) const {
  if (!state.vertex.empty()) state.addStage(VK_SHADER_STAGE_VERTEX_BIT, state.vertex);
  if (!state.fragment.empty()) state.addStage(VK_SHADER_STAGE_FRAGMENT_BIT, state.fragment);
  std::vector<VkPipelineShaderStageCreateInfo> stages;
  stages.reserve(state.otherStages.size());
  for (const auto& [stage, spirv] : state.otherStages) stages.push_back(makeStage(gpu, stage, spirv));
  const VkPipelineTessellationStateCreateInfo tessellation{VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                                                           nullptr, 0, state.patchControlPoints};
  const VkPipelineVertexInputStateCreateInfo input{.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                                                   .pNext = state.vertexInputNext,
                                                   .vertexBindingDescriptionCount = countOf(state.bindings),
                                                   .pVertexBindingDescriptions = state.bindings.data(),
                                                   .vertexAttributeDescriptionCount = countOf(state.attributes),
                                                   .pVertexAttributeDescriptions = state.attributes.data()};
  const VkPipelineViewportStateCreateInfo viewport{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 1, &state.viewport, 1, &state.scissor};
  const VkPipelineDynamicStateCreateInfo dynamic{VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, nullptr, 0,
                                                 countOf(state.dynamic), state.dynamic.data()};
  state.assembly.sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO;
  state.raster.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO;
  state.multisample.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO;
  state.depthStencil.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO;
  state.blend.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO;
  state.blend.attachmentCount = countOf(state.attachments);
  state.blend.pAttachments = state.attachments.data();
  const VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                          .pNext = state.next,
                                          .flags = state.flags,
                                          .stageCount = countOf(stages),
                                          .pStages = stages.data(),
                                          .pVertexInputState = &input,
                                          .pInputAssemblyState = &state.assembly,
                                          .pTessellationState = &tessellation,
                                          .pViewportState = &viewport,
                                          .pRasterizationState = &state.raster,
                                          .pMultisampleState = &state.multisample,
                                          .pDepthStencilState = &state.depthStencil,
                                          .pColorBlendState = &state.blend,
                                          .pDynamicState = &dynamic,
                                          .layout = bindings.layout,
                                          .renderPass = renderPass,
                                          .subpass = subpass};
  VkPipeline pipeline = VK_NULL_HANDLE;
  check(vkCreateGraphicsPipelines(gpu.device(), VK_NULL_HANDLE, 1, &info, nullptr, &pipeline));
  return gpu.own(pipeline, vkDestroyPipeline);
}

void Pass::use(const PipelineState& state) const {
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, create(state));
  bindings.bind(commands, VK_PIPELINE_BIND_POINT_GRAPHICS);
}

void Pass::bindVertices(const Buffer& buffer, uint32_t binding, VkDeviceSize offset) const {
  vkCmdBindVertexBuffers(commands, binding, 1, &buffer.handle, &offset);
}

void Pass::draw(const std::vector<Vertex>& vertices) const {
  bindVertices(makeBuffer(gpu, vertices));
  vkCmdDraw(commands, countOf(vertices), 1, 0, 0);
}

}  // namespace vkreel::test
