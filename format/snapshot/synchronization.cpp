// Fences, semaphores and events, and the queue operations that change them.

#include <algorithm>

#include "format/error.h"
#include "format/snapshot/facts.h"
#include "format/snapshot/parts.h"

namespace vkreel::snapshot {
namespace {

struct FenceFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_FENCE;
  bool isSignaled = false;
};

struct SemaphoreFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_SEMAPHORE;
  bool isTimeline = false;
  uint64_t value = 0;  // of a binary one, whether it is signalled
};

void setFence(const Seen& call, VkFence handle, bool isSignaled) {
  if (auto* fence = call.facts<FenceFacts>(handle)) fence->isSignaled = isSignaled;
}

void signal(Object* object, uint64_t value) {
  if (!object) return;
  auto& semaphore = object->facts<SemaphoreFacts>();
  semaphore.value = semaphore.isTimeline ? std::max(semaphore.value, value) : 1;
}

// Does the work, unless it still has to wait. What another process signals is not waited for.
bool tryToRun(State& state, const Object& queue, const QueuedWork& work) {
  const auto find = [&](const QueuedWork::Semaphore& semaphore) {
    return state.objects.find(queue.device, SemaphoreFacts::kType, semaphore.handle);
  };
  for (const QueuedWork::Semaphore& wait : work.waits) {
    Object* object = find(wait);
    if (!object || object->settings.contains({TypeId::vkImportSemaphoreFdKHR, 0})) continue;
    const auto& semaphore = object->facts<SemaphoreFacts>();
    // A binary semaphore's signal has been submitted, but may be held back itself.
    if (semaphore.isTimeline ? semaphore.value < wait.value : semaphore.value == 0 && work.followsHeldWork)
      return false;
  }
  for (const QueuedWork::Semaphore& wait : work.waits) {
    Object* object = find(wait);
    if (object && !object->facts<SemaphoreFacts>().isTimeline) object->facts<SemaphoreFacts>().value = 0;
  }
  for (const uint64_t commandBuffer : work.commandBuffers) execute(state, queue.handle, commandBuffer);
  for (const QueuedWork::Semaphore& done : work.signals) signal(find(done), done.value);
  return true;
}

void runHeldWork(State& state) {
  for (auto entry = state.heldBack.begin(); entry != state.heldBack.end();) {
    const Object* queue = state.objects.find(0, QueueFacts::kType, entry->first);
    if (queue && !tryToRun(state, *queue, entry->second.front())) {
      ++entry;
      continue;
    }
    entry->second.pop_front();
    if (entry->second.empty()) state.heldBack.erase(entry);
    entry = state.heldBack.begin();
  }
}

void enqueue(const Seen& call, VkQueue queue, QueuedWork work) {
  work.followsHeldWork = !call.state.heldBack.empty();
  call.state.heldBack[handleValue(queue)].push_back(std::move(work));
  runHeldWork(call.state);
}

std::vector<QueuedWork::Semaphore> paired(std::span<const VkSemaphore> semaphores, const uint64_t* values) {
  std::vector<QueuedWork::Semaphore> pairs;
  for (VkSemaphore semaphore : semaphores) {
    pairs.push_back({handleValue(semaphore), pairs.size() < Arena::countOf(values) ? values[pairs.size()] : 0});
  }
  return pairs;
}

// For a VkSubmitInfo or a VkBindSparseInfo.
template <class Batch>
QueuedWork semaphoresOf(const Batch& batch) {
  const auto* values = findInChain<VkTimelineSemaphoreSubmitInfo>(batch.pNext);
  return {.waits = paired({batch.pWaitSemaphores, batch.waitSemaphoreCount},
                          values ? values->pWaitSemaphoreValues : nullptr),
          .signals = paired({batch.pSignalSemaphores, batch.signalSemaphoreCount},
                            values ? values->pSignalSemaphoreValues : nullptr)};
}

void submit(Seen& call, args::vkQueueSubmit& a) {
  for (const VkSubmitInfo& batch : std::span(a.pSubmits, a.submitCount)) {
    QueuedWork work = semaphoresOf(batch);
    for (VkCommandBuffer commands : std::span(batch.pCommandBuffers, batch.commandBufferCount)) {
      work.commandBuffers.push_back(handleValue(commands));
    }
    enqueue(call, a.queue, std::move(work));
  }
  setFence(call, a.fence, true);
}

