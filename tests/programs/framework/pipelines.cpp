#include "tests/programs/framework/pipelines.h"

#include <sys/stat.h>

#include <cstdio>

namespace vkreel::programs {
namespace {

VkShaderStageFlagBits stageOf(const std::string& name) {
  if (name.ends_with(".vert")) return VK_SHADER_STAGE_VERTEX_BIT;
  if (name.ends_with(".tesc")) return VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
  if (name.ends_with(".tese")) return VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT;
  if (name.ends_with(".frag")) return VK_SHADER_STAGE_FRAGMENT_BIT;
  if (name.ends_with(".task")) return VK_SHADER_STAGE_TASK_BIT_EXT;
  if (name.ends_with(".mesh")) return VK_SHADER_STAGE_MESH_BIT_EXT;
  return VK_SHADER_STAGE_COMPUTE_BIT;
}

}  // namespace

Words loadSpirv(const std::string& name) {
  const std::string path = VKREEL_SHADER_DIR "/" + name + ".spv";
  const Owned<FILE*> file(std::fopen(path.c_str(), "rb"), std::fclose);
  struct stat status{};
  require(file != nullptr && fstat(fileno(file), &status) == 0, path.c_str());
  Words spirv(status.st_size / kWordBytes);
  require(std::fread(spirv.data(), kWordBytes, spirv.size(), file) == spirv.size(), "to read the whole shader");
  return spirv;
}

VkShaderModuleCreateInfo moduleInfo(const Words& spirv) {
  return {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
          .codeSize = spirv.size() * kWordBytes,
          .pCode = spirv.data()};
}

Shader::Shader(const Gpu& gpu, const std::string& name)
    : stage_(stageOf(name)),
      module_(gpu.create(vkCreateShaderModule, vkDestroyShaderModule, moduleInfo(loadSpirv(name)))) {}

VkPipelineShaderStageCreateInfo Shader::stage() const {
  return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
          .stage = stage_,
          .module = module_,
          .pName = "main"};
}

Owned<VkDescriptorSetLayout> createSetLayout(const Gpu& gpu, const Bindings& bindings,
                                             VkDescriptorSetLayoutCreateFlags flags) {
  return gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                    {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                     .flags = flags,
                     .bindingCount = static_cast<uint32_t>(bindings.size()),
                     .pBindings = bindings.data()});
}

Owned<VkPipelineLayout> createPipelineLayout(const Gpu& gpu, const std::vector<VkDescriptorSetLayout>& sets,
                                             const VkPushConstantRange& constants, VkPipelineLayoutCreateFlags flags) {
  return gpu.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                    {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                     .flags = flags,
                     .setLayoutCount = static_cast<uint32_t>(sets.size()),
                     .pSetLayouts = sets.data(),
                     .pushConstantRangeCount = constants.size != 0 ? 1U : 0U,
                     .pPushConstantRanges = &constants});
}

DescriptorSet::DescriptorSet(const Gpu& gpu, VkDescriptorSetLayout layout, const Bindings& bindings) {
  std::vector<VkDescriptorPoolSize> sizes;
  for (const auto& binding : bindings) sizes.push_back({binding.descriptorType, binding.descriptorCount});
  const VkDescriptorPoolInlineUniformBlockCreateInfo inlineBlocks{
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO, .maxInlineUniformBlockBindings = 1};
  pool_ = gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                     {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                      .pNext = &inlineBlocks,
                      .maxSets = 1,
                      .poolSizeCount = static_cast<uint32_t>(sizes.size()),
                      .pPoolSizes = sizes.data()});
  const VkDescriptorSetAllocateInfo allocation{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                               .descriptorPool = pool_,
                                               .descriptorSetCount = 1,
                                               .pSetLayouts = &layout};
  check(vkAllocateDescriptorSets(gpu, &allocation, &set_));
}

void DescriptorSet::bindForCompute(VkCommandBuffer commands, VkPipelineLayout layout) const {
  vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set_, 0, nullptr);
}

Owned<VkPipeline> createComputePipeline(const Gpu& gpu, const std::string& shader, VkPipelineLayout layout) {
  const Shader module(gpu, shader);
  const VkComputePipelineCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, .stage = module.stage(), .layout = layout};
  VkPipeline pipeline = VK_NULL_HANDLE;
  check(vkCreateComputePipelines(gpu, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline));
  return gpu.own(pipeline, vkDestroyPipeline);
}

void dispatchSheet(VkCommandBuffer commands, VkPipeline pipeline) {
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
  vkCmdDispatch(commands, kSheetSide, 1, 1);  // a work group is one row
}

Owned<VkPipeline> createGraphicsPipeline(const Gpu& gpu, const VkGraphicsPipelineCreateInfo& info) {
  VkPipeline pipeline = VK_NULL_HANDLE;
  check(vkCreateGraphicsPipelines(gpu, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline));
  return gpu.own(pipeline, vkDestroyPipeline);
}

GraphicsState::GraphicsState(const Gpu& gpu, VkPipelineLayout layout, const std::vector<std::string>& shaderNames)
    : gpu(gpu) {
  for (const std::string& name : shaderNames) stages.push_back(shaders.emplace_back(gpu, name).stage());
  info.stageCount = static_cast<uint32_t>(stages.size());
  info.pStages = stages.data();
  info.layout = layout;
}

void GraphicsState::useRenderPass(VkRenderPass renderPass) {
  info.pNext = nullptr;
  info.renderPass = renderPass;
}

void GraphicsState::discardEverything() {
  rasterization.rasterizerDiscardEnable = VK_TRUE;
  rendering.colorAttachmentCount = 0;
}

void GraphicsState::usePointsOfWords() {
  static constexpr VkVertexInputBindingDescription kBinding{.stride = kWordBytes};
  static constexpr VkVertexInputAttributeDescription kAttribute{.format = VK_FORMAT_R32_UINT};
  inputAssembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  vertexInput.vertexBindingDescriptionCount = 1;
  vertexInput.pVertexBindingDescriptions = &kBinding;
  vertexInput.vertexAttributeDescriptionCount = 1;
  vertexInput.pVertexAttributeDescriptions = &kAttribute;
}

void GraphicsState::makeDynamic(std::vector<VkDynamicState> states) {
  dynamicStates = std::move(states);
  dynamic.dynamicStateCount = static_cast<uint32_t>(dynamicStates.size());
  dynamic.pDynamicStates = dynamicStates.data();
  info.pDynamicState = &dynamic;
}

}  // namespace vkreel::programs
