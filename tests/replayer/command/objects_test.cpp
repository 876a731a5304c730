// Objects that a replay cannot make, or not quite as the program did.

#include "tests/programs/quirks_layer/quirks.h"
#include "tests/replayer/command/made_up_program.h"
#include "tests/support/paths.h"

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

TEST_F(ReplayedObjects, ShadersThatSucceededInAFailedCallAreMade) {
  const std::string code = read(builtFile("tests/programs/shaders/flat.frag.spv"));
  auto source = blank<VkShaderCreateInfoEXT>();
  source.stage = VK_SHADER_STAGE_FRAGMENT_BIT;
  source.codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT;
  source.codeSize = code.size();
  source.pCode = code.data();
  source.pName = "main";
  VkShaderCreateInfoEXT infos[] = {source, source};
  infos[0].codeType = VK_SHADER_CODE_TYPE_BINARY_EXT;
  for (const VkResult result : {VK_INCOMPATIBLE_SHADER_BINARY_EXT, VK_ERROR_INITIALIZATION_FAILED}) {
    VkShaderEXT shaders[] = {VK_NULL_HANDLE, newHandle<VkShaderEXT>()};
    call(args::vkCreateShadersEXT{device_, 2, infos, nullptr, shaders, result});
    call(args::vkDestroyShaderEXT{device_, shaders[1]});
  }
  const ProcessResult result = replay();
  EXPECT_EQ(result.status, 0) << result;
}

}  // namespace
}  // namespace vkreel::test
