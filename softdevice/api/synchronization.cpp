// Fences, semaphores, events, barriers and submission.
#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"

namespace vkreel::soft {
namespace {

using TimelineValues = std::vector<std::pair<Semaphore*, uint64_t>>;

// A binary semaphore needs no waiting: its signal came earlier on the one queue, or from an acquire that is complete.
TimelineValues timelineValues(std::span<const VkSemaphore> semaphores, std::span<const uint64_t> values) {
  TimelineValues result;
  for (size_t i = 0; i < std::min(semaphores.size(), values.size()); ++i) {
    if (object(semaphores[i])->isTimeline) result.emplace_back(object(semaphores[i]), values[i]);
  }
  return result;
}

bool isReached(const std::pair<Semaphore*, uint64_t>& wanted) { return wanted.first->value >= wanted.second; }

void submit(Queue& queue, const VkSubmitInfo& info) {
  VkTimelineSemaphoreSubmitInfo values = {};
  if (const auto* given =
          findInChain<VkTimelineSemaphoreSubmitInfo>(&info, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO))
    values = *given;
  queue.add([waits = timelineValues({info.pWaitSemaphores, info.waitSemaphoreCount},
                                    {values.pWaitSemaphoreValues, values.waitSemaphoreValueCount}),
             buffers = copyOf(info.pCommandBuffers, info.commandBufferCount),
             signals = timelineValues({info.pSignalSemaphores, info.signalSemaphoreCount},
                                      {values.pSignalSemaphoreValues, values.signalSemaphoreValueCount})](
                Executor& executor) {
    if (executor.signals.wait(UINT64_MAX, [&] { return std::ranges::all_of(waits, isReached); }) != VK_SUCCESS) return;
    for (VkCommandBuffer buffer : buffers) executor.runPrimary(*object(buffer));
    executor.signals.change([&] {
      for (const auto& [semaphore, value] : signals) semaphore->value = value;
    });
  });
}

VkResult setEvent(Signals& signals, VkEvent event, bool isSet) {
  signals.change([&] { object(event)->isSet = isSet; });
  return VK_SUCCESS;
}

}  // namespace

namespace entry {

VkResult vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* infos, VkFence fence) {
  const VkResult status = object(queue)->status();
  for (const VkSubmitInfo& info : std::span(infos, count)) submit(*object(queue), info);
  if (fence != VK_NULL_HANDLE) {
    object(queue)->add([=](Executor& executor) { executor.signals.change([&] { object(fence)->isSignaled = true; }); });
  }
  return status;
}

VkResult vkQueueBindSparse(VkQueue, uint32_t, const VkBindSparseInfo*, VkFence) { unsupported("sparse binding"); }
VkResult vkQueueWaitIdle(VkQueue queue) { return object(queue)->waitIdle(); }
VkResult vkDeviceWaitIdle(VkDevice device) { return object(device)->queue.waitIdle(); }

VkResult vkCreateFence(VkDevice, const VkFenceCreateInfo* info, Allocator, VkFence* result) {
  return create<Fence>(result, (info->flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0);
}

void vkDestroyFence(VkDevice, VkFence fence, Allocator) { delete object(fence); }

VkResult vkResetFences(VkDevice device, uint32_t count, const VkFence* fences) {
  object(device)->signals.change([&] {
    for (VkFence fence : std::span(fences, count)) object(fence)->isSignaled = false;
  });
  return VK_SUCCESS;
}

VkResult vkWaitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all, uint64_t timeout) {
  return object(device)->signals.wait(timeout, [&] {
    return std::count_if(fences, fences + count, [](VkFence fence) { return object(fence)->isSignaled; }) >=
           (all ? count : 1);
  });
}

VkResult vkGetFenceStatus(VkDevice device, VkFence fence) {
  const VkResult result = entry::vkWaitForFences(device, 1, &fence, VK_TRUE, 0);
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

VkResult vkCreateSemaphore(VkDevice, const VkSemaphoreCreateInfo* info, Allocator, VkSemaphore* result) {
  const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(info, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
  if (type == nullptr) return create<Semaphore>(result);
  return create<Semaphore>(result, type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE, type->initialValue);
}

void vkDestroySemaphore(VkDevice, VkSemaphore semaphore, Allocator) { delete object(semaphore); }

VkResult vkGetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* value) {
  return object(device)->signals.read([&] { *value = object(semaphore)->value; });
}

VkResult vkSignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo* info) {
  object(device)->signals.change([&] { object(info->semaphore)->value = info->value; });
  return VK_SUCCESS;
}

VkResult vkWaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* info, uint64_t timeout) {
  const TimelineValues wanted =
      timelineValues({info->pSemaphores, info->semaphoreCount}, {info->pValues, info->semaphoreCount});
  const std::ptrdiff_t needed = (info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) != 0 ? 1 : std::ssize(wanted);
  return object(device)->signals.wait(timeout, [&] { return std::ranges::count_if(wanted, isReached) >= needed; });
}

VkResult vkCreateEvent(VkDevice, const VkEventCreateInfo*, Allocator, VkEvent* result) { return create<Event>(result); }
void vkDestroyEvent(VkDevice, VkEvent event, Allocator) { delete object(event); }
VkResult vkSetEvent(VkDevice device, VkEvent event) { return setEvent(object(device)->signals, event, true); }
VkResult vkResetEvent(VkDevice device, VkEvent event) { return setEvent(object(device)->signals, event, false); }

VkResult vkGetEventStatus(VkDevice device, VkEvent event) {
  VkResult status = VK_EVENT_RESET;
  const VkResult result =
      object(device)->signals.read([&] { status = object(event)->isSet ? VK_EVENT_SET : VK_EVENT_RESET; });
  return result == VK_SUCCESS ? status : result;
}

void vkCmdSetEvent(VkCommandBuffer buffer, VkEvent event, VkPipelineStageFlags) {
  record(buffer, [=](Executor& executor) { setEvent(executor.signals, event, true); });
}

void vkCmdResetEvent(VkCommandBuffer buffer, VkEvent event, VkPipelineStageFlags) {
  record(buffer, [=](Executor& executor) { setEvent(executor.signals, event, false); });
}

void vkCmdWaitEvents(VkCommandBuffer buffer, uint32_t count, const VkEvent* events, VkPipelineStageFlags,
                     VkPipelineStageFlags, uint32_t, const VkMemoryBarrier*, uint32_t, const VkBufferMemoryBarrier*,
                     uint32_t, const VkImageMemoryBarrier*) {
  for (VkEvent event : std::span(events, count))
    record(buffer, [=](Executor& executor) { executor.waitFor(*object(event)); });
}

// Every command but a draw is complete before the next starts.
void vkCmdPipelineBarrier(VkCommandBuffer buffer, VkPipelineStageFlags, VkPipelineStageFlags, VkDependencyFlags,
                          uint32_t, const VkMemoryBarrier*, uint32_t, const VkBufferMemoryBarrier*, uint32_t,
                          const VkImageMemoryBarrier*) {
  record(buffer, [](Executor& executor) { executor.finishDraws(); });
}

}  // namespace entry
}  // namespace vkreel::soft
