#include "softdevice/shader/prepare.h"

#include <cstring>
#include <spirv-tools/optimizer.hpp>

#include "softdevice/shader/jit/compile_timer.h"
#include "softdevice/shader/module.h"
#include "softdevice/shader/rewrite.h"

namespace vkreel::soft {
namespace {

// Not a Vulkan environment: programs in the wild break its lesser rules, and every access is bounded anyway.
constexpr spv_target_env kEnvironment = SPV_ENV_UNIVERSAL_1_6;

std::unordered_map<uint32_t, std::vector<uint32_t>> constantValues(const VkSpecializationInfo* info) {
  std::unordered_map<uint32_t, std::vector<uint32_t>> values;
  if (info == nullptr) return values;
  for (const VkSpecializationMapEntry& entry : std::span(info->pMapEntries, info->mapEntryCount)) {
    if (entry.offset > info->dataSize || entry.size > info->dataSize - entry.offset || entry.size == 0) {
      invalidShader("specialisation constant " + std::to_string(entry.constantID) + " lies outside its data");
    }
    std::vector<uint32_t>& bits = values[entry.constantID];
    bits.resize((entry.size + 3) / 4);
    std::memcpy(bits.data(), static_cast<const char*>(info->pData) + entry.offset, entry.size);
  }
  return values;
}

}  // namespace

ShaderSource::ShaderSource(std::span<const uint32_t> spirv, const VkPipelineShaderStageCreateInfo& stage)
    : words(spirv.begin(), spirv.end()),
      entryPoint(stage.pName),
      constants(constantValues(stage.pSpecializationInfo)) {}

std::vector<uint32_t> prepareSpirv(const ShaderSource& source, VkShaderStageFlagBits stage) {
  const jit::CompileTimer timer;
  const bool isCluster = stage == VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI;
  std::vector<uint32_t> words = withoutFloatControls(source.words);
  std::string problem;
  const auto keepFirstError = [&](spv_message_level_t level, const char*, const spv_position_t&, const char* text) {
    if (level <= SPV_MSG_ERROR && problem.empty()) problem = text;
  };
  spvtools::SpirvTools tools(kEnvironment);
  tools.SetMessageConsumer(keepFirstError);
  spvtools::ValidatorOptions checks;
  checks.SetSkipBlockLayout(true);
  const std::vector<uint32_t> checked = isCluster ? clusterAsCompute(words, spv::OpNop) : words;
  if (words.empty() || !tools.Validate(checked.data(), checked.size(), checks)) invalidShader(problem);
  if (isCluster) words = clusterAsCompute(words, spv::OpEmitVertex);

  spvtools::Optimizer optimizer(kEnvironment);
  optimizer.SetMessageConsumer(keepFirstError);
  optimizer.RegisterPass(spvtools::CreateStripNonSemanticInfoPass())
      .RegisterPass(spvtools::CreateStripDebugInfoPass())
      .RegisterPass(spvtools::CreateFlattenDecorationPass())
      .RegisterPass(spvtools::CreateSetSpecConstantDefaultValuePass(source.constants))
      .RegisterPass(spvtools::CreateFreezeSpecConstantValuePass())
      .RegisterPass(spvtools::CreateFoldSpecConstantOpAndCompositePass())
      .RegisterPass(spvtools::CreateDeadBranchElimPass())
      .RegisterPass(spvtools::CreateInlineExhaustivePass())
      .RegisterPass(spvtools::CreateEliminateDeadFunctionsPass())
      .RegisterPass(spvtools::CreatePrivateToLocalPass())
      .RegisterPass(spvtools::CreateScalarReplacementPass())
      .RegisterPass(spvtools::CreateLocalAccessChainConvertPass())
      .RegisterPass(spvtools::CreateSSARewritePass());
  spvtools::OptimizerOptions options;
  options.set_run_validator(false);
  std::vector<uint32_t> result;
  if (!optimizer.Run(words.data(), words.size(), &result, options)) invalidShader(problem);
  timer.finish("prepared a shader");
  return isCluster ? withClusterBuiltIns(result) : result;
}

}  // namespace vkreel::soft
