#include "softdevice/api/command_buffer.h"

#include <algorithm>
#include <unordered_map>

#include "softdevice/api/entry.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {

struct CommandPool {
  std::unordered_map<VkCommandBuffer, std::unique_ptr<CommandBuffer>> buffers;
};

std::span<const uint8_t> CommandList::keep(const void* bytes, size_t size) {
  auto* copy = static_cast<uint8_t*>(memory_.allocate(size, 1));
  return {copy, std::copy_n(static_cast<const uint8_t*>(bytes), size, copy)};
}

void CommandList::clear() {
  for (const Owner& owner : owners_) owner.destroy(owner.entry);
  owners_.clear();
  memory_.release();
  first_ = nullptr;
  end_ = &first_;
}

namespace entry {

VkResult vkCreateCommandPool(VkDevice, const VkCommandPoolCreateInfo*, Allocator, VkCommandPool* result) {
  return create<CommandPool>(result);
}
void vkDestroyCommandPool(VkDevice, VkCommandPool pool, Allocator) { delete object(pool); }

VkResult vkResetCommandPool(VkDevice, VkCommandPool pool, VkCommandPoolResetFlags) {
  for (const auto& [key, buffer] : object(pool)->buffers) buffer->commands.clear();
  return VK_SUCCESS;
}

// Resetting a command buffer has freed its memory already.
void vkTrimCommandPool(VkDevice, VkCommandPool, VkCommandPoolTrimFlags) {}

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
