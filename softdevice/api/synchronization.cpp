// Fences, semaphores, events, barriers and submission.
#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/padded_rows.h"
#include "softdevice/api/profile.h"

namespace vkreel::soft {
namespace {

using TimelineValues = std::vector<std::pair<Semaphore*, uint64_t>>;

TimelineValues timelineValues(std::span<const VkSemaphore> semaphores, std::span<const uint64_t> values) {
  TimelineValues result;
  for (size_t i = 0; i < std::min(semaphores.size(), values.size()); ++i) {
    if (object(semaphores[i])->isTimeline) result.emplace_back(object(semaphores[i]), values[i]);
  }
  return result;
}

bool isReached(const std::pair<Semaphore*, uint64_t>& wanted) { return wanted.first->value >= wanted.second; }

TimelineValues timelineValues(std::span<const VkSemaphoreSubmitInfo> infos) {
  TimelineValues result;
  for (const VkSemaphoreSubmitInfo& info : infos) {
    if (object(info.semaphore)->isTimeline) result.emplace_back(object(info.semaphore), info.value);
  }
  return result;
}

std::vector<Semaphore*> binariesOf(std::span<const VkSemaphoreSubmitInfo> infos) {
  std::vector<VkSemaphore> semaphores;
  for (const VkSemaphoreSubmitInfo& info : infos) semaphores.push_back(info.semaphore);
  return countedBinaries(semaphores);
}

struct Batch {
  void operator()(Executor& executor) const {
    if (executor.signals.wait(UINT64_MAX, [&] { return std::ranges::all_of(waits, isReached); }) != VK_SUCCESS) return;
    if (consume(executor.signals, binaryWaits) != VK_SUCCESS) return;
    PaddedRows::exchangeAll();
    for (const auto& recording : recordings) executor.runPrimary(*recording);
    PaddedRows::exchangeAll();
    executor.signals.change([&] {
      for (const auto& [semaphore, value] : signals) semaphore->value = value;
      for (Semaphore* semaphore : binarySignals) ++semaphore->value;
    });
  }

  void add(VkCommandBuffer buffer) { recordings.push_back(object(buffer)->recording); }

  void holdSemaphores() {
    for (const TimelineValues* list : {&waits, &signals}) {
      for (const auto& [semaphore, value] : *list) holds.emplace_back(semaphore);
    }
    for (const std::vector<Semaphore*>* list : {&binaryWaits, &binarySignals}) {
      for (const Semaphore* semaphore : *list) holds.emplace_back(semaphore);
    }
  }

  TimelineValues waits;
  TimelineValues signals;
  std::vector<Semaphore*> binaryWaits;
  std::vector<Semaphore*> binarySignals;
  std::vector<std::shared_ptr<const Recording>> recordings;
  std::vector<Hold> holds;
};

Batch batchFor(const VkSubmitInfo& info) {
  const auto values = chained<VkTimelineSemaphoreSubmitInfo>(&info);
  Batch batch = {timelineValues({info.pWaitSemaphores, info.waitSemaphoreCount},
                                optionalArray(values.pWaitSemaphoreValues, values.waitSemaphoreValueCount)),
                 timelineValues({info.pSignalSemaphores, info.signalSemaphoreCount},
                                optionalArray(values.pSignalSemaphoreValues, values.signalSemaphoreValueCount)),
                 countedBinaries({info.pWaitSemaphores, info.waitSemaphoreCount}),
                 countedBinaries({info.pSignalSemaphores, info.signalSemaphoreCount})};
  for (VkCommandBuffer buffer : std::span(info.pCommandBuffers, info.commandBufferCount)) batch.add(buffer);
  return batch;
}

Batch batchFor(const VkSubmitInfo2& info) {
  Batch batch = {timelineValues({info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount}),
                 timelineValues({info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount}),
                 binariesOf({info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount}),
                 binariesOf({info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount})};
  for (const auto& each : std::span(info.pCommandBufferInfos, info.commandBufferInfoCount))
    batch.add(each.commandBuffer);
  return batch;
}

template <class Info>
VkResult submit(Queue& queue, std::span<const Info> infos, VkFence fence) {
  const VkResult status = queue.status();
  for (const Info& info : infos) {
    Batch batch = batchFor(info);
    batch.holdSemaphores();
    queue.add(std::move(batch));
  }
  if (fence != VK_NULL_HANDLE) {
    queue.add([=, hold = Hold(fence)](Executor& executor) {
      executor.signals.change([&] { object(fence)->isSignaled = true; });
    });
  }
  return status;
}

VkResult setEvent(Signals& signals, VkEvent event, bool isSet) {
  signals.change([&] { object(event)->isSet = isSet; });
  return VK_SUCCESS;
}

}  // namespace

std::vector<Semaphore*> countedBinaries(std::span<const VkSemaphore> semaphores) {
  std::vector<Semaphore*> binaries;
  if (!profile().hasTransferQueue) return binaries;
  for (VkSemaphore semaphore : semaphores) {
    if (semaphore != VK_NULL_HANDLE && !object(semaphore)->isTimeline) binaries.push_back(object(semaphore));
  }
  return binaries;
}

VkResult consume(Signals& signals, std::span<Semaphore* const> binaries) {
  for (Semaphore* semaphore : binaries) {
    const VkResult waited = signals.wait(UINT64_MAX, [&] { return semaphore->value != 0; });
    if (waited != VK_SUCCESS) return waited;
    signals.change([&] { --semaphore->value; });
  }
  return VK_SUCCESS;
}

namespace entry {

VkResult vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* infos, VkFence fence) {
  return submit(*object(queue), std::span(infos, count), fence);
}

VkResult vkQueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2* infos, VkFence fence) {
  return submit(*object(queue), std::span(infos, count), fence);
}

