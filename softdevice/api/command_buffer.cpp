#include "softdevice/api/command_buffer.h"

#include <unordered_map>

#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {

struct CommandPool {
  std::unordered_map<VkCommandBuffer, Hold> buffers;
};

namespace {

// Appends to one of a recording's lists. They are charged for in steps, at a guess of what an element takes.
template <class Element>
void appendCharged(Recording& recording, std::vector<Element>& list, Element&& element, size_t dataSize = 0) {
  constexpr size_t kStep = 64;
  try {
    recording.charge.add(dataSize + (list.size() % kStep == kStep - 1 ? kStep * 4 * sizeof(Element) : 0));
  } catch (const Error&) {
    recording.isOutOfMemory = true;
    throw;
  }
  list.push_back(std::move(element));
}

// Null once it has run out of memory, which has been reported.
Recording* openRecording(VkCommandBuffer buffer) {
  const std::shared_ptr<Recording>& recording = object(buffer)->recording;
  require(recording.use_count() == 1, "a command is recorded into a command buffer that is in use");
  return recording->isOutOfMemory ? nullptr : recording.get();
}

}  // namespace

void CommandBuffer::reset() {
  laterSubpasses.clear();
  if (recording.use_count() > 1) recording = std::make_shared<Recording>();
  // Unlike use_count(), giving up a share waits for what the queue did before it gave up its own.
  std::shared_ptr<Recording>(recording).reset();
  recording->commands.clear();
  recording->holds.clear();
  *recording = {std::move(recording->commands), std::move(recording->holds)};
}

void record(VkCommandBuffer buffer, Command&& command, size_t dataSize) {
  if (Recording* open = openRecording(buffer)) appendCharged(*open, open->commands, std::move(command), dataSize);
}

void uses(VkCommandBuffer buffer, const void* object) {
  Recording* open = object != nullptr ? openRecording(buffer) : nullptr;
  if (open != nullptr && (open->holds.empty() || open->holds.back().object() != object))
    appendCharged(*open, open->holds, Hold(object));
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

void vkTrimCommandPool(VkDevice, VkCommandPool pool, VkCommandPoolTrimFlags) {
  for (const auto& [buffer, hold] : object(pool)->buffers) {
    std::shared_ptr<Recording>& recording = object(buffer)->recording;
    if (recording->commands.empty() && recording->holds.empty()) recording = std::make_shared<Recording>();
  }
}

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
  return object(buffer)->recording->isOutOfMemory ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS;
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
