// Pipelines, their caches, and shader objects.

#include "replayer/playback/hooks/hooks.h"

#include "replayer/requirements/spirv.h"
#include "replayer/requirements/treatment.h"

namespace vkreel::playback {
namespace {

// The replay's cache is cold, so it has to be allowed to compile. Derivatives are only a hint, and refer to places
// in an array that may change.
constexpr VkPipelineCreateFlags kDroppedFlags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT |
                                                VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT |
                                                VK_PIPELINE_CREATE_DERIVATIVE_BIT;

// A module starts with its capabilities.
void noteCode(Device& device, const void* code) {
  constexpr uint32_t kPhysicalStorageBufferAddresses = 5347;
  constexpr uint32_t kRayQuery = 4472;
  const std::span words(static_cast<const uint32_t*>(code), Arena::countOf(code) / 4);
  spirv::forEachInstruction(words, [&](uint32_t op, spirv::Words operands) {
    if (op != spirv::kOpCapability || operands.empty()) return false;
    device.followsPointers |= operands[0] == kPhysicalStorageBufferAddresses;
    device.castsRays |= operands[0] == kRayQuery;
    return true;
  });
}

void noteStages(Device& device, std::span<const VkPipelineShaderStageCreateInfo> stages) {
  for (const VkPipelineShaderStageCreateInfo& stage : stages) {
    if (const auto* module = findInChain<VkShaderModuleCreateInfo>(stage.pNext)) noteCode(device, module->pCode);
  }
}

// One call can make some objects and fail on others. This cuts it down to those that the program got.
template <class Arguments, class Handle>
auto keepCreated(Arguments& a, Handle* handles) {
  auto* infos = const_cast<std::remove_cvref_t<decltype(*a.pCreateInfos)>*>(a.pCreateInfos);
  uint32_t kept = 0;
  for (uint32_t i = 0; handles && i < a.createInfoCount; ++i) {
    if (!handles[i]) continue;
    infos[kept] = infos[i];
    handles[kept++] = std::exchange(handles[i], VK_NULL_HANDLE);
  }
  a.createInfoCount = kept;
  return std::span(infos, kept);
}

template <class Arguments>
void createPipelines(Step& step, Arguments& a) {
  step.translate();
  for (auto& info : keepCreated(a, a.pPipelines)) {
    if constexpr (requires { info.pStages; }) {
      noteStages(*step.device, {info.pStages, Arena::countOf(info.pStages)});
    } else {
      noteStages(*step.device, {&info.stage, 1});
    }
    info.flags &= ~kDroppedFlags;
    if (const auto* flags2 = findInChain<VkPipelineCreateFlags2CreateInfo>(info.pNext)) {
      writable(flags2).flags &= ~VkPipelineCreateFlags2{kDroppedFlags};
    }
  }
  if (a.createInfoCount != 0) step.execute();
}

// The data is for the capturing driver, and no driver expects it to come from a stranger.
void createCache(Step& step, args::vkCreatePipelineCache& a) {
  writable(a.pCreateInfo).initialDataSize = 0;
  step.proceed();
}

void createShaders(Step& step, args::vkCreateShadersEXT& a) {
  step.translate();
  const uint32_t asked = a.createInfoCount;
  const auto infos = keepCreated(a, a.pShaders);
  for (VkShaderCreateInfoEXT& info : infos) {
    if (info.codeType == VK_SHADER_CODE_TYPE_BINARY_EXT && !step.device->isCapturingDevice()) {
      throw Error(requirements::kBinaryShader);
    }
    noteCode(*step.device, info.pCode);
    // The stages that it was linked with may be among the missing.
    if (infos.size() != asked) info.flags &= ~VkShaderCreateFlagsEXT{VK_SHADER_CREATE_LINK_STAGE_BIT_EXT};
  }
  if (!infos.empty()) step.execute();
}

}  // namespace

void addPipelineHooks(Hooks& hooks) {
  hooks.on<args::vkCreateGraphicsPipelines, args::vkCreateComputePipelines>(
      [](Step& step, auto& a) { createPipelines(step, a); });
  hooks.on<createCache>();
  hooks.on<args::vkCreateAccelerationStructureKHR>([](Step& step, auto& /*a*/) {
    step.proceed();
    step.device->hasAccelerationStructures = true;
  });
  hooks.on<args::vkCreateShaderModule>([](Step& step, auto& a) {
    noteCode(*step.device, a.pCreateInfo->pCode);
    step.proceed();
  });
  // Done at once, since the arguments do not outlive the call.
  hooks.on<args::vkCreateRayTracingPipelinesKHR>([](Step& step, auto& a) {
    a.deferredOperation = VK_NULL_HANDLE;
    createPipelines(step, a);
  });
  hooks.on<createShaders>();
}

}  // namespace vkreel::playback
