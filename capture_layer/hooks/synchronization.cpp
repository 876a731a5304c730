// The calls that let the device go on, and so hand it the host's writes.

#include <algorithm>

#include "capture_layer/hooks/hooks.h"
#include "capture_layer/memory/linked_devices.h"
#include "capture_layer/unknown_commands.h"

namespace vkreel::layer {
namespace {

// For a call that lets the device go on. It needs the host's writes, and the trace needs the call before the driver
// gets a chance to crash on it.
void releaseDevice(Call& call, uint32_t boundaries, bool mayStartWork = true) {
  reportUnknownCommands(call.recorder());
  if (mayStartWork) LinkedDevices::publishHostWrites(call.device->memory);
  call.record(boundaries);
  call.recorder().makeDurable();
  call.run();
  call.recordLateResult();
}

bool hasFrameBoundary(const void* chain) {
  const auto* boundary = findInChain<VkFrameBoundaryEXT>(chain);
  return boundary && (boundary->flags & VK_FRAME_BOUNDARY_FRAME_END_BIT_EXT);
}

bool hasMarker(VkCommandBuffer handle) {
  const CommandBuffer* commandBuffer = objects().commandBuffers.find(handleValue(handle));
  return commandBuffer && commandBuffer->marksFrameEnd;
}

bool endsFrame(const VkSubmitInfo& submit) {
  return hasFrameBoundary(submit.pNext) ||
         std::ranges::any_of(std::span(submit.pCommandBuffers, submit.commandBufferCount), hasMarker);
}

bool endsFrame(const VkSubmitInfo2& submit) {
  return hasFrameBoundary(submit.pNext) ||
         std::ranges::any_of(std::span(submit.pCommandBufferInfos, submit.commandBufferInfoCount), hasMarker,
                             &VkCommandBufferSubmitInfo::commandBuffer);
}

// A batch without commands can release earlier work only through a timeline. A binary semaphore is waited for later.
bool mayStartWork(const VkSubmitInfo& submit) {
  return submit.commandBufferCount != 0 || findInChain<VkTimelineSemaphoreSubmitInfo>(submit.pNext);
}

bool mayStartWork(const VkSubmitInfo2& submit) {
  return submit.commandBufferInfoCount != 0 || submit.signalSemaphoreInfoCount != 0;
}

void bindSparse(Call& call, args::vkQueueBindSparse& a) {
  uint32_t boundaries = 0;
  for (const VkBindSparseInfo& info : std::span(a.pBindInfo, a.bindInfoCount)) {
    if (hasFrameBoundary(info.pNext)) boundaries = kMarker;
    trackSparseBinds(*call.device, info);
  }
  releaseDevice(call, boundaries);
}

void insertQueueLabel(Call& call, args::vkQueueInsertDebugUtilsLabelEXT& a) {
  call.run();
  call.record(marksFrameEnd(a.pLabelInfo) ? uint32_t{kMarker} : 0);
}

}  // namespace

void addSynchronizationHooks(Hooks& hooks) {
  hooks.on<args::vkQueueSubmit, args::vkQueueSubmit2>([](Call& call, auto& a) {
    const std::span submits(a.pSubmits, a.submitCount);
    const bool isMarked = std::ranges::any_of(submits, [](const auto& submit) { return endsFrame(submit); });
    releaseDevice(call, isMarked ? kSubmit | kMarker : kSubmit,
                  std::ranges::any_of(submits, [](const auto& submit) { return mayStartWork(submit); }));
  });
  hooks.on<bindSparse>();
  hooks.on<insertQueueLabel>();
  hooks.on<args::vkGetSemaphoreFdKHR, args::vkImportSemaphoreFdKHR, args::vkGetFenceFdKHR, args::vkImportFenceFdKHR>(
      [](Call& call, auto& /*a*/) {
        LinkedDevices::add(call.device->memory);
        call.proceed();
      });
  hooks.on<args::vkSetEvent, args::vkSignalSemaphore, args::vkLatencySleepNV>(
      [](Call& call, auto& /*a*/) { releaseDevice(call, 0); });
}

}  // namespace vkreel::layer