VkResult vkQueueBindSparse(VkQueue, uint32_t, const VkBindSparseInfo*, VkFence) { unsupported("sparse binding"); }
VkResult vkQueueWaitIdle(VkQueue queue) { return object(queue)->waitIdle(); }

VkResult vkDeviceWaitIdle(VkDevice device) {
  if (auto& second = object(device)->transferQueue) second->waitIdle();
  return object(device)->queue.waitIdle();
}

VkResult vkCreateFence(VkDevice, const VkFenceCreateInfo* info, Allocator, VkFence* result) {
  return create<Fence>(result, (info->flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0);
}

void vkDestroyFence(VkDevice, VkFence fence, Allocator) { release(fence); }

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
  const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(info);
  if (type == nullptr) return create<Semaphore>(result);
  return create<Semaphore>(result, type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE, type->initialValue);
}

void vkDestroySemaphore(VkDevice, VkSemaphore semaphore, Allocator) { release(semaphore); }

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
void vkDestroyEvent(VkDevice, VkEvent event, Allocator) { release(event); }
VkResult vkSetEvent(VkDevice device, VkEvent event) { return setEvent(object(device)->signals, event, true); }
VkResult vkResetEvent(VkDevice device, VkEvent event) { return setEvent(object(device)->signals, event, false); }

VkResult vkGetEventStatus(VkDevice device, VkEvent event) {
  VkResult status = VK_EVENT_RESET;
  const VkResult result =
      object(device)->signals.read([&] { status = object(event)->isSet ? VK_EVENT_SET : VK_EVENT_RESET; });
  return result == VK_SUCCESS ? status : result;
}

void vkCmdSetEvent(VkCommandBuffer buffer, VkEvent event, VkPipelineStageFlags) {
  uses(buffer, event);
  record(buffer, [=](Executor& executor) { setEvent(executor.signals, event, true); });
}

void vkCmdResetEvent(VkCommandBuffer buffer, VkEvent event, VkPipelineStageFlags) {
  uses(buffer, event);
  record(buffer, [=](Executor& executor) { setEvent(executor.signals, event, false); });
}

void vkCmdSetEvent2(VkCommandBuffer buffer, VkEvent event, const VkDependencyInfo*) {
  entry::vkCmdSetEvent(buffer, event, 0);
}
void vkCmdResetEvent2(VkCommandBuffer buffer, VkEvent event, VkPipelineStageFlags2) {
  entry::vkCmdResetEvent(buffer, event, 0);
}

void vkCmdWaitEvents2(VkCommandBuffer buffer, uint32_t count, const VkEvent* events, const VkDependencyInfo*) {
  for (VkEvent event : std::span(events, count)) {
    uses(buffer, event);
    record(buffer, [=](Executor& executor) { executor.waitFor(*object(event)); });
  }
}

void vkCmdWaitEvents(VkCommandBuffer buffer, uint32_t count, const VkEvent* events, VkPipelineStageFlags,
                     VkPipelineStageFlags, uint32_t, const VkMemoryBarrier*, uint32_t, const VkBufferMemoryBarrier*,
                     uint32_t, const VkImageMemoryBarrier*) {
  entry::vkCmdWaitEvents2(buffer, count, events, nullptr);
}

// Every command but a draw is complete before the next starts.
void vkCmdPipelineBarrier2(VkCommandBuffer buffer, const VkDependencyInfo*) {
  record(buffer, [](Executor& executor) { executor.finishDraws(); });
}

void vkCmdPipelineBarrier(VkCommandBuffer buffer, VkPipelineStageFlags, VkPipelineStageFlags, VkDependencyFlags,
                          uint32_t, const VkMemoryBarrier*, uint32_t, const VkBufferMemoryBarrier*, uint32_t,
                          const VkImageMemoryBarrier*) {
  entry::vkCmdPipelineBarrier2(buffer, nullptr);
}

}  // namespace entry
}  // namespace vkreel::soft
