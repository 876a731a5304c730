// Hazards S1 and S4: synchronisation that begins in one frame and ends in the next, at every boundary.
#include <array>

#include "tests/programs/framework/canvas.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"

namespace vkreel::programs {
namespace {

constexpr uint32_t kSignalFrames = 4;

// Each frame shows what the work from the frame before it left, once `finish` has waited for that work.
template <class Start, class Finish>
void showWorkOfLastFrame(const Gpu& gpu, Start start, Finish finish) {
  Screen screen(gpu);
  Words words = noise(1);
  const Buffer shown(gpu, kDeviceWrites, words);
  const Buffer target(gpu, kDeviceWrites, words);
  const Scrambler scrambler(gpu, target);
  std::unique_ptr<Submission> work;
  for (uint32_t frame = 1; frame <= kSignalFrames; ++frame) {
    if (work) finish(*work, frame - 1, [&](VkCommandBuffer commands) { copyBuffer(commands, target, shown); });
    const Words before = words;
    work = start(frame, [&](VkCommandBuffer commands) { scrambler.record(commands, {.key = frame}); });
    Scrambler::predict(words, {.key = frame});
    screen.show(before, shown);
  }
  finish(*work, kSignalFrames, [](VkCommandBuffer) {});
}

void fenceAcrossFrames() {
  const Gpu gpu;
  showWorkOfLastFrame(
      gpu, [&](uint32_t, const Recorder& record) { return std::make_unique<Submission>(gpu, record); },
      [&](const Submission& work, uint32_t, const Recorder& copy) {
        work.wait();
        run(gpu, copy);
      });
}

void timelineAcrossFrames() {
  const Gpu gpu;
  Timeline timeline(gpu);
  showWorkOfLastFrame(
      gpu,
      [&](uint32_t frame, const Recorder& record) {
        return std::make_unique<Submission>(gpu, record, timeline.signalling(10 * frame));
      },
      [&](const Submission&, uint32_t frame, const Recorder& copy) {
        timeline.wait(10 * frame);
        run(gpu, copy, timeline.waitingFor(10 * frame));
      });
}

void semaphoreAcrossFrames() {
  const Gpu gpu;
  const Owned<VkSemaphore> done = createSemaphore(gpu);
  showWorkOfLastFrame(
      gpu,
      [&](uint32_t, const Recorder& record) {
        return std::make_unique<Submission>(
            gpu, record, VkSubmitInfo{.signalSemaphoreCount = 1, .pSignalSemaphores = done.pointer()});
      },
      [&](const Submission&, uint32_t, const Recorder& copy) {
        run(gpu, copy,
            {.waitSemaphoreCount = 1, .pWaitSemaphores = done.pointer(), .pWaitDstStageMask = &kAllCommands});
      });
}

void eventAcrossFrames() {
  const Gpu gpu;
  const Owned<VkEvent> done = createEvent(gpu);
  showWorkOfLastFrame(
      gpu,
      [&](uint32_t, const Recorder& record) {
        return std::make_unique<Submission>(gpu, [&](VkCommandBuffer commands) {
          record(commands);
          vkCmdSetEvent(commands, done, kAllCommands);
        });
      },
      [&](const Submission&, uint32_t, const Recorder& copy) {
        while (vkGetEventStatus(gpu, done) != VK_EVENT_SET) {
        }
        run(gpu, [&](VkCommandBuffer commands) {
          vkCmdWaitEvents(commands, 1, done.pointer(), kAllCommands, kAllCommands, 0, nullptr, 0, nullptr, 0, nullptr);
          copy(commands);
          barrier(commands);
          vkCmdResetEvent(commands, done, kAllCommands);
        });
      });
}

// Each frame counts what it draws, and shows the count of the frame before it in its first pixel.
void queryAcrossFrames(VkQueryType type) {
  const Gpu gpu({.coreFeatures = {.occlusionQueryPrecise = VK_TRUE, .pipelineStatisticsQuery = VK_TRUE}});
  const bool countsSamples = type == VK_QUERY_TYPE_OCCLUSION;
  Canvas canvas(gpu);
  const Owned<VkPipeline> pipeline = GraphicsState(gpu, canvas.layout).create();
  const Owned<VkQueryPool> pool = gpu.create(
      vkCreateQueryPool, vkDestroyQueryPool,
      {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
       .queryType = type,
       .queryCount = kSignalFrames,
       .pipelineStatistics = countsSamples ? 0 : VkFlags{VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT}});
  const Owned<VkQueryPool> clock = createTimestampQuery(gpu);
  const Buffer times(gpu, kDeviceWrites);
  vkResetQueryPool(gpu, pool, 0, kSignalFrames);
  run(gpu, [&](VkCommandBuffer commands) { vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, clock, 0); });
  const auto cellsOf = [](uint32_t query) { return 17 + 10 * query; };
  const auto countOf = [&](uint32_t query) { return cellsOf(query) * (countsSamples ? 64 : kCellVertices); };
  for (uint32_t query = 0; query < kSignalFrames; query += 2) {
    canvas.present([&](VkCommandBuffer commands) {
      bindGraphics(commands, pipeline);
      vkCmdBeginQuery(commands, pool, query, countsSamples ? VK_QUERY_CONTROL_PRECISE_BIT : 0);
      canvas.drawCells(commands, {.firstCell = 3, .color = 0x804020}, cellsOf(query));
      vkCmdEndQuery(commands, pool, query);
    });
    uint32_t count = 0;
    check(vkGetQueryPoolResults(gpu, pool, query, 1, sizeof count, &count, sizeof count, VK_QUERY_RESULT_WAIT_BIT));
    require(count == countOf(query), "the count of what was drawn");
    Words expected = canvas.expected;
    expected[0] = count;
    canvas.screen.present(expected, [&](VkCommandBuffer commands) {
      vkCmdCopyQueryPoolResults(commands, pool, query, 1, canvas.screen.sheet(), 0, kWordBytes,
                                VK_QUERY_RESULT_WAIT_BIT);
      vkCmdCopyQueryPoolResults(commands, clock, 0, 1, times, 0, kWordBytes, VK_QUERY_RESULT_WAIT_BIT);
    });
  }
}

// At each present, a second device has work that waits for the host to signal it in the next frame.
void heldBackAcrossFrames() {
  const auto instance = std::make_shared<Instance>();
  const Gpu gpu(instance, {});
  const Gpu other(instance, {});
  Screen screen(gpu);
  Timeline timeline(other);
  Words words = noise(2);
  Buffer target(other, kDeviceWrites, words);
  const Scrambler scrambler(other, target);
  Buffer shown(gpu, kDeviceWrites, noise(3));
  const Scrambler accumulator(gpu, shown);
  Words expected = noise(3);
  for (uint32_t frame = 1; frame <= kSignalFrames; ++frame) {
    const Submission work(
        other, [&](VkCommandBuffer commands) { scrambler.record(commands, {.key = frame}); },
        timeline.waitingFor(frame));
    run(gpu, [&](VkCommandBuffer commands) { accumulator.record(commands, {.key = frame}); });
    Scrambler::predict(expected, {.key = frame});
    screen.show(expected, shown);
    run(gpu, barrier);
    timeline.signal(frame);
    work.wait();
    Scrambler::predict(words, {.key = frame});
    requireWords(target.words(), words);
  }
}

// The next image is acquired before this one is presented, and every other one is filled by then too.
void acquireAhead() {
  const Gpu gpu;
  const Owned<VkSurfaceKHR> surface = createHeadlessSurface(gpu.instance());
  VkSwapchainCreateInfoKHR info = swapchainInfo(gpu, surface, VK_IMAGE_USAGE_TRANSFER_DST_BIT);
  info.minImageCount += 2;
  struct Frame {
    Words pixels;
    Owned<VkSemaphore> acquired;
    Owned<VkSemaphore> filled;
    Owned<VkFence> fence;
    uint32_t index = 0;
    bool isFilled = false;
  };
  std::vector<Frame> frames(kSignalFrames + 1);
  const Swapchain swapchain(gpu, info);
  const auto acquire = [&](uint32_t number) {
    Frame& frame =
        frames[number] = {noise(number), createSemaphore(gpu), createSemaphore(gpu),
                          gpu.create(vkCreateFence, vkDestroyFence, {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO})};
    check(vkAcquireNextImageKHR(gpu, swapchain, kPatienceNanoseconds, frame.acquired, frame.fence, &frame.index));
  };
  const auto fill = [&](Frame& frame) {
    if (std::exchange(frame.isFilled, true)) return;
    check(vkWaitForFences(gpu, 1, frame.fence.pointer(), VK_TRUE, kPatienceNanoseconds));
    const Buffer source(gpu, kDeviceReads, frame.pixels);
    VkImage image = swapchain.images()[frame.index];
    run(gpu,
        [&](VkCommandBuffer commands) {
          copyToImage(commands, source, image);
          transition(commands, image, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
        },
        {.waitSemaphoreCount = 1,
         .pWaitSemaphores = frame.acquired.pointer(),
         .pWaitDstStageMask = &kAllCommands,
         .signalSemaphoreCount = 1,
         .pSignalSemaphores = frame.filled.pointer()});
  };
  acquire(1);
  for (uint32_t number = 1; number <= kSignalFrames; ++number) {
    Frame& frame = frames[number];
    fill(frame);
    if (number < kSignalFrames) acquire(number + 1);
    if (number < kSignalFrames && number % 2 == 1) fill(frames[number + 1]);
    gpu.present({.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                 .waitSemaphoreCount = 1,
                 .pWaitSemaphores = frame.filled.pointer(),
                 .swapchainCount = 1,
                 .pSwapchains = std::array{static_cast<VkSwapchainKHR>(swapchain)}.data(),
                 .pImageIndices = &frame.index});
    reportFrame(frame.pixels);
  }
}

const Scenarios kMidRunSignals("midrun", {{"s1_fence", fenceAcrossFrames},
                                          {"s1_timeline", timelineAcrossFrames},
                                          {"s1_semaphore", semaphoreAcrossFrames},
                                          {"s1_event", eventAcrossFrames},
                                          {"s1_occlusion_query", [] { queryAcrossFrames(VK_QUERY_TYPE_OCCLUSION); }},
                                          {"s4_acquired_ahead", acquireAhead}});
const Scenarios kSpecialSignals("midrun_special",
                                {{"statistics_query", [] { queryAcrossFrames(VK_QUERY_TYPE_PIPELINE_STATISTICS); }},
                                 {"held_back", heldBackAcrossFrames}});

}  // namespace
}  // namespace vkreel::programs
