// Takes a SPIR-V module through the software device's validator, optimiser, scan and translation into LLVM's IR.

#include <numeric>

#include "softdevice/common/error.h"
#include "softdevice/geometry/stages.h"
#include "softdevice/raster/fragment_routine.h"
#include "softdevice/shader/workgroup.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/mutation/spirv_mutator.h"

namespace vkreel::soft {
namespace {

VkShaderStageFlagBits stageOfModel(uint32_t model) {
  if (model <= spv::ExecutionModelGLCompute) return static_cast<VkShaderStageFlagBits>(1 << model);
  if (model == spv::ExecutionModelTaskEXT || model == spv::ExecutionModelTaskNV) return VK_SHADER_STAGE_TASK_BIT_EXT;
  if (model == spv::ExecutionModelMeshEXT || model == spv::ExecutionModelMeshNV) return VK_SHADER_STAGE_MESH_BIT_EXT;
  return VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI;
}

VkShaderStageFlagBits firstStageOf(std::span<const uint32_t> words) {
  for (size_t at = 5; at + 1 < words.size(); at += std::max(words[at] >> 16, 1U)) {
    if ((words[at] & 0xffff) == spv::OpEntryPoint) return stageOfModel(words[at + 1]);
  }
  return VK_SHADER_STAGE_COMPUTE_BIT;
}

// With the plainest state that the stage can have.
void emitRoutine(const Shader& shader) {
  std::array<const Shader*, kStageCount> alone{};
  alone[stageIndex(shader.stage)] = &shader;
  if (shader.stage == VK_SHADER_STAGE_VERTEX_BIT) {
    VertexState state{.layout = Linkage(alone, Linkage::kAllOutputs).ofVertex};
    std::ranges::fill(state.formats, VK_FORMAT_R32G32B32A32_SFLOAT);
    emitVertexRoutine(&shader, state, {});
  } else if (shader.stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) {
    emitControlRoutine(&shader, 4, {});
  } else if (shader.stage == VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT) {
    emitEvaluationRoutine(&shader, {}, {});
  } else if (shader.stage == VK_SHADER_STAGE_GEOMETRY_BIT) {
    emitGeometryRoutine(&shader, {}, {});
  } else if (shader.stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
    emitFragmentRoutine(&shader, {.formats = {VK_FORMAT_R8G8B8A8_UNORM}, .blend = {{.colorWriteMask = 15}}}, {});
  } else {
    emitWorkgroup(&shader, kNoState, {});
  }
}

// LLVM's back end takes ten times as long as the rest, so only some modules go on to it.
void translate(std::span<const uint32_t> words, uint32_t variant) {
  const VkPipelineShaderStageCreateInfo stage{.stage = firstStageOf(words), .pName = "main"};
  const bool isChecked = variant % 3 == 0;
  const Shader shader(words, stage, {isChecked, isChecked, isChecked, isChecked});
  jit::compile({.lanes = shader.needsFixedLanes() ? 8 : 4}, [&] {
    emitRoutine(shader);
    if (variant % 16 != 0) throw Error(VK_SUCCESS, "it is translated");
  });
}

std::vector<uint32_t> wordsOf(const uint8_t* data, size_t size) {
  std::vector<uint32_t> words(size / 4);
  std::copy_n(data, 4 * words.size(), reinterpret_cast<uint8_t*>(words.data()));
  return words;
}

}  // namespace
}  // namespace vkreel::soft

using namespace vkreel;

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::vector<uint32_t> words = soft::wordsOf(data, size);
  try {
    soft::translate(words, std::accumulate(words.begin(), words.end(), 0U));
  } catch (const soft::Error& refusal) {
    // The validator's words quote the module.
    fuzz::noteOutcome(std::string_view(refusal.what()).substr(0, 28));
  } catch (const std::out_of_range&) {
    fuzz::noteOutcome("out of range");  // which the driver's entry points turn into a result
  }
  return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize, unsigned seed) {
  fuzz::Dice dice(seed);
  std::vector<uint32_t> words = soft::wordsOf(data, size);
  fuzz::mutateSpirv(words, dice);
  return fuzz::replaceInput(data, size, maxSize, {reinterpret_cast<const char*>(words.data()), 4 * words.size()});
}
