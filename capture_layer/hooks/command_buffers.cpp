// The lives of command buffers and of their blocks.

#include "capture_layer/hooks/hooks.h"

namespace vkreel::layer {
namespace {

void allocate(Call& call, args::vkAllocateCommandBuffers& a) {
  call.proceed();
  if (!call.succeeded()) return;
  const VkCommandBufferAllocateInfo& info = *a.pAllocateInfo;
  const std::scoped_lock lock(call.device->poolMutex);
  for (VkCommandBuffer handle : std::span(a.pCommandBuffers, info.commandBufferCount)) {
    const bool isSecondary = info.level == VK_COMMAND_BUFFER_LEVEL_SECONDARY;
    objects().commandBuffers.insert(handleValue(handle),
                                    std::make_unique<CommandBuffer>(*call.device, handle, isSecondary));
    call.device->commandPools[info.commandPool].insert(handle);
  }
}

void release(Call& call, args::vkFreeCommandBuffers& a) {
  {
    const std::scoped_lock lock(call.device->poolMutex);
    for (VkCommandBuffer handle : std::span(a.pCommandBuffers, a.commandBufferCount)) {
      objects().commandBuffers.erase(handleValue(handle));
      call.device->commandPools[a.commandPool].erase(handle);
    }
  }
  call.proceed();
}

void forget(const std::unordered_set<VkCommandBuffer>& pool) {
  for (VkCommandBuffer handle : pool) objects().commandBuffers.erase(handleValue(handle));
}

void destroyPool(Call& call, args::vkDestroyCommandPool& a) {
  {
    const std::scoped_lock lock(call.device->poolMutex);
    if (const auto pool = call.device->commandPools.extract(a.commandPool)) forget(pool.mapped());
  }
  call.proceed();
}

void begin(Call& call, args::vkBeginCommandBuffer& /*a*/) {
  call.commandBuffer->restart();
  call.commandBuffer->marksFrameEnd = false;
  call.proceed();
}

void end(Call& call, args::vkEndCommandBuffer& /*a*/) {
  call.proceed();
  call.commandBuffer->flush();
}

void insertLabel(Call& call, args::vkCmdInsertDebugUtilsLabelEXT& a) {
  if (marksFrameEnd(a.pLabelInfo)) call.commandBuffer->marksFrameEnd = true;
  call.proceed();
}

void executeSecondaries(Call& call, args::vkCmdExecuteCommands& a) {
  for (VkCommandBuffer handle : std::span(a.pCommandBuffers, a.commandBufferCount)) {
    const CommandBuffer* secondary = objects().commandBuffers.find(handleValue(handle));
    if (secondary && secondary->marksFrameEnd) call.commandBuffer->marksFrameEnd = true;
  }
  call.proceed();
}

}  // namespace

void forgetCommandBuffers(Device& device) {
  for (const auto& [handle, pool] : device.commandPools) forget(pool);
}

void addCommandBufferHooks(Hooks& hooks) {
  hooks.on<allocate>();
  hooks.on<release>();
  hooks.on<destroyPool>();
  hooks.on<begin>();
  hooks.on<end>();
  hooks.on<insertLabel>();
  hooks.on<executeSecondaries>();
}

}  // namespace vkreel::layer