void submit2(Seen& call, args::vkQueueSubmit2& a) {
  for (const VkSubmitInfo2& batch : std::span(a.pSubmits, a.submitCount)) {
    QueuedWork work;
    for (const auto& wait : std::span(batch.pWaitSemaphoreInfos, batch.waitSemaphoreInfoCount)) {
      work.waits.push_back({handleValue(wait.semaphore), wait.value});
    }
    for (const auto& commands : std::span(batch.pCommandBufferInfos, batch.commandBufferInfoCount)) {
      work.commandBuffers.push_back(handleValue(commands.commandBuffer));
    }
    for (const auto& done : std::span(batch.pSignalSemaphoreInfos, batch.signalSemaphoreInfoCount)) {
      work.signals.push_back({handleValue(done.semaphore), done.value});
    }
    enqueue(call, a.queue, std::move(work));
  }
  setFence(call, a.fence, true);
}

void bindSparse(Seen& call, args::vkQueueBindSparse& a) {
  for (const VkBindSparseInfo& batch : std::span(a.pBindInfo, a.bindInfoCount)) {
    noteSparseBinds(call, batch);
    enqueue(call, a.queue, semaphoresOf(batch));
  }
  setFence(call, a.fence, true);
}

void present(Seen& call, args::vkQueuePresentKHR& a) {
  const VkPresentInfoKHR& info = *a.pPresentInfo;
  enqueue(call, a.queue, {.waits = paired({info.pWaitSemaphores, info.waitSemaphoreCount}, nullptr)});
  notePresent(call, info);
  if (const auto* fences = findInChain<VkSwapchainPresentFenceInfoEXT>(info.pNext)) {
    for (VkFence fence : std::span(fences->pFences, fences->swapchainCount)) setFence(call, fence, true);
  }
}

template <class Info>
void acquire(const Seen& call, VkResult result, const Info& info) {
  if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return;
  signal(call.find(SemaphoreFacts::kType, info.semaphore), 0);
  setFence(call, info.fence, true);
}

void signalFromHost(const Seen& call, VkSemaphore semaphore, uint64_t value) {
  signal(call.find(SemaphoreFacts::kType, semaphore), value);
  runHeldWork(call.state);
}

void createSemaphore(Seen& call, args::vkCreateSemaphore& a) {
  auto* semaphore = createWith<SemaphoreFacts>(call);
  const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(a.pCreateInfo->pNext);
  if (!semaphore || !type || type->semaphoreType != VK_SEMAPHORE_TYPE_TIMELINE) return;
  semaphore->isTimeline = true;
  semaphore->value = type->initialValue;
}

void setEvent(const Seen& call, VkEvent handle, bool isSet) {
  if (auto* event = call.facts<EventFacts>(handle)) event->isSet = isSet;
  if (isSet) call.state.awaitedEvents.erase(handleValue(handle));
}

void awaitEvents(const Seen& command, std::span<const VkEvent> events) {
  for (VkEvent handle : events) {
    const auto* event = command.facts<EventFacts>(handle);
    if (event && !event->isSet) command.state.awaitedEvents.insert(handleValue(handle));
  }
}

}  // namespace

uint64_t usualQueue(const State& state, uint64_t device) {
  const auto rank = [](Object* queue) {
    const VkQueueFlags flags = queue->facts<QueueFacts>().flags;
    return (flags & VK_QUEUE_GRAPHICS_BIT ? 2 : 0) + (flags & VK_QUEUE_COMPUTE_BIT ? 1 : 0);
  };
  Object* best = nullptr;
  for (Object* queue : state.objects.alive(QueueFacts::kType)) {
    if (queue->device == device && (!best || rank(queue) > rank(best))) best = queue;
  }
  return best ? best->handle : 0;
}

void noteRestoredSignal(State& state, const Restore& restore) {
  Object* object = state.objects.find(restore.device, restore.type, restore.object);
  if (object && restore.type == EventFacts::kType) object->facts<EventFacts>().isSet = true;
  if (object && restore.type == QueryPoolFacts::kType) noteRestoredQueries(*object, restore);
}

void rewriteSignals(State& state) {
  for (Object* fence : state.objects.alive(FenceFacts::kType)) {
    rewriteCall(fence->creation, [&](const DecodedCall& call) {
      if (call.command->parameters != TypeId::vkCreateFence) return;
      auto* info = const_cast<VkFenceCreateInfo*>(static_cast<args::vkCreateFence*>(call.arguments)->pCreateInfo);
      info->flags = fence->facts<FenceFacts>().isSignaled ? VK_FENCE_CREATE_SIGNALED_BIT : 0;
    });
  }
  for (Object* semaphore : state.objects.alive(SemaphoreFacts::kType)) {
    if (!semaphore->facts<SemaphoreFacts>().isTimeline) continue;
    rewriteCall(semaphore->creation, [&](const DecodedCall& call) {
      const void* chain = static_cast<args::vkCreateSemaphore*>(call.arguments)->pCreateInfo->pNext;
      const_cast<VkSemaphoreTypeCreateInfo*>(findInChain<VkSemaphoreTypeCreateInfo>(chain))->initialValue =
          semaphore->facts<SemaphoreFacts>().value;
    });
  }
}

