// Events, as far as work can wait for the host to set them.

#include <algorithm>

#include "replayer/playback/hooks/hooks.h"

namespace vkreel::playback {
namespace {

template <class Barrier>
bool anyFollowsHost(const Barrier* barriers, uint32_t count) {
  return std::ranges::any_of(std::span(barriers, count), [](const Barrier& barrier) {
    return (barrier.srcStageMask & VK_PIPELINE_STAGE_2_HOST_BIT) != 0;
  });
}

void waitEvents(Step& step, args::vkCmdWaitEvents& a) {
  step.proceed();
  if (!(a.srcStageMask & VK_PIPELINE_STAGE_HOST_BIT)) return;
  for (VkEvent event : std::span(a.pEvents, a.eventCount))
    step.device->hostSignals.noteRecordedWait(a.commandBuffer, event);
}

void waitEvents2(Step& step, args::vkCmdWaitEvents2& a) {
  step.proceed();
  for (uint32_t i = 0; i < a.eventCount; ++i) {
    const VkDependencyInfo& info = a.pDependencyInfos[i];
    if (anyFollowsHost(info.pMemoryBarriers, info.memoryBarrierCount) ||
        anyFollowsHost(info.pBufferMemoryBarriers, info.bufferMemoryBarrierCount) ||
        anyFollowsHost(info.pImageMemoryBarriers, info.imageMemoryBarrierCount)) {
      step.device->hostSignals.noteRecordedWait(a.commandBuffer, a.pEvents[i]);
    }
  }
}

void executeCommands(Step& step, args::vkCmdExecuteCommands& a) {
  step.proceed();
  for (VkCommandBuffer secondary : std::span(a.pCommandBuffers, a.commandBufferCount)) {
    step.device->hostSignals.noteExecution(a.commandBuffer, secondary);
  }
}

}  // namespace

void addEventHooks(Hooks& hooks) {
  hooks.on<args::vkCreateEvent>([](Step& step, auto& a) {
    step.proceed();
    if (!(a.pCreateInfo->flags & VK_EVENT_CREATE_DEVICE_ONLY_BIT)) step.device->hostSignals.addEvent(*a.pEvent);
  });
  // Setting an event that the device is going to set would let work start early.
  hooks.on<args::vkDestroyEvent, args::vkCmdSetEvent, args::vkCmdSetEvent2>([](Step& step, auto& a) {
    step.proceed();
    step.device->hostSignals.removeEvent(a.event);
  });
  hooks.on<args::vkSetEvent>([](Step& step, auto& a) {
    step.proceed();
    step.device->hostSignals.noteSet(a.event);
  });
  hooks.on<args::vkBeginCommandBuffer>([](Step& step, auto& a) {
    step.proceed();
    step.device->hostSignals.noteBegin(a.commandBuffer);
  });
  hooks.on<waitEvents>();
  hooks.on<waitEvents2>();
  hooks.on<executeCommands>();
}

}  // namespace vkreel::playback
