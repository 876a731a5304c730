// The calls by which the host learns that the device has got somewhere, and may then read what it wrote.
// A fetch can be slow and holds up submits, so a poll that learns nothing new makes none.

#include "capture_layer/hooks/hooks.h"
#include "capture_layer/memory/linked_devices.h"
#include "format/registry/queries.h"

namespace vkreel::layer {
namespace {

// Errors count too: a lost device leaves breadcrumbs in memory.
void wait(Call& call, void* arguments) {
  call.proceed();
  const VkResult result = resultOf(call.command, arguments);
  if (result != VK_TIMEOUT && result != VK_NOT_READY && result != VK_EVENT_RESET)
    LinkedDevices::fetchDeviceWrites(call.device->memory);
}

void fetchIfNew(Device& device, std::atomic<uint64_t>& fetched, uint64_t state) {
  if (fetched == state) return;
  LinkedDevices::fetchDeviceWrites(device.memory);
  // Only now, or another thread that sees the same state could go on before the bytes are there.
  fetched = state;
}

void getCounterValue(Call& call, args::vkGetSemaphoreCounterValue& a) {
  call.proceed();
  TimelineFacts* facts = call.device->timelines.find(handleValue(a.semaphore));
  if (!facts || !call.succeeded()) return LinkedDevices::fetchDeviceWrites(call.device->memory);
  fetchIfNew(*call.device, facts->fetchedValue, *a.pValue);
}

void getQueryResults(Call& call, args::vkGetQueryPoolResults& a) {
  call.proceed();
  QueryPoolFacts* facts = call.device->queryPools.find(handleValue(a.queryPool));
  if (!facts || a.result != VK_NOT_READY) return LinkedDevices::fetchDeviceWrites(call.device->memory);
  // Some queries may be available although not all are. After a submit the same ones can mean newer work.
  constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;
  uint64_t state = call.device->memory.publishCount();
  bool isAnyAvailable = false;
  for (uint32_t query = 0; facts->valuesPerQuery != 0 && query < a.queryCount; ++query) {
    if (!wasAvailable(a, query, facts->valuesPerQuery)) continue;
    state = state * kMultiplier + a.firstQuery + query + 1;
    isAnyAvailable = true;
  }
  if (isAnyAvailable) fetchIfNew(*call.device, facts->fetchedState, state);
}

void invalidate(Call& call, args::vkInvalidateMappedMemoryRanges& a) {
  call.proceed();
  for (const VkMappedMemoryRange& range : std::span(a.pMemoryRanges, a.memoryRangeCount)) {
    call.device->memory.invalidate(range.memory, {range.offset, std::min(range.size, UINT64_MAX - range.offset)});
  }
}

void createSemaphore(Call& call, args::vkCreateSemaphore& a) {
  call.proceed();
  const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(a.pCreateInfo->pNext);
  if (!call.succeeded() || !type || type->semaphoreType != VK_SEMAPHORE_TYPE_TIMELINE) return;
  call.device->timelines.insert(handleValue(*a.pSemaphore), std::make_unique<TimelineFacts>(type->initialValue));
}

void createQueryPool(Call& call, args::vkCreateQueryPool& a) {
  call.proceed();
  if (!call.succeeded()) return;
  call.device->queryPools.insert(handleValue(*a.pQueryPool),
                                 std::make_unique<QueryPoolFacts>(valuesPerQuery(*a.pCreateInfo)));
}

}  // namespace

void addWaitHooks(Hooks& hooks) {
  hooks.on<args::vkWaitForFences, args::vkGetFenceStatus, args::vkWaitSemaphores, args::vkQueueWaitIdle,
           args::vkDeviceWaitIdle, args::vkGetEventStatus>([](Call& call, auto& a) { wait(call, &a); });
  // By name, since not every registry has all of them.
  for (const Command& command : commands()) {
    if (std::string_view(command.name).starts_with("vkWaitForPresent")) hooks.set(command.parameters, wait);
  }
  hooks.on<getCounterValue>();
  hooks.on<getQueryResults>();
  hooks.on<invalidate>();
  hooks.on<createSemaphore>();
  hooks.on<createQueryPool>();
  hooks.on<args::vkDestroySemaphore>([](Call& call, auto& a) {
    call.device->timelines.erase(handleValue(a.semaphore));
    call.proceed();
  });
  hooks.on<args::vkDestroyQueryPool>([](Call& call, auto& a) {
    call.device->queryPools.erase(handleValue(a.queryPool));
    call.proceed();
  });
}

}  // namespace vkreel::layer
