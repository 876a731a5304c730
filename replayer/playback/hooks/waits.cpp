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

// Events and queries can be reset by the device, so what the program saw may be over before the replay looks.
constexpr auto kPollLimit = 30s;

template <class IsDone>
void poll(Step& step, const char* what, IsDone isDone) {
  const auto start = std::chrono::steady_clock::now();
  while (!isDone()) {
    const auto waited = std::chrono::steady_clock::now() - start;
    if (waited > kPollLimit) {
      return step.session.report.warnHere(what, std::string(what) + " that the program saw did not come in 30 seconds");
    }
    std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 8, 1ms));
  }
}

void waitForFences(Step& step, std::span<const VkFence> fences, VkBool32 all) {
  // Another thread's reset can enter the trace just ahead of the wait that ended before it.
  Device& device = *step.device;
  std::vector<VkFence> pending;
  std::ranges::copy_if(fences, std::back_inserter(pending),
                       [&](VkFence fence) { return !device.idleFences.contains(fence); });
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
  const VkQueryResultFlags flags = VK_QUERY_RESULT_64_BIT | (a.flags & VK_QUERY_RESULT_WAIT_BIT);
  std::vector<uint64_t> results(values);
  const size_t size = results.size() * sizeof(uint64_t);
  for (uint32_t query = 0; values != 0 && query < a.queryCount; ++query) {
    if (!wasAvailable(a, query, values)) continue;
    poll(step, "a query result", [&] {
      const VkResult result = device.vk.vkGetQueryPoolResults(a.device, a.queryPool, a.firstQuery + query, 1, size,
                                                              results.data(), size, flags);
      check(result, "vkGetQueryPoolResults");
      return result == VK_SUCCESS;
    });
  }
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
