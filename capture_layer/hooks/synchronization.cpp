// The calls at which memory passes between the host and the device.

#include <algorithm>

#include "capture_layer/hooks/hooks.h"
#include "capture_layer/unknown_commands.h"

namespace vkreel::layer {
namespace {

// For a call that lets the device go on. It needs the host's writes, and the trace needs the call before the driver
// gets a chance to crash on it.
void releaseDevice(Call& call, uint32_t boundaries) {
  reportUnknownCommands(call.recorder());
  call.device->memory.publishHostWrites();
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

void bindSparse(Call& call, args::vkQueueBindSparse& a) {
  uint32_t boundaries = 0;
  for (const VkBindSparseInfo& info : std::span(a.pBindInfo, a.bindInfoCount)) {
    if (hasFrameBoundary(info.pNext)) boundaries = kMarker;
    trackSparseBinds(*call.device, info);
  }
  releaseDevice(call, boundaries);
}

void insertLabel(Call& call, args::vkQueueInsertDebugUtilsLabelEXT& a) {
  call.run();
  call.record(marksFrameEnd(a.pLabelInfo) ? uint32_t{kMarker} : 0);
}

void waitForPresent(Call& call, void* arguments) {
  call.proceed();
  if (resultOf(call.command, arguments) != VK_TIMEOUT) call.device->memory.fetchDeviceWrites();
}

}  // namespace

void addSynchronizationHooks(Hooks& hooks) {
  hooks.on<args::vkQueueSubmit, args::vkQueueSubmit2>([](Call& call, auto& a) {
    const bool isMarked =
        std::ranges::any_of(std::span(a.pSubmits, a.submitCount), [](const auto& submit) { return endsFrame(submit); });
    call.device->memory.recordPolling();
    releaseDevice(call, isMarked ? kSubmit | kMarker : kSubmit);
  });
  hooks.on<bindSparse>();
  hooks.on<insertLabel>();
  hooks.on<args::vkSetEvent, args::vkSignalSemaphore, args::vkLatencySleepNV>(
      [](Call& call, auto& /*a*/) { releaseDevice(call, 0); });

  // The calls by which the host learns that the device has got somewhere.
  hooks.on<args::vkWaitForFences, args::vkGetFenceStatus, args::vkWaitSemaphores, args::vkGetSemaphoreCounterValue,
           args::vkQueueWaitIdle, args::vkDeviceWaitIdle, args::vkGetEventStatus, args::vkGetQueryPoolResults,
           args::vkInvalidateMappedMemoryRanges>([](Call& call, auto& a) {
    call.proceed();
    // Some queries may be available although not all are, and a lost device leaves breadcrumbs in memory.
    const bool isPartial = call.command.parameters == TypeId::vkGetQueryPoolResults;
    if (isPartial || (a.result != VK_TIMEOUT && a.result != VK_NOT_READY && a.result != VK_EVENT_RESET)) {
      call.device->memory.fetchDeviceWrites();
    }
  });
  // By name, since not every registry has all of them.
  for (const Command& command : commands()) {
    if (std::string_view(command.name).starts_with("vkWaitForPresent")) hooks.set(command.parameters, waitForPresent);
  }

  // Here the driver itself reads or writes device memory, on the host.
  hooks.on<args::vkCopyMemoryToImage, args::vkCopyImageToMemory, args::vkCopyImageToImage,
           args::vkTransitionImageLayout, args::vkBuildAccelerationStructuresKHR, args::vkCopyAccelerationStructureKHR,
           args::vkCopyAccelerationStructureToMemoryKHR, args::vkCopyMemoryToAccelerationStructureKHR>(
      [](Call& call, auto& /*a*/) {
        call.device->memory.publishHostWrites();
        call.proceed();
        call.device->memory.fetchDeviceWrites();
      });
}

}  // namespace vkreel::layer
