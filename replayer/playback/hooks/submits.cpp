// Submits, and what they leave fences and semaphores waiting for.

#include <algorithm>
#include <set>

#include "replayer/playback/hooks/hooks.h"
#include "replayer/playback/patience.h"
#include "replayer/requirements/treatment.h"

namespace vkreel::playback {
namespace {

// For a VkSubmitInfo or a VkBindSparseInfo.
template <class Info>
void noteSubmit(HostSignals& signals, VkQueue queue, const Info& submit) {
  if constexpr (std::is_same_v<Info, VkSubmitInfo>) {
    for (VkCommandBuffer commands : std::span(submit.pCommandBuffers, submit.commandBufferCount))
      signals.noteSubmit(commands);
  }
  const auto* values = findInChain<VkTimelineSemaphoreSubmitInfo>(submit.pNext);
  if (!values) return;
  for (size_t i = 0; i < std::min<size_t>(submit.waitSemaphoreCount, Arena::countOf(values->pWaitSemaphoreValues));
       ++i) {
    signals.noteWait(queue, submit.pWaitSemaphores[i], values->pWaitSemaphoreValues[i]);
  }
  for (size_t i = 0; i < std::min<size_t>(submit.signalSemaphoreCount, Arena::countOf(values->pSignalSemaphoreValues));
       ++i) {
    signals.noteSignal(queue, submit.pSignalSemaphores[i], values->pSignalSemaphoreValues[i]);
  }
}

void noteSubmit(HostSignals& signals, VkQueue queue, const VkSubmitInfo2& submit) {
  for (const VkCommandBufferSubmitInfo& info : std::span(submit.pCommandBufferInfos, submit.commandBufferInfoCount)) {
    signals.noteSubmit(info.commandBuffer);
  }
  for (const VkSemaphoreSubmitInfo& wait : std::span(submit.pWaitSemaphoreInfos, submit.waitSemaphoreInfoCount)) {
    signals.noteWait(queue, wait.semaphore, wait.value);
  }
  for (const VkSemaphoreSubmitInfo& signal : std::span(submit.pSignalSemaphoreInfos, submit.signalSemaphoreInfoCount)) {
    signals.noteSignal(queue, signal.semaphore, signal.value);
  }
}

// Just before the driver gets them.
template <class Info>
void noteSubmits(Device& device, VkQueue queue, std::span<const Info> batches, VkFence fence) {
  if (device.hasSplitMemory) {
    if (!device.catchUp(kPatience)) throwTimeout();
    for (const auto& [handle, memory] : device.memory) memory->joinSplits();
  }
  const bool wasBlocked = device.hostSignals.isAwaited();
  for (const Info& batch : batches) noteSubmit(device.hostSignals, queue, batch);
  if (!wasBlocked && device.hostSignals.isAwaited()) device.beforeBlockedWork = device.markQueues();
  device.idleFences.erase(fence);
}

// A held batch has the driver's handles, and the trace may have destroyed their objects since.
void checkStillAlive(const Device& device, const HeldSubmits::Batch& batch) {
  std::set<std::pair<VkObjectType, uint64_t>> missing;
  if (batch.fence) missing.emplace(VK_OBJECT_TYPE_FENCE, handleValue(batch.fence));
  for (const VkCommandBufferSubmitInfo& info : batch.commands)
    missing.emplace(VK_OBJECT_TYPE_COMMAND_BUFFER, handleValue(info.commandBuffer));
  for (const auto* infos : {&batch.waits, &batch.signals}) {
    for (const VkSemaphoreSubmitInfo& info : *infos)
      missing.emplace(VK_OBJECT_TYPE_SEMAPHORE, handleValue(info.semaphore));
  }
  device.handles.forEach([&](HandleTable::Key key, uint64_t handle, bool) { missing.erase({key.type, handle}); });
  if (!missing.empty())
    throw Error("a " + nameOf(missing.begin()->first) + " was destroyed while a submit still needed it");
}

// Returns whether there was a batch.
bool submitHeld(Device& device, bool evenIfBlocked) {
  const std::optional<HeldSubmits::Batch> batch = device.heldSubmits.takeNext(evenIfBlocked);
  if (!batch) return false;
  checkStillAlive(device, *batch);
  const VkSubmitInfo2 info = batch->asSubmitInfo2();
  noteSubmits<VkSubmitInfo2>(device, batch->queue, {&info, 1}, batch->fence);
  batch->submit(device.vk);
  return true;
}

void submitUnblocked(Device& device) {
  while (submitHeld(device, false)) {
  }
}

// Returns whether it did.
template <class Arguments>
bool holdIfBlocked(Device& device, uint64_t capturedQueue, const Arguments& a) {
  std::vector<HeldSubmits::Batch> batches(a.pSubmits, a.pSubmits + a.submitCount);
  if (batches.empty()) batches.emplace_back();
  bool isBlocked = false;
  for (const HeldSubmits::Batch& batch : batches) {
    for (const VkSemaphoreSubmitInfo& wait : batch.waits) {
      // On its own queue, the order is kept anyway.
      if (!device.hostSignals.isTimeline(wait.semaphore) && !device.heldSubmits.isBlocked(capturedQueue, {}))
        submitSignalOf(device, wait.semaphore);
    }
    isBlocked = isBlocked || device.heldSubmits.isBlocked(capturedQueue, batch);
  }
  if (!isBlocked) return false;
  batches.back().fence = a.fence;
  for (HeldSubmits::Batch& batch : batches) {
    batch.queue = a.queue;
    device.heldSubmits.add(capturedQueue, std::move(batch));
  }
  return true;
}

template <class Arguments>
void submit(Step& step, Arguments& a) {
  Device& device = *step.device;
  const uint64_t capturedQueue = handleValue(a.queue);
  step.translate();
  // A cut has no command that builds them, which would be refused.
  if (device.castsRays && device.hasAccelerationStructures)
    throw Error(std::string("it cannot be replayed: ") + requirements::kRayQueries);
  if (device.followsPointers && device.addresses.hasMoved()) {
    step.session.report.warnHere("pointers",
                                 "shaders follow device addresses, and this device gives buffers other ones; "
                                 "the software device would keep them");
  }
  if (!device.queueMap.sharesQueues() || !holdIfBlocked(device, capturedQueue, a)) {
    noteSubmits(device, a.queue, std::span(a.pSubmits, a.submitCount), a.fence);
    step.execute();
  }
  submitUnblocked(device);
}

void bindSparse(Step& step, args::vkQueueBindSparse& a) {
  translateSparseBinds(step, a);
  noteSubmits(*step.device, a.queue, std::span(a.pBindInfo, a.bindInfoCount), a.fence);
  step.execute();
  submitUnblocked(*step.device);
}

void createSemaphore(Step& step, args::vkCreateSemaphore& a) {
  step.proceed();
  const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(a.pCreateInfo->pNext);
  if (type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE)
    step.device->hostSignals.addTimeline(*a.pSemaphore, type->initialValue);
}

void signalSemaphore(Step& step, args::vkSignalSemaphore& a) {
  step.proceed();
  step.device->hostSignals.noteSignal(VK_NULL_HANDLE, a.pSignalInfo->semaphore, a.pSignalInfo->value);
  submitUnblocked(*step.device);
}

// The driver would signal when it is time for the next frame, and a replay is always ready for that.
void endLatencySleep(Step& step, args::vkLatencySleepNV& a) {
  Device& device = *step.device;
  auto signal = blank<VkSemaphoreSignalInfo>();
  signal.semaphore = device.find(VK_OBJECT_TYPE_SEMAPHORE, a.pSleepInfo->signalSemaphore);
  signal.value = a.pSleepInfo->value;
  if (!device.hostSignals.isTimeline(signal.semaphore)) throw Error("the semaphore is no timeline semaphore");
  check(device.vk.vkSignalSemaphore(device.handle, &signal), "vkSignalSemaphore");
  device.hostSignals.noteSignal(VK_NULL_HANDLE, signal.semaphore, signal.value);
  submitUnblocked(device);
}

void destroySemaphore(Step& step, args::vkDestroySemaphore& a) {
  step.translate();
  step.device->signals->waitUntilUnused(a.semaphore);
  step.device->hostSignals.removeTimeline(a.semaphore);
  step.execute();
}

void createFence(Step& step, args::vkCreateFence& a) {
  step.proceed();
  if (!(a.pCreateInfo->flags & VK_FENCE_CREATE_SIGNALED_BIT)) step.device->idleFences.insert(*a.pFence);
}

void resetFences(Step& step, args::vkResetFences& a) {
  step.proceed();
  step.device->idleFences.insert(a.pFences, a.pFences + a.fenceCount);
  for (VkFence fence : std::span(a.pFences, a.fenceCount)) step.device->acquireFences.erase(fence);
}

void destroyFence(Step& step, args::vkDestroyFence& a) {
  step.proceed();
  step.device->idleFences.erase(a.fence);
  step.device->acquireFences.erase(a.fence);
}

// The program's fence tells it of a display event. Here that has happened at once.
void createSignalledFence(Step& step, VkFence captured) {
  auto info = blank<VkFenceCreateInfo>();
  info.flags = VK_FENCE_CREATE_SIGNALED_BIT;
  VkFence fence = VK_NULL_HANDLE;
  check(step.device->vk.vkCreateFence(step.device->handle, &info, nullptr, &fence), "vkCreateFence");
  step.device->handles.addCreated({VK_OBJECT_TYPE_FENCE, handleValue(captured)}, handleValue(fence));
}

}  // namespace

void submitSignalOf(Device& device, VkSemaphore semaphore) {
  while (device.heldSubmits.signals(semaphore) && submitHeld(device, true)) {
  }
}

void addSubmitHooks(Hooks& hooks) {
  hooks.on<args::vkQueueSubmit, args::vkQueueSubmit2>([](Step& step, auto& a) { submit(step, a); });
  hooks.on<bindSparse>();
  hooks.on<createSemaphore>();
  hooks.on<signalSemaphore>();
  hooks.on<endLatencySleep>();
  hooks.on<destroySemaphore>();
  hooks.on<createFence>();
  hooks.on<resetFences>();
  hooks.on<destroyFence>();
  hooks.on<args::vkRegisterDeviceEventEXT, args::vkRegisterDisplayEventEXT>(
      [](Step& step, auto& a) { createSignalledFence(step, *a.pFence); });
}

}  // namespace vkreel::playback
