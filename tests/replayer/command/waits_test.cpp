// Waits that a replay could hang in, or pass too early. The validation layer shows the latter: it objects to
// destroying a fence unless its work was seen to finish.

#include "tests/programs/quirks_layer/quirks.h"
#include "tests/replayer/command/made_up_program.h"

namespace vkreel::test {
namespace {

using testing::IsEmpty;

using ReplayedWaits = MadeUpProgram;

TEST_F(ReplayedWaits, ForAnIdleQueueHaveATimeLimit) {
  submit({.timeline = createTimeline(), .awaits = 1});
  call(args::vkQueueWaitIdle{queue_});
  EXPECT_TRUE(failsSaying(replay(quirks::kImpatient), "(vkQueueWaitIdle): the device did not finish in time"));
}

TEST_F(ReplayedWaits, ForAnIdleDeviceHaveATimeLimit) {
  submit({.timeline = createTimeline(), .awaits = 1});
  call(args::vkDeviceWaitIdle{device_});
  EXPECT_TRUE(failsSaying(replay(quirks::kImpatient), "(vkDeviceWaitIdle): the device did not finish in time"));
}

TEST_F(ReplayedWaits, PollingWaitsForTheWorkAheadOfThatWhichWaitsForTheHost) {
  VkFence fence = createFence();
  VkSemaphore timeline = createTimeline();
  submit({.fence = fence});
  submit({.timeline = timeline, .awaits = 1, .signals = 2});
  trace_->writer().append({.event = Event::PolledDevice, .value = handleValue(device_)});
  call(args::vkDestroyFence{device_, fence});
  signal(timeline, 1);
  EXPECT_THAT(warningsOfValidReplay(), IsEmpty());
}

TEST_F(ReplayedWaits, OneThatFoundTheDeviceLostIsNamedAndStillWaits) {
  VkFence fence = createFence();
  submit({.fence = fence});
  call(args::vkWaitForFences{device_, 1, &fence, VK_TRUE, UINT64_MAX, VK_ERROR_DEVICE_LOST});
  call(args::vkDestroyFence{device_, fence});
  EXPECT_THAT(
      warningsOfValidReplay(),
      ElementsAre(testing::ContainsRegex("frame 2, call [0-9]+ \\(vkWaitForFences\\): .*VK_ERROR_DEVICE_LOST")));
}

TEST_F(ReplayedWaits, ForQueriesAndEventsThatAreResetAgainEndWithTheWork) {
  auto info = blank<VkQueryPoolCreateInfo>();
  info.queryType = VK_QUERY_TYPE_TIMESTAMP;
  info.queryCount = 2;
  VkQueryPool pool = create<args::vkCreateQueryPool, VkQueryPool>(info);
  call(args::vkResetQueryPool{device_, pool, 0, 2});
  uint32_t times[2] = {};
  VkFence first = createFence();
  submit({.fence = first});
  call(
      args::vkGetQueryPoolResults{device_, pool, 0, 2, sizeof times, times, sizeof times[0], VK_QUERY_RESULT_WAIT_BIT});
  call(args::vkDestroyFence{device_, first});

  VkFence second = createFence();
  submit({.fence = second});
  call(args::vkGetEventStatus{device_, createEvent(), VK_EVENT_SET});
  call(args::vkDestroyFence{device_, second});
  EXPECT_THAT(warningsOfValidReplay(), IsEmpty());
}

class AcquireFence : public MadeUpProgram {
 protected:
  AcquireFence() {
    auto info = blank<VkSwapchainCreateInfoKHR>();
    info.surface = newHandle<VkSurfaceKHR>();
    info.imageFormat = VK_FORMAT_B8G8R8A8_UNORM;
    info.imageExtent = {8, 8};
    info.minImageCount = info.imageArrayLayers = 1;
    info.imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    swapchain_ = create<args::vkCreateSwapchainKHR, VkSwapchainKHR>(info);
  }

  void acquireAndWait() {
    call(args::vkAcquireNextImageKHR{device_, swapchain_, UINT64_MAX, VK_NULL_HANDLE, fence_, &image_});
    call(args::vkWaitForFences{device_, 1, &fence_, VK_TRUE, UINT64_MAX});
    call(args::vkResetFences{device_, 1, &fence_});
  }

  VkSwapchainKHR swapchain_;
  VkFence fence_ = createFence();
  uint32_t image_ = 0;
};

TEST_F(AcquireFence, DoesNotWaitForUnrelatedWork) {
  VkSemaphore timeline = createTimeline();
  submit({.timeline = timeline, .awaits = 1});
  acquireAndWait();
  signal(timeline, 1);
  EXPECT_THAT(warningsOfValidReplay(), IsEmpty());
}

TEST_F(AcquireFence, WaitsForTheLastPresentOfItsImageAndCanBeUsedAgain) {
  acquireAndWait();
  VkFence drawn = createFence();
  submit({.fence = drawn});
  const VkPresentInfoKHR present{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 0, nullptr, 1, &swapchain_, &image_};
  call(args::vkQueuePresentKHR{queue_, &present});
  acquireAndWait();
  call(args::vkDestroyFence{device_, drawn});

  submit({.fence = fence_});
  call(args::vkWaitForFences{device_, 1, &fence_, VK_TRUE, UINT64_MAX});
  call(args::vkDestroyFence{device_, fence_});
  EXPECT_THAT(warningsOfValidReplay(), IsEmpty());
}

using TraceEnd = MadeUpProgram;

TEST_F(TraceEnd, SetsTheEventThatWorkWaitsFor) {
  VkEvent event = createEvent();
  const auto begin = blank<VkCommandBufferBeginInfo>();
  call(args::vkBeginCommandBuffer{commands_, &begin});
  call(args::vkCmdWaitEvents{commands_, 1, &event, VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT});
  call(args::vkEndCommandBuffer{commands_});
  submit({.hasCommands = true});
  const ProcessResult result = replay();
  EXPECT_EQ(result.status, 0) << result;
}

// Destroying the device ends its work as the end of a trace does, and keeps the validation layer's messages.
TEST_F(TraceEnd, SignalsTimelineValuesInTurnWithTheDevice) {
  VkSemaphore timeline = createTimeline();
  submit({.timeline = timeline, .awaits = 1, .signals = 2});
  submit({.timeline = timeline, .awaits = 3, .signals = 4});
  submit({.timeline = timeline, .awaits = 5, .signals = 6});
  call(args::vkDestroyDevice{device_});
  EXPECT_THAT(warningsOfValidReplay(), IsEmpty());
}

}  // namespace
}  // namespace vkreel::test
