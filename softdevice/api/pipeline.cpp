#include "softdevice/api/pipeline.h"

#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/properties.h"
#include "softdevice/raster/fragment_routine.h"
#include "softdevice/shader/compute.h"

namespace vkreel::soft {

struct ShaderModule {
  std::vector<uint32_t> words;
};

// Machine code is kept in the device's own disk cache. Taking it from a program's data would let a trace supply code.
struct PipelineCache {};

namespace {

std::shared_ptr<const Shader> loadShader(const VkPipelineShaderStageCreateInfo& stage) {
  if (stage.module == VK_NULL_HANDLE) unsupported("a shader stage without a module");
  return std::make_shared<Shader>(object(stage.module)->words, stage);
}

// One that fails does not stop the others.
template <class Info>
VkResult createPipelines(VkDevice device, std::span<const Info> infos, VkPipeline* results) {
  std::fill_n(results, infos.size(), VK_NULL_HANDLE);
  VkResult result = VK_SUCCESS;
  for (const Info& info : infos) {
    try {
      create<Pipeline>(results++, object(device)->target, info);
    } catch (const Error& error) {
      report(std::string("cannot create a pipeline: ") + error.what());
      result = error.result();
    }
  }
  return result;
}

}  // namespace

Pipeline::Pipeline(const jit::Target& target, const VkGraphicsPipelineCreateInfo& info) {
  std::shared_ptr<const Shader> vertexShader;
  std::shared_ptr<const Shader> fragmentShader;
  for (const VkPipelineShaderStageCreateInfo& stage : std::span(info.pStages, info.stageCount)) {
    (stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? fragmentShader : vertexShader) = loadShader(stage);
  }
  if (!vertexShader) unsupported("a graphics pipeline without a vertex shader");
  state = readGraphicsState(info);
  state.vertex.layout = VertexLayout(*vertexShader, fragmentShader.get());
  vertex.emplace(vertexShader, target).prepare(state.vertex, emitVertexRoutine);
  if (!info.pRasterizationState->rasterizerDiscardEnable) {
    fragment.emplace(fragmentShader, target).prepare(state.fragment, emitFragmentRoutine);
  }
}

Pipeline::Pipeline(const jit::Target& target, const VkComputePipelineCreateInfo& info) {
  prepareCompute(compute.emplace(loadShader(info.stage), target));
}

namespace entry {

VkResult vkCreateShaderModule(VkDevice, const VkShaderModuleCreateInfo* info, Allocator, VkShaderModule* result) {
  return create<ShaderModule>(result, copyOf(info->pCode, info->codeSize / 4));
}

void vkDestroyShaderModule(VkDevice, VkShaderModule module, Allocator) { delete object(module); }

VkResult vkCreateGraphicsPipelines(VkDevice device, VkPipelineCache, uint32_t count,
                                   const VkGraphicsPipelineCreateInfo* infos, Allocator, VkPipeline* results) {
  return createPipelines(device, std::span(infos, count), results);
}

VkResult vkCreateComputePipelines(VkDevice device, VkPipelineCache, uint32_t count,
                                  const VkComputePipelineCreateInfo* infos, Allocator, VkPipeline* results) {
  return createPipelines(device, std::span(infos, count), results);
}

void vkDestroyPipeline(VkDevice, VkPipeline pipeline, Allocator) { delete object(pipeline); }

VkResult vkCreatePipelineCache(VkDevice, const VkPipelineCacheCreateInfo*, Allocator, VkPipelineCache* result) {
  return create<PipelineCache>(result);
}
void vkDestroyPipelineCache(VkDevice, VkPipelineCache cache, Allocator) { delete object(cache); }
VkResult vkMergePipelineCaches(VkDevice, VkPipelineCache, uint32_t, const VkPipelineCache*) { return VK_SUCCESS; }

VkResult vkGetPipelineCacheData(VkDevice, VkPipelineCache, size_t* size, void* data) {
  const VkPhysicalDeviceProperties& properties = deviceProperties();
  VkPipelineCacheHeaderVersionOne header = {sizeof header, VK_PIPELINE_CACHE_HEADER_VERSION_ONE, properties.vendorID,
                                            properties.deviceID};
  std::ranges::copy(properties.pipelineCacheUUID, header.pipelineCacheUUID);
  const bool fits = data == nullptr || *size >= sizeof header;
  *size = fits ? sizeof header : 0;
  if (data != nullptr) std::memcpy(data, &header, *size);
  return fits ? VK_SUCCESS : VK_INCOMPLETE;
}

}  // namespace entry
}  // namespace vkreel::soft
