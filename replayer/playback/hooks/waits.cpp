// Waits and polls. Whatever the program saw finished, it may have relied on, so the replay waits for that;
// where it saw nothing, the replay does not wait.

#include <algorithm>
#include <chrono>
#include <thread>

#include "format/registry/queries.h"
#include "replayer/playback/hooks/hooks.h"
#include "replayer/playback/patience.h"

namespace vkreel::playback {
namespace {

using namespace std::chrono_literals;

constexpr auto kBlockedPollLimit = 30s;

// The device can reset events and queries, so what the program saw may be over before the replay looks. Then the end
// of all submitted work has to do instead; but work that waits for the host has no end yet.
template <class IsDone>
void poll(Step& step, const char* what, IsDone isDone) {
  if (isDone()) return;
  Device& device = *step.device;
  const bool isBlocked = device.hostSignals.isAwaited();
  const SideSignals::Ticket allWork = isBlocked ? 0 : device.markQueues();
  const auto start = std::chrono::steady_clock::now();
  while (!isDone() && (isBlocked || !device.signals->waitUpTo(allWork, 0))) {
    const auto waited = std::chrono::steady_clock::now() - start;
    if (isBlocked &&
        waited > std::min<std::chrono::nanoseconds>(kBlockedPollLimit, std::chrono::nanoseconds(kPatience))) {
      return step.session.report.warnHere(what, std::string(what) + " that the program saw did not come in 30 seconds");
    }
    if (waited > std::chrono::nanoseconds(kPatience)) throwTimeout();
    std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 8, 1ms));
  }
}

void waitForFences(Step& step, std::span<const VkFence> fences, VkBool32 all) {
  Device& device = *step.device;
  std::vector<VkFence> pending;
  for (VkFence fence : fences) {
    if (const auto acquire = device.acquireFences.find(fence); acquire != device.acquireFences.end()) {
      VkFence present = device.signals->fenceOf(acquire->second);
      if (!present && !all) return;
      if (present) pending.push_back(present);
    } else if (!device.idleFences.contains(fence)) {
      // Another thread's reset can enter the trace just ahead of the wait that ended before it.
      pending.push_back(fence);
    }
  }
  if (pending.empty()) return;
  checkWait(
      device.vk.vkWaitForFences(device.handle, static_cast<uint32_t>(pending.size()), pending.data(), all, kPatience),
      "vkWaitForFences");
}

void waitForSemaphores(Step& step, args::vkWaitSemaphores& a) {
  if (a.result != VK_SUCCESS) return;
  a.timeout = kPatience;
  step.proceed();
  checkWait(a.result, step.command.name);
}

// These two have no time limit of their own, so they are called only when there is nothing left to wait for.
void waitForIdleQueue(Step& step, args::vkQueueWaitIdle& a) {
  step.translate();
  SideSignals& signals = *step.device->signals;
  if (!signals.waitFor(signals.submit(a.queue, {}, {}), kPatience)) throwTimeout();
  step.execute();
}

void waitForIdleDevice(Step& step, args::vkDeviceWaitIdle& /*a*/) {
  if (!step.device->waitForQueues(kPatience)) throwTimeout();
  step.proceed();
}

void getCounterValue(Step& step, args::vkGetSemaphoreCounterValue& a) {
  const uint64_t seen = *a.pValue;
  step.proceed();
  if (*a.pValue >= seen) return;
  auto wait = blank<VkSemaphoreWaitInfo>();
  wait.semaphoreCount = 1;
  wait.pSemaphores = &a.semaphore;
  wait.pValues = &seen;
  checkWait(step.device->vk.vkWaitSemaphores(a.device, &wait, kPatience), "vkWaitSemaphores");
}

void getEventStatus(Step& step, args::vkGetEventStatus& a) {
  if (a.result != VK_EVENT_SET) return;
  step.translate();
  poll(step, "an event", [&] {
    step.execute();
    return a.result == VK_EVENT_SET;
  });
}

void getQueryResults(Step& step, args::vkGetQueryPoolResults& a) {
  step.translate();
  Device& device = *step.device;
  const VkQueryPoolCreateInfo& pool = device.queryPools.at(a.queryPool);
  if (uint64_t{a.firstQuery} + a.queryCount > pool.queryCount) throw Error("the queries are outside their pool");
  const uint32_t values = valuesPerQuery(pool);
  if (values == 0) return;
  std::vector<uint64_t> results(values);
  const size_t size = results.size() * sizeof(uint64_t);
  uint32_t query = 0;
  // Never with VK_QUERY_RESULT_WAIT_BIT, which would wait for ever for a query that has been reset.
  poll(step, "a query result", [&] {
    for (; query < a.queryCount; ++query) {
      if (!wasAvailable(a, query, values)) continue;
      const VkResult result = device.vk.vkGetQueryPoolResults(a.device, a.queryPool, a.firstQuery + query, 1, size,
                                                              results.data(), size, VK_QUERY_RESULT_64_BIT);
      check(result, "vkGetQueryPoolResults");
      if (result != VK_SUCCESS) return false;
    }
    return true;
  });
}

}  // namespace

void addWaitHooks(Hooks& hooks) {
  hooks.on<args::vkWaitForFences>([](Step& step, auto& a) {
    if (a.result != VK_SUCCESS) return;
    step.translate();
    waitForFences(step, {a.pFences, a.fenceCount}, a.waitAll);
  });
  hooks.on<args::vkGetFenceStatus>([](Step& step, auto& a) {
    if (a.result != VK_SUCCESS) return;
    step.translate();
    waitForFences(step, {&a.fence, 1}, VK_TRUE);
  });
  hooks.on<waitForSemaphores>();
  hooks.on<waitForIdleQueue>();
  hooks.on<waitForIdleDevice>();
  hooks.on<getCounterValue>();
  hooks.on<getEventStatus>();
  hooks.on<getQueryResults>();
  hooks.on<args::vkCreateQueryPool>([](Step& step, auto& a) {
    step.proceed();
    (step.device->queryPools[*a.pQueryPool] = *a.pCreateInfo).pNext = nullptr;
  });
  hooks.on<args::vkDestroyQueryPool>([](Step& step, auto& a) {
    step.proceed();
    step.device->queryPools.erase(a.queryPool);
  });
}

}  // namespace vkreel::playback
