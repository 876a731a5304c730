#include "softdevice/api/command_buffer.h"

#include <algorithm>
#include <unordered_map>

#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {

struct CommandPool {
  std::unordered_map<VkCommandBuffer, Hold> buffers;
};

void* CommandList::ChargedBlocks::do_allocate(size_t size, size_t alignment) {
  hasRefused = true;
  charge.add(size);
  void* block = std::pmr::new_delete_resource()->allocate(size, alignment);
  hasRefused = false;
  return block;
}

void CommandList::ChargedBlocks::do_deallocate(void* block, size_t size, size_t alignment) {
  std::pmr::new_delete_resource()->deallocate(block, size, alignment);
}

CommandList::~CommandList() {
  for (const Owner& owner : owners_) owner.destroy(owner.entry);
}

void CommandBuffer::reset() {
  laterSubpasses.clear();
  recording = std::make_shared<Recording>();
}

Recording* openRecording(VkCommandBuffer buffer) {
  const std::shared_ptr<Recording>& recording = object(buffer)->recording;
  require(recording.use_count() == 1, "a command is recorded into a command buffer that is in use");
  return recording->commands.isOutOfMemory() ? nullptr : recording.get();
}

void uses(VkCommandBuffer buffer, const void* object) {
  Recording* open = object != nullptr ? openRecording(buffer) : nullptr;
  if (open == nullptr) return;
  // A run of draws names the same few again and again.
  const auto latest = std::span(open->holds).last(std::min<size_t>(open->holds.size(), 4));
  if (std::ranges::count(latest, object, &Hold::object) == 0) open->holds.emplace_back(object);
}

std::span<uint8_t> usedBytes(VkCommandBuffer buffer, VkBuffer source, VkDeviceSize offset, VkDeviceSize size) {
  uses(buffer, source);
  return bytesOf(source, offset, size);
}

namespace entry {

VkResult vkCreateCommandPool(VkDevice, const VkCommandPoolCreateInfo*, Allocator, VkCommandPool* result) {
  return create<CommandPool>(result);
}
void vkDestroyCommandPool(VkDevice, VkCommandPool pool, Allocator) { release(pool); }

VkResult vkResetCommandPool(VkDevice, VkCommandPool pool, VkCommandPoolResetFlags) {
  for (const auto& [buffer, hold] : object(pool)->buffers) object(buffer)->reset();
  return VK_SUCCESS;
}

// Resetting a command buffer has freed its memory already.
void vkTrimCommandPool(VkDevice, VkCommandPool, VkCommandPoolTrimFlags) {}

VkResult vkAllocateCommandBuffers(VkDevice, const VkCommandBufferAllocateInfo* info, VkCommandBuffer* results) {
  for (VkCommandBuffer& result : std::span(results, info->commandBufferCount)) {
    create<CommandBuffer>(&result);
    object(info->commandPool)->buffers[result] = Hold::adopt(result);
  }
  return VK_SUCCESS;
}

void vkFreeCommandBuffers(VkDevice, VkCommandPool pool, uint32_t count, const VkCommandBuffer* buffers) {
  for (VkCommandBuffer buffer : std::span(buffers, count)) object(pool)->buffers.erase(buffer);
}

VkResult vkResetCommandBuffer(VkCommandBuffer buffer, VkCommandBufferResetFlags) {
  object(buffer)->reset();
  return VK_SUCCESS;
}

VkResult vkBeginCommandBuffer(VkCommandBuffer buffer, const VkCommandBufferBeginInfo*) {
  return entry::vkResetCommandBuffer(buffer, 0);
}

VkResult vkEndCommandBuffer(VkCommandBuffer buffer) {
  return object(buffer)->recording->commands.isOutOfMemory() ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS;
}

void vkCmdExecuteCommands(VkCommandBuffer buffer, uint32_t count, const VkCommandBuffer* secondaries) {
  for (VkCommandBuffer secondary : std::span(secondaries, count)) {
    const std::shared_ptr<const Recording> inner = object(secondary)->recording;
    // The queue refuses what is too deep. This only keeps the recordings from being freed by too deep a recursion.
    require(inner->depth <= 2 * kMaxNesting, "secondary command buffers are nested too deep");
    record(buffer, [=](Executor& executor) { executor.runSecondary(*inner); });
    uint32_t& depth = object(buffer)->recording->depth;
    depth = std::max(depth, inner->depth + 1);
  }
}

}  // namespace entry
}  // namespace vkreel::soft
