// Shaders, layouts, descriptor sets and pipelines.
#pragma once

#include <string>

#include "tests/programs/framework/resources.h"

namespace vkreel::programs {

// The SPIR-V of a file in tests/programs/shaders, such as "cell.vert".
Words loadSpirv(const std::string& name);
VkShaderModuleCreateInfo moduleInfo(const Words& spirv);

// A module, and its stage, which follows from the file's ending.
class Shader {
 public:
  Shader(const Gpu& gpu, const std::string& name);

  VkPipelineShaderStageCreateInfo stage() const;

 private:
  VkShaderStageFlagBits stage_;
  Owned<VkShaderModule> module_;
};

// The value of specialisation constant 0.
struct Specialization {
  explicit Specialization(uint32_t constant) : value(constant) {}
  Specialization(const Specialization&) = delete;
  Specialization& operator=(const Specialization&) = delete;

  uint32_t value;
  VkSpecializationMapEntry entry{.size = kWordBytes};
  VkSpecializationInfo info{.mapEntryCount = 1, .pMapEntries = &entry, .dataSize = kWordBytes, .pData = &value};
};

using Bindings = std::vector<VkDescriptorSetLayoutBinding>;

Owned<VkDescriptorSetLayout> createSetLayout(const Gpu& gpu, const Bindings& bindings,
                                             VkDescriptorSetLayoutCreateFlags flags = 0);
// An empty range stands for no push constants.
Owned<VkPipelineLayout> createPipelineLayout(const Gpu& gpu, const std::vector<VkDescriptorSetLayout>& sets,
                                             const VkPushConstantRange& constants = {},
                                             VkPipelineLayoutCreateFlags flags = 0);

// A set in a pool of its own.
class DescriptorSet {
 public:
  DescriptorSet(const Gpu& gpu, VkDescriptorSetLayout layout, const Bindings& bindings);

  operator VkDescriptorSet() const { return set_; }
  VkDescriptorPool pool() const { return pool_; }
  void bindForCompute(VkCommandBuffer commands, VkPipelineLayout layout) const;

 private:
  Owned<VkDescriptorPool> pool_;
  VkDescriptorSet set_ = VK_NULL_HANDLE;
};

Owned<VkPipeline> createComputePipeline(const Gpu& gpu, const std::string& shader, VkPipelineLayout layout);
// Runs a compute shader with one invocation for each word of a sheet.
void dispatchSheet(VkCommandBuffer commands, VkPipeline pipeline);

Owned<VkPipeline> createGraphicsPipeline(const Gpu& gpu, const VkGraphicsPipelineCreateInfo& info);

inline constexpr VkViewport kSheetViewport = {0, 0, kSheetSide, kSheetSide, 0, 1};
inline constexpr VkRect2D kSheetArea = {{0, 0}, kSheetExtent};
inline constexpr VkColorComponentFlags kAllComponents = 0xf;

// The description of a pipeline that draws opaque triangles on a sheet. Alter any member, then call create().
struct GraphicsState {
  GraphicsState(const Gpu& gpu, VkPipelineLayout layout,
                const std::vector<std::string>& shaderNames = {"cell.vert", "flat.frag"});
  GraphicsState(const GraphicsState&) = delete;
  GraphicsState& operator=(const GraphicsState&) = delete;

  void makeDynamic(std::vector<VkDynamicState> states);
  // Turns the rasteriser off, and does without attachments.
  void discardEverything();
  void useRenderPass(VkRenderPass renderPass);
  // Points, from one binding with one word for each vertex.
  void usePointsOfWords();
  Owned<VkPipeline> create() const { return createGraphicsPipeline(gpu, info); }

  const Gpu& gpu;
  std::vector<Shader> shaders;
  std::vector<VkPipelineShaderStageCreateInfo> stages;
  std::vector<VkDynamicState> dynamicStates;
  VkPipelineVertexInputStateCreateInfo vertexInput{.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
  VkPipelineInputAssemblyStateCreateInfo inputAssembly{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
  VkPipelineViewportStateCreateInfo viewport{.sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                                             .viewportCount = 1,
                                             .pViewports = &kSheetViewport,
                                             .scissorCount = 1,
                                             .pScissors = &kSheetArea};
  VkPipelineRasterizationStateCreateInfo rasterization{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
  VkPipelineMultisampleStateCreateInfo multisample{.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                   .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  VkPipelineColorBlendAttachmentState attachment{.colorWriteMask = kAllComponents};
  VkPipelineColorBlendStateCreateInfo colorBlend{.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                 .attachmentCount = 1,
                                                 .pAttachments = &attachment};
  VkPipelineDynamicStateCreateInfo dynamic{.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO};
  VkPipelineRenderingCreateInfo rendering{.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                          .colorAttachmentCount = 1,
                                          .pColorAttachmentFormats = &kColorFormat};
  VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                    .pNext = &rendering,
                                    .pVertexInputState = &vertexInput,
                                    .pInputAssemblyState = &inputAssembly,
                                    .pViewportState = &viewport,
                                    .pRasterizationState = &rasterization,
                                    .pMultisampleState = &multisample,
                                    .pColorBlendState = &colorBlend};
};

}  // namespace vkreel::programs
