// Pipelines, their caches, and shader objects.

#include "replayer/playback/hooks/hooks.h"

namespace vkreel::playback {
namespace {

// The replay's cache is cold, so it has to be allowed to compile. Derivatives are only a hint, and refer to places
// in an array that may change.
constexpr VkPipelineCreateFlags kDroppedFlags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT |
                                                VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT |
                                                VK_PIPELINE_CREATE_DERIVATIVE_BIT;

// One call can make some pipelines and fail on others. Exactly those that the program got are made.
template <class Arguments>
void createPipelines(Step& step, Arguments& a) {
  step.translate();
  uint32_t kept = 0;
  for (uint32_t i = 0; a.pPipelines && i < a.createInfoCount; ++i) {
    if (!a.pPipelines[i]) continue;
    auto& info = writable(a.pCreateInfos + kept) = a.pCreateInfos[i];
    a.pPipelines[kept++] = std::exchange(a.pPipelines[i], VK_NULL_HANDLE);
    info.flags &= ~kDroppedFlags;
    if (const auto* flags2 = findInChain<VkPipelineCreateFlags2CreateInfo>(info.pNext)) {
      writable(flags2).flags &= ~VkPipelineCreateFlags2{kDroppedFlags};
    }
  }
  a.createInfoCount = kept;
  if (kept != 0) step.execute();
}

// The data is for the capturing driver, and no driver expects it to come from a stranger.
void createCache(Step& step, args::vkCreatePipelineCache& a) {
  writable(a.pCreateInfo).initialDataSize = 0;
  step.proceed();
}

void createShaders(Step& step, args::vkCreateShadersEXT& a) {
  for (const VkShaderCreateInfoEXT& info : std::span(a.pCreateInfos, a.createInfoCount)) {
    if (info.codeType != VK_SHADER_CODE_TYPE_BINARY_EXT) continue;
    if (a.result != VK_SUCCESS) return;
    if (!step.device->isCapturingDevice()) throw Error("a binary shader fits only the driver that it was captured on");
  }
  step.proceed();
}

}  // namespace

void addPipelineHooks(Hooks& hooks) {
  hooks.on<args::vkCreateGraphicsPipelines, args::vkCreateComputePipelines>(
      [](Step& step, auto& a) { createPipelines(step, a); });
  hooks.on<createCache>();
  // Done at once, since the arguments do not outlive the call.
  hooks.on<args::vkCreateRayTracingPipelinesKHR>([](Step& step, auto& a) {
    a.deferredOperation = VK_NULL_HANDLE;
    createPipelines(step, a);
  });
  hooks.on<createShaders>();
}

}  // namespace vkreel::playback