void scriptSignals(State& state, Script& script) {
  for (Object* object : state.objects.alive(SemaphoreFacts::kType)) {
    const auto& semaphore = object->facts<SemaphoreFacts>();
    if (semaphore.isTimeline || semaphore.value == 0) continue;
    const auto handle = toHandle<VkSemaphore>(object->handle);
    auto batch = blank<VkSubmitInfo>();
    batch.signalSemaphoreCount = 1;
    batch.pSignalSemaphores = &handle;
    const args::vkQueueSubmit call{toHandle<VkQueue>(usualQueue(state, object->device)), 1, &batch};
    if (call.queue) script.addMadeUp(UINT64_MAX, CommandId::vkQueueSubmit, &call);
  }
}

void addSynchronizationHooks(HookTables& hooks) {
  Hooks& calls = hooks.calls;
  calls.on<submit>();
  calls.on<submit2>();
  calls.on<bindSparse>();
  calls.on<present>();
  calls.on<args::vkAcquireNextImageKHR>([](Seen& call, auto& a) { acquire(call, a.result, a); });
  calls.on<args::vkAcquireNextImage2KHR>([](Seen& call, auto& a) { acquire(call, a.result, *a.pAcquireInfo); });

  calls.on<args::vkCreateFence>([](Seen& call, auto& a) {
    create(call);
    setFence(call, *a.pFence, a.pCreateInfo->flags & VK_FENCE_CREATE_SIGNALED_BIT);
  });
  calls.on<args::vkResetFences>([](Seen& call, auto& a) {
    for (VkFence fence : std::span(a.pFences, a.fenceCount)) setFence(call, fence, false);
  });
  calls.on<createSemaphore>();
  calls.on<args::vkSignalSemaphore>(
      [](Seen& call, auto& a) { signalFromHost(call, a.pSignalInfo->semaphore, a.pSignalInfo->value); });
  calls.on<args::vkLatencySleepNV>(
      [](Seen& call, auto& a) { signalFromHost(call, a.pSleepInfo->signalSemaphore, a.pSleepInfo->value); });
  // Exporting a sync file resets the object.
  calls.on<args::vkGetFenceFdKHR>([](Seen& call, auto& a) {
    if (a.pGetFdInfo->handleType == VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT)
      setFence(call, a.pGetFdInfo->fence, false);
  });
  calls.on<args::vkGetSemaphoreFdKHR>([](Seen& call, auto& a) {
    auto* semaphore = call.facts<SemaphoreFacts>(a.pGetFdInfo->semaphore);
    if (semaphore && a.pGetFdInfo->handleType == VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT) semaphore->value = 0;
  });

  calls.on<args::vkSetEvent>([](Seen& call, auto& a) { setEvent(call, a.event, true); });
  calls.on<args::vkResetEvent>([](Seen& call, auto& a) { setEvent(call, a.event, false); });
  calls.on<args::vkDestroyEvent>([](Seen& call, auto& a) {
    call.state.awaitedEvents.erase(handleValue(a.event));
    destroy(call);
  });
  Hooks& executed = hooks.executed;
  executed.on<args::vkCmdSetEvent, args::vkCmdSetEvent2>(
      [](Seen& command, auto& a) { setEvent(command, a.event, true); });
  executed.on<args::vkCmdResetEvent, args::vkCmdResetEvent2>(
      [](Seen& command, auto& a) { setEvent(command, a.event, false); });
  executed.on<args::vkCmdWaitEvents>([](Seen& command, auto& a) {
    awaitEvents(command, {a.pEvents, a.eventCount});
    noteBarriers(command, {a.pImageMemoryBarriers, a.imageMemoryBarrierCount});
  });
  executed.on<args::vkCmdWaitEvents2>([](Seen& command, auto& a) {
    awaitEvents(command, {a.pEvents, a.eventCount});
    for (const VkDependencyInfo& dependency : std::span(a.pDependencyInfos, a.eventCount))
      noteBarriers(command, dependency);
  });
}

}  // namespace vkreel::snapshot
