#include "tests/programs/framework/scrambler.h"

#include "tests/programs/framework/commands.h"

namespace vkreel::programs {
namespace {

constexpr VkDescriptorSetLayoutBinding kBinding = {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1,
                                                   VK_SHADER_STAGE_COMPUTE_BIT};

}  // namespace

Scrambler::Scrambler(const Gpu& gpu, VkBuffer target)
    : setLayout_(createSetLayout(gpu, {kBinding})),
      layout_(createPipelineLayout(gpu, {setLayout_}, {VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(Selection)})),
      pipeline_(createComputePipeline(gpu, "scramble.comp", layout_)),
      set_(gpu, setLayout_, {kBinding}) {
  const VkDescriptorBufferInfo buffer{.buffer = target, .range = VK_WHOLE_SIZE};
  const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                   .dstSet = set_,
                                   .descriptorCount = 1,
                                   .descriptorType = kBinding.descriptorType,
                                   .pBufferInfo = &buffer};
  vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
}

void Scrambler::record(VkCommandBuffer commands, const Selection& selection) const {
  set_.bindForCompute(commands, layout_);
  vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(selection), &selection);
  dispatchSheet(commands, pipeline_);
  barrier(commands);
}

void Scrambler::predict(Words& words, const Selection& selection) {
  for (uint32_t i = 0; i < selection.count; ++i) {
    uint32_t& word = words.at(selection.first + i * selection.stride);
    word = (word ^ selection.key) * 0x01000193 + i;
  }
}

}  // namespace vkreel::programs
