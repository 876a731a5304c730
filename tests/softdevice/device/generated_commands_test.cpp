// VK_EXT_device_generated_commands.
#include "tests/softdevice/device/harness/generated.h"
#include "tests/softdevice/device/harness/parameters.h"

namespace vkreel::test {
namespace {

class GeneratedCommands : public FullDevice {
 protected:
  Scene scene_ = parameterScene();
  VkIndirectCommandsPushConstantTokenEXT mark_{{VK_SHADER_STAGE_ALL, 0, 4}};
};

TEST_F(GeneratedCommands, SetIndexBuffersAndConstantsForEachDraw) {
  struct Sequence {
    VkBindIndexBufferIndirectCommandEXT indices;
    uint32_t mark;
    VkDrawIndexedIndirectCommand draw;
  };
  const Words wide(kIndices.begin(), kIndices.end());
  const std::vector<Sequence> sequences = {{{addressOf(gpu_, kIndices), 16, VK_INDEX_TYPE_UINT16}, 7, kIndexedDraws[0]},
                                           {{addressOf(gpu_, wide), 32, VK_INDEX_TYPE_UINT32}, 9, kIndexedDraws[2]},
                                           {{addressOf(gpu_, wide), 32, VK_INDEX_TYPE_UINT32}, 11, kIndexedDraws[3]}};
  const VkIndirectCommandsIndexBufferTokenEXT mode{VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT};
  scene_.draw = [&](const Pass& pass) {
    const auto pipeline = bindPipeline(pass, scene_.state);
    executeGenerated(pass,
                     {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT, 0, {.pIndexBuffer = &mode}),
                      token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, offsetof(Sequence, mark), {&mark_}),
                      token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT, offsetof(Sequence, draw))},
                     sequences, 2, &pipeline);
  };
  Dots dots;
  addDots(dots, kIndexedDraws[0], 0, 7);
  addDots(dots, kIndexedDraws[2], 0, 9);
  EXPECT_TRUE(showsDots(render(gpu_, scene_), dots));
}

TEST_F(GeneratedCommands, SwitchPipelinesAndCountDraws) {
  struct Sequence {
    uint32_t pipeline;
    uint32_t unread;
    VkDrawIndirectCountIndirectCommandEXT draws;
  };
  const std::vector<VkDrawIndirectCommand> others = {{4, 1, 100, 0}};
  const std::vector<Sequence> sequences = {{0, 0, {addressOf(gpu_, kDraws), 16, 4}},
                                           {2, 0, {addressOf(gpu_, others), 16, 1}}};
  const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                               VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};
  scene_.state.next = &flags;
  scene_.draw = [&](const Pass& pass) {
    const VkIndirectExecutionSetPipelineInfoEXT first{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
                                                      nullptr, bindPipeline(pass, scene_.state).pipeline, 3};
    const VkIndirectExecutionSetCreateInfoEXT info{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT,
                                                   nullptr,
                                                   VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                                                   {&first}};
    VkIndirectExecutionSetEXT set = VK_NULL_HANDLE;
    check(VKREEL_CALL(gpu_, vkCreateIndirectExecutionSetEXT)(gpu_.device(), &info, nullptr, &set));
    PipelineState other = scene_.state;
    other.vertex = substitute(other.vertex, "mark, 255", "mark + 50, 255");
    const VkWriteIndirectExecutionSetPipelineEXT write{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                       nullptr, 2, pass.create(other)};
    VKREEL_CALL(gpu_, vkUpdateIndirectExecutionSetPipelineEXT)(gpu_.device(), set, 1, &write);
    const VkIndirectCommandsExecutionSetTokenEXT kind{VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                                                      kGeneratedStages};
    executeGenerated(pass,
                     {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, 0, {.pExecutionSet = &kind}),
                      token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT, offsetof(Sequence, unread), {&mark_}),
                      token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT, offsetof(Sequence, draws))},
                     sequences, 5, nullptr, gpu_.own(set, VKREEL_CALL(gpu_, vkDestroyIndirectExecutionSetEXT)));
  };
  Dots dots = dotsOf(kDraws, 3);
  addDots(dots, others[0], 0, 51);
  EXPECT_TRUE(showsDots(render(gpu_, scene_), dots));
}

}  // namespace
}  // namespace vkreel::test
