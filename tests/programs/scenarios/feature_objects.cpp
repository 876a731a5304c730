#include "tests/programs/scenarios/feature_objects.h"

#include <array>

namespace vkreel::programs {

Needs withShaderObjects(Needs needs) {
  static VkPhysicalDeviceShaderObjectFeaturesEXT features;
  features = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT, needs.features, VK_TRUE};
  needs.features = &features;
  needs.extensions.push_back(VK_EXT_SHADER_OBJECT_EXTENSION_NAME);
  return needs;
}

Needs withGeneratedCommands(Needs needs) {
  static VkPhysicalDeviceMaintenance5Features maintenance5;
  static VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT features;
  maintenance5 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES, needs.features, VK_TRUE};
  features = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT, &maintenance5, VK_TRUE};
  needs.features = &features;
  needs.extensions.push_back(VK_KHR_MAINTENANCE_5_EXTENSION_NAME);
  needs.extensions.push_back(VK_EXT_DEVICE_GENERATED_COMMANDS_EXTENSION_NAME);
  needs.deviceAddresses = true;
  return needs;
}

VkShaderCreateInfoEXT shaderObjectInfo(const Canvas& canvas, VkShaderStageFlagBits stage, const Words& spirv) {
  return {.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
          .stage = stage,
          .nextStage = stage == VK_SHADER_STAGE_VERTEX_BIT ? VkFlags{VK_SHADER_STAGE_FRAGMENT_BIT} : 0,
          .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
          .codeSize = spirv.size() * kWordBytes,
          .pCode = spirv.data(),
          .pName = "main",
          .pushConstantRangeCount = 1,
          .pPushConstantRanges = &canvas.brushRange};
}

std::vector<Owned<VkShaderEXT>> createShaderObjects(const Gpu& gpu, const std::vector<VkShaderCreateInfoEXT>& infos) {
  std::vector<VkShaderEXT> handles(infos.size());
  check(DEVICE_FUNCTION(gpu, vkCreateShadersEXT)(gpu, infos.size(), infos.data(), nullptr, handles.data()));
  std::vector<Owned<VkShaderEXT>> shaders;
  shaders.reserve(handles.size());
  for (VkShaderEXT handle : handles) shaders.push_back(gpu.own(handle, DEVICE_FUNCTION(gpu, vkDestroyShaderEXT)));
  return shaders;
}

GeneratedDraws::GeneratedDraws(const Canvas& canvas, VkIndirectCommandsLayoutUsageFlagsEXT usage) {
  for (const uint32_t inversion : kInversions) {
    GraphicsState state(canvas.gpu, canvas.layout);
    const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO,
                                                 state.info.pNext, VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};
    const Specialization specialization(inversion);
    state.info.pNext = &flags;
    state.stages[1].pSpecializationInfo = &specialization.info;
    pipelines.push_back(state.create());
  }
  createExecutionSet(canvas);
  createCommandsLayout(canvas, usage);
}

void GeneratedDraws::createExecutionSet(const Canvas& canvas) {
  const Gpu& gpu = canvas.gpu;
  const VkIndirectExecutionSetPipelineInfoEXT members{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
                                                      nullptr, pipelines[0], std::size(kInversions)};
  executionSet = gpu.create(DEVICE_FUNCTION(gpu, vkCreateIndirectExecutionSetEXT),
                            DEVICE_FUNCTION(gpu, vkDestroyIndirectExecutionSetEXT),
                            {.sType = VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT,
                             .type = VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                             .info = {.pPipelineInfo = &members}});
  for (uint32_t index = 1; index < pipelines.size(); ++index) {
    const VkWriteIndirectExecutionSetPipelineEXT write{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                       nullptr, index, pipelines[index]};
    DEVICE_FUNCTION(gpu, vkUpdateIndirectExecutionSetPipelineEXT)(gpu, executionSet, 1, &write);
  }
}

void GeneratedDraws::createCommandsLayout(const Canvas& canvas, VkIndirectCommandsLayoutUsageFlagsEXT usage) {
  constexpr VkStructureType kToken = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT;
  const Gpu& gpu = canvas.gpu;
  const VkIndirectCommandsExecutionSetTokenEXT choose{VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT, kStages};
  const VkIndirectCommandsPushConstantTokenEXT push{canvas.brushRange};
  const std::array<VkIndirectCommandsLayoutTokenEXT, 3> tokens = {{
      {kToken,
       nullptr,
       VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT,
       {.pExecutionSet = &choose},
       offsetof(Sequence, pipeline)},
      {kToken,
       nullptr,
       VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT,
       {.pPushConstant = &push},
       offsetof(Sequence, brush)},
      {kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT, {}, offsetof(Sequence, draw)},
  }};
  commandsLayout = gpu.create(DEVICE_FUNCTION(gpu, vkCreateIndirectCommandsLayoutEXT),
                              DEVICE_FUNCTION(gpu, vkDestroyIndirectCommandsLayoutEXT),
                              {.sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
                               .flags = usage,
                               .shaderStages = kStages,
                               .indirectStride = sizeof(Sequence),
                               .pipelineLayout = canvas.layout,
                               .tokenCount = tokens.size(),
                               .pTokens = tokens.data()});
}

}  // namespace vkreel::programs
