#include "softdevice/api/command_buffer.h"

#include <unordered_map>

#include "softdevice/api/entry.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {

struct CommandPool {
  std::unordered_map<VkCommandBuffer, std::unique_ptr<CommandBuffer>> buffers;
};

void record(VkCommandBuffer buffer, Command&& command) { object(buffer)->commands.push_back(std::move(command)); }

namespace entry {

VkResult vkCreateCommandPool(VkDevice, const VkCommandPoolCreateInfo*, Allocator, VkCommandPool* result) {
  return create<CommandPool>(result);
}
void vkDestroyCommandPool(VkDevice, VkCommandPool pool, Allocator) { delete object(pool); }

VkResult vkResetCommandPool(VkDevice, VkCommandPool pool, VkCommandPoolResetFlags) {
  for (const auto& [key, buffer] : object(pool)->buffers) buffer->commands.clear();
  return VK_SUCCESS;
}

void vkTrimCommandPool(VkDevice, VkCommandPool pool, VkCommandPoolTrimFlags) {
  for (const auto& [key, buffer] : object(pool)->buffers) {
    if (buffer->commands.empty()) buffer->commands.shrink_to_fit();
  }
}

VkResult vkAllocateCommandBuffers(VkDevice, const VkCommandBufferAllocateInfo* info, VkCommandBuffer* results) {
  for (VkCommandBuffer& result : std::span(results, info->commandBufferCount)) {
    create<CommandBuffer>(&result);
    object(info->commandPool)->buffers[result].reset(object(result));
  }
  return VK_SUCCESS;
}

void vkFreeCommandBuffers(VkDevice, VkCommandPool pool, uint32_t count, const VkCommandBuffer* buffers) {
  for (VkCommandBuffer buffer : std::span(buffers, count)) object(pool)->buffers.erase(buffer);
}

VkResult vkResetCommandBuffer(VkCommandBuffer buffer, VkCommandBufferResetFlags) {
  object(buffer)->commands.clear();
  return VK_SUCCESS;
}

VkResult vkBeginCommandBuffer(VkCommandBuffer buffer, const VkCommandBufferBeginInfo*) {
  return entry::vkResetCommandBuffer(buffer, 0);
}
VkResult vkEndCommandBuffer(VkCommandBuffer) { return VK_SUCCESS; }

void vkCmdExecuteCommands(VkCommandBuffer buffer, uint32_t count, const VkCommandBuffer* secondaries) {
  for (VkCommandBuffer secondary : std::span(secondaries, count)) {
    record(buffer, [=](Executor& executor) { executor.runSecondary(*object(secondary)); });
  }
}

}  // namespace entry
}  // namespace vkreel::soft
