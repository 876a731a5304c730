// Objects that a replay cannot make, or not quite as the program did.

#include "tests/programs/quirks_layer/quirks.h"
#include "tests/replayer/command/made_up_program.h"

namespace vkreel::test {
namespace {

using ReplayedObjects = MadeUpProgram;

TEST_F(ReplayedObjects, OneThatTheDriverDoesNotMakeIsAnError) {
  auto info = blank<VkComputePipelineCreateInfo>();
  info.stage = blank<VkPipelineShaderStageCreateInfo>();
  info.stage.pName = "main";
  info.layout = create<args::vkCreatePipelineLayout, VkPipelineLayout>(blank<VkPipelineLayoutCreateInfo>());
  auto* pipeline = toHandle<VkPipeline>(0xABC);
  call(args::vkCreateComputePipelines{device_, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline});
  EXPECT_TRUE(
      failsSaying(replay(quirks::kNeverCompiles),
                  "(vkCreateComputePipelines): the driver did not make the VK_OBJECT_TYPE_PIPELINE 0xabc that the "
                  "program got (VK_PIPELINE_COMPILE_REQUIRED)"));
}

TEST_F(ReplayedObjects, AMappedDescriptorSetIsRefused) {
  void* data = nullptr;
  call(args::vkGetDescriptorSetHostMappingVALVE{device_, newHandle<VkDescriptorSet>(), &data});
  EXPECT_TRUE(failsSaying(replay(), "(vkGetDescriptorSetHostMappingVALVE): it cannot be replayed"));
}

// The validation layer shows what reached the driver, by objecting to a bit that it does not know.
TEST_F(ReplayedObjects, MemoryKeepsFlagsThatAreNewerThanThisBuild) {
  auto flags = blank<VkMemoryAllocateFlagsInfo>();
  flags.flags = 1U << 30;
  auto info = blank<VkMemoryAllocateInfo>(&flags);
  info.allocationSize = 64;
  VkDeviceMemory memory = create<args::vkAllocateMemory, VkDeviceMemory>(info);
  trace_->memoryWrite({.device = handleValue(device_), .memory = handleValue(memory), .ranges = {{0, 4}}});
  EXPECT_THAT(replayValidated().out, HasSubstr("VUID-VkMemoryAllocateFlagsInfo-flags-parameter"));
}

}  // namespace
}  // namespace vkreel::test
