// The parts of VK_EXT_device_generated_commands that every use needs.
#pragma once

#include "tests/softdevice/device/harness/everything.h"

namespace vkreel::test {

constexpr VkShaderStageFlags kGeneratedStages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;

inline VkIndirectCommandsLayoutTokenEXT token(VkIndirectCommandsTokenTypeEXT type, size_t offset,
                                              VkIndirectCommandsTokenDataEXT data = {}) {
  return {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT, nullptr, type, data, static_cast<uint32_t>(offset)};
}

template <class T>
VkDeviceAddress addressOf(Gpu& gpu, const std::vector<T>& content, VkBufferUsageFlags usage = kEveryCoreUsage) {
  const VkMemoryAllocateFlagsInfo flags{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                        VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  const Buffer buffer =
      makeBuffer(gpu, content.size() * sizeof(T), usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, &flags);
  std::memcpy(buffer.mapped, content.data(), buffer.size);
  const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer.handle};
  return vkGetBufferDeviceAddress(gpu.device(), &info);
}

// Runs no more sequences than `count`, which is in a buffer.
template <class Sequence>
void executeGenerated(const Pass& pass, const std::vector<VkIndirectCommandsLayoutTokenEXT>& tokens,
                      const std::vector<Sequence>& sequences, uint32_t count, const void* next,
                      VkIndirectExecutionSetEXT set = VK_NULL_HANDLE,
                      const std::function<void(VkGeneratedCommandsInfoEXT&)>& adjust = {}) {
  Gpu& gpu = pass.gpu;
  const VkIndirectCommandsLayoutCreateInfoEXT description{VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
                                                          nullptr,
                                                          0,
                                                          kGeneratedStages,
                                                          sizeof(Sequence),
                                                          pass.bindings.layout,
                                                          countOf(tokens),
                                                          tokens.data()};
  VkIndirectCommandsLayoutEXT layout = VK_NULL_HANDLE;
  check(VKREEL_CALL(gpu, vkCreateIndirectCommandsLayoutEXT)(gpu.device(), &description, nullptr, &layout));
  VkGeneratedCommandsInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
      .pNext = next,
      .shaderStages = kGeneratedStages,
      .indirectExecutionSet = set,
      .indirectCommandsLayout = gpu.own(layout, VKREEL_CALL(gpu, vkDestroyIndirectCommandsLayoutEXT)),
      .indirectAddress = addressOf(gpu, sequences),
      .indirectAddressSize = sequences.size() * sizeof(Sequence),
      .maxSequenceCount = countOf(sequences),
      .sequenceCountAddress = addressOf(gpu, Words{count}),
      .maxDrawCount = 3};
  if (adjust) adjust(info);
  VKREEL_CALL(gpu, vkCmdExecuteGeneratedCommandsEXT)(pass.commands, VK_FALSE, &info);
}

inline VkGeneratedCommandsPipelineInfoEXT bindPipeline(const Pass& pass, const PipelineState& state) {
  VkPipeline pipeline = pass.create(state);
  vkCmdBindPipeline(pass.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
  return {VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT, nullptr, pipeline};
}

}  // namespace vkreel::test
