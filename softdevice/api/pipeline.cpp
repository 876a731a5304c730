#include "softdevice/api/pipeline.h"

#include <chrono>

#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/profile.h"
#include "softdevice/api/properties.h"
#include "softdevice/checking/checker.h"
#include "softdevice/raster/fragment_routine.h"

namespace vkreel::soft {

struct ShaderModule {
  Charge charge;
  std::vector<uint32_t> words;
};

// Machine code is kept in the device's own disk cache. Taking it from a program's data would let a trace supply code.
struct PipelineCache {};

namespace {

// A stage's own robustness takes the place of its pipeline's.
ShaderChecks checksOf(const Device& device, const void* pipeline, const VkPipelineShaderStageCreateInfo& stage) {
  if (device.checker() == nullptr) return {};
  const auto* own = findInChain<VkPipelineRobustnessCreateInfo>(&stage);
  return device.checker()->checksFor(own != nullptr ? *own : chained<VkPipelineRobustnessCreateInfo>(pipeline));
}

std::shared_ptr<Stage> loadStage(const Device& device, const void* pipeline,
                                 const VkPipelineShaderStageCreateInfo& stage) {
  const auto code = chained<VkShaderModuleCreateInfo>(&stage);
  const std::span<const uint32_t> words =
      stage.module != VK_NULL_HANDLE ? object(stage.module)->words : std::span(code.pCode, code.codeSize / 4);
  if (words.empty()) unsupported("a shader stage without SPIR-V");
  return std::make_shared<Stage>(std::make_shared<Shader>(words, stage, checksOf(device, pipeline, stage)),
                                 device.target);
}

// Shaders have only been checked by now: they are compiled in the background, and no cache is ever hit.
void giveFeedback(const void* info, std::chrono::nanoseconds duration) {
  const auto feedback = chained<VkPipelineCreationFeedbackCreateInfo>(info);
  if (feedback.pPipelineCreationFeedback == nullptr) return;
  *feedback.pPipelineCreationFeedback = {VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT,
                                         static_cast<uint64_t>(duration.count())};
  std::fill_n(feedback.pPipelineStageCreationFeedbacks, feedback.pipelineStageCreationFeedbackCount,
              VkPipelineCreationFeedback());
}

template <class Info>
bool hasFlag(const Info& info, VkPipelineCreateFlags flag) {
  const auto* flags = findInChain<VkPipelineCreateFlags2CreateInfo>(&info);
  return ((flags != nullptr ? flags->flags : info.flags) & flag) != 0;
}

template <class Info>
VkResult createPipelines(VkDevice device, std::span<const Info> infos, VkPipeline* results) {
  return createEach("pipeline", infos, results, [&](const Info& info, VkPipeline* result) {
    if (profile().hasColdCache && hasFlag(info, VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT))
      throw Error(VK_PIPELINE_COMPILE_REQUIRED, "it is in no cache, and may not be compiled");
    const auto start = std::chrono::steady_clock::now();
    create<Pipeline>(result, *object(device), info);
    giveFeedback(&info, std::chrono::steady_clock::now() - start);
  });
}

}  // namespace

Pipeline::Pipeline(const Device& device, const VkGraphicsPipelineCreateInfo& info) {
  const bool isLibrary = hasFlag(info, VK_PIPELINE_CREATE_LIBRARY_BIT_KHR);
  const auto libraries = chained<VkPipelineLibraryCreateInfoKHR>(&info);
  LibraryParts parts = isLibrary || libraries.libraryCount > 0 ? 0 : kAllParts;
  if (const auto* given = findInChain<VkGraphicsPipelineLibraryCreateInfoEXT>(&info)) parts = given->flags;
  hasRobustVertexInput = parts == VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT &&
                         isRobust(chained<VkPipelineRobustnessCreateInfo>(&info).vertexInputs);

  for (VkPipeline library : std::span(libraries.pLibraries, libraries.libraryCount)) {
    state.include(object(library)->state);
    hasRobustVertexInput |= object(library)->hasRobustVertexInput;
    for (uint32_t i = 0; i < kStageCount; ++i) stages[i] = stages[i] ? stages[i] : object(library)->stages[i];
  }
  for (const VkPipelineShaderStageCreateInfo& stage :
       optionalArray(info.pStages, (parts & (kPreRasterization | kFragmentShader)) != 0 ? info.stageCount : 0)) {
    require(stage.stage != VK_SHADER_STAGE_COMPUTE_BIT, "a graphics pipeline has a compute shader");
    const LibraryParts part = stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? kFragmentShader : kPreRasterization;
    if ((parts & part) != 0) stages[stageIndex(stage.stage)] = loadStage(device, &info, stage);
  }
  VkShaderStageFlags present = 0;
  for (const std::shared_ptr<Stage>& stage : stages) present |= stage ? stage->shader()->stage : 0;
  state.read(info, parts, present);
  if (!isLibrary) startCompiling(linkage.emplace(shadersOf(stages)));
}

// What cannot be known yet starts at the first draw that needs it.
void Pipeline::startCompiling(const Linkage& linked) {
  const auto prepare = [&](StageIndex index, const auto& key, auto emit) {
    if (stages[index]) stages[index]->prepare(key, emit);
  };
  const GraphicsState& values = state.values();
  if (state.fixesVertexRoutine()) prepare(kVertexStage, vertexStateFor(values, linked), emitVertexRoutine);
  prepare(kControlStage, linked.outputPatchSize, emitControlRoutine);
  prepare(kEvaluationStage, linked.ofEvaluation, emitEvaluationRoutine);
  prepare(kGeometryStage, linked.last, emitGeometryRoutine);
  for (const StageIndex index : {kTaskStage, kMeshStage, kClusterStage}) prepare(index, kNoState, emitWorkgroup);
  if (!state.fixesFragmentRoutine()) return;
  const TopologyClass drawn = linked.outputClass ? *linked.outputClass : linked.classAfter(topologyFor(values, false));
  prepare(kFragmentStage, fragmentStateFor(values, rasterStateFor(values, drawn, state.targets()), state.targets()),
          emitFragmentRoutine);
}

Pipeline::Pipeline(const Device& device, const VkComputePipelineCreateInfo& info) {
  require(info.stage.stage == VK_SHADER_STAGE_COMPUTE_BIT, "a compute pipeline has a shader of another stage");
  stages[kComputeStage] = loadStage(device, &info, info.stage);
  stages[kComputeStage]->prepare(kNoState, emitWorkgroup);
}

namespace entry {

VkResult vkCreateShaderModule(VkDevice, const VkShaderModuleCreateInfo* info, Allocator, VkShaderModule* result) {
  return create<ShaderModule>(result, Charge(info->codeSize), copyOf(info->pCode, info->codeSize / 4));
}

void vkDestroyShaderModule(VkDevice, VkShaderModule module, Allocator) { release(module); }

VkResult vkCreateGraphicsPipelines(VkDevice device, VkPipelineCache, uint32_t count,
                                   const VkGraphicsPipelineCreateInfo* infos, Allocator, VkPipeline* results) {
  return createPipelines(device, std::span(infos, count), results);
}

VkResult vkCreateComputePipelines(VkDevice device, VkPipelineCache, uint32_t count,
                                  const VkComputePipelineCreateInfo* infos, Allocator, VkPipeline* results) {
  return createPipelines(device, std::span(infos, count), results);
}

void vkDestroyPipeline(VkDevice device, VkPipeline pipeline, Allocator) { object(device)->retire(pipeline); }

VkResult vkCreatePipelineCache(VkDevice, const VkPipelineCacheCreateInfo*, Allocator, VkPipelineCache* result) {
  return create<PipelineCache>(result);
}
void vkDestroyPipelineCache(VkDevice, VkPipelineCache cache, Allocator) { release(cache); }
VkResult vkMergePipelineCaches(VkDevice, VkPipelineCache, uint32_t, const VkPipelineCache*) { return VK_SUCCESS; }

VkResult vkGetPipelineCacheData(VkDevice, VkPipelineCache, size_t* size, void* data) {
  const VkPhysicalDeviceProperties& properties = deviceProperties();
  VkPipelineCacheHeaderVersionOne header = {sizeof header, VK_PIPELINE_CACHE_HEADER_VERSION_ONE, properties.vendorID,
                                            properties.deviceID};
  std::ranges::copy(properties.pipelineCacheUUID, header.pipelineCacheUUID);
  return copyWhole(std::bit_cast<std::array<uint8_t, sizeof header>>(header), size, data);
}

}  // namespace entry
}  // namespace vkreel::soft
