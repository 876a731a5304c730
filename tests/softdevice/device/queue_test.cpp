// Command buffers, synchronisation and queries.
#include <thread>

#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

constexpr uint64_t kLongWait = 30'000'000'000;
constexpr VkPipelineStageFlags kEveryStage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

// A number to which each step appends a digit, so that it tells which steps ran and in what order.
class Ordering : public testing::Test {
 protected:
  Commands append(uint32_t digit) const {
    return [this, digit](VkCommandBuffer commands) {
      kernel_.bindings.push(commands, {digit});
      kernel_.dispatch(commands);
      fullBarrier(commands);
    };
  }
  uint32_t digits() const { return log_.words()[0]; }

  Gpu gpu_;
  Buffer log_ = makeBuffer(gpu_, 4);
  Kernel kernel_{gpu_,
                 R"(
      layout(push_constant) uniform Step { uint digit; };
      layout(binding = 0) buffer Log { uint digits; };
      void main() { digits = digits * 10 + digit; })",
                 {storage(log_)}};
};

TEST_F(Ordering, CommandBuffersAreSubmittedAgainAndRecordedAgain) {
  VkCommandBuffer commands = gpu_.record(append(1));
  check(gpu_.submitAndWait(commands));
  check(gpu_.submitAndWait(commands));
  const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  for (const uint32_t digit : {2, 3}) {
    // Beginning resets by itself.
    if (digit == 2) check(vkResetCommandBuffer(commands, VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT));
    check(vkBeginCommandBuffer(commands, &begin));
    append(digit)(commands);
    check(vkEndCommandBuffer(commands));
    check(gpu_.submitAndWait(commands));
  }
  EXPECT_EQ(digits(), 1123u);
}

TEST_F(Ordering, SecondaryCommandBuffersRunInPlace) {
  const VkCommandBufferInheritanceInfo inheritance{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO};
  VkCommandBuffer two = gpu_.record(append(2), &inheritance);
  const VkCommandBuffer secondaries[] = {two, gpu_.record(append(3), &inheritance), two};
  gpu_.run([&](VkCommandBuffer commands) {
    append(1)(commands);
    vkCmdExecuteCommands(commands, 3, secondaries);
    append(4)(commands);
  });
  EXPECT_EQ(digits(), 12324u);
}

TEST_F(Ordering, SemaphoresChainSubmissionsAndAreUsedAgain) {
  VkSemaphore semaphore = gpu_.create(VkSemaphoreCreateInfo{});
  check(gpu_.submit(gpu_.record(append(1)), VK_NULL_HANDLE, VK_NULL_HANDLE, semaphore));
  check(gpu_.submit(VK_NULL_HANDLE, VK_NULL_HANDLE, semaphore, semaphore));
  check(gpu_.submit(gpu_.record(append(2)), VK_NULL_HANDLE, semaphore, semaphore));
  check(gpu_.submit(gpu_.record(append(3)), VK_NULL_HANDLE, semaphore));
  check(vkQueueWaitIdle(gpu_.queue()));
  EXPECT_EQ(digits(), 123u);
}

TEST_F(Ordering, FencesAreSignalledResetAndWaitedFor) {
  VkDevice device = gpu_.device();
  const VkFence fences[] = {gpu_.create(VkFenceCreateInfo{}),
                            gpu_.create(VkFenceCreateInfo{.flags = VK_FENCE_CREATE_SIGNALED_BIT})};
  EXPECT_EQ(vkGetFenceStatus(device, fences[0]), VK_NOT_READY);
  EXPECT_EQ(vkWaitForFences(device, 2, fences, VK_TRUE, 0), VK_TIMEOUT);
  EXPECT_EQ(vkWaitForFences(device, 2, fences, VK_TRUE, 1'000'000), VK_TIMEOUT);
  EXPECT_EQ(vkWaitForFences(device, 2, fences, VK_FALSE, UINT64_MAX), VK_SUCCESS);
  check(vkResetFences(device, 1, &fences[1]));
  EXPECT_EQ(vkGetFenceStatus(device, fences[1]), VK_NOT_READY);

  check(gpu_.submit(gpu_.record(append(5)), fences[0]));
  // A submission of nothing signals when all before it has ended.
  check(vkQueueSubmit(gpu_.queue(), 0, nullptr, fences[1]));
  EXPECT_EQ(vkWaitForFences(device, 1, &fences[1], VK_TRUE, UINT64_MAX), VK_SUCCESS);
  EXPECT_EQ(digits(), 5u);
  EXPECT_EQ(vkGetFenceStatus(device, fences[0]), VK_SUCCESS);
}

TEST_F(Ordering, EventsPassBetweenHostAndDevice) {
  VkDevice device = gpu_.device();
  VkEvent fromHost = gpu_.create(VkEventCreateInfo{});
  VkEvent fromDevice = gpu_.create(VkEventCreateInfo{});
  EXPECT_EQ(vkGetEventStatus(device, fromHost), VK_EVENT_RESET);
  check(vkSetEvent(device, fromHost));
  EXPECT_EQ(vkGetEventStatus(device, fromHost), VK_EVENT_SET);
  gpu_.run([&](VkCommandBuffer commands) {
    vkCmdWaitEvents(commands, 1, &fromHost, VK_PIPELINE_STAGE_HOST_BIT, kEveryStage, 0, nullptr, 0, nullptr, 0,
                    nullptr);
    append(1)(commands);
    vkCmdSetEvent(commands, fromDevice, kEveryStage);
    vkCmdWaitEvents(commands, 1, &fromDevice, kEveryStage, kEveryStage, 0, nullptr, 0, nullptr, 0, nullptr);
    append(2)(commands);
    vkCmdResetEvent(commands, fromHost, kEveryStage);
  });
  EXPECT_EQ(digits(), 12u);
  EXPECT_EQ(vkGetEventStatus(device, fromHost), VK_EVENT_RESET);
  EXPECT_EQ(vkGetEventStatus(device, fromDevice), VK_EVENT_SET);
  check(vkResetEvent(device, fromDevice));
  EXPECT_EQ(vkGetEventStatus(device, fromDevice), VK_EVENT_RESET);
}

TEST_F(Ordering, AnotherThreadWaitsForAFence) {
  VkFence fence = gpu_.create(VkFenceCreateInfo{});
  VkCommandBuffer commands = gpu_.record(append(7));
  check(gpu_.submit(commands, fence));
  uint32_t seen = 0;
  std::jthread([&] {
    seen = vkWaitForFences(gpu_.device(), 1, &fence, VK_TRUE, kLongWait) == VK_SUCCESS ? digits() : 0;
  }).join();
  EXPECT_EQ(seen, 7u);
}

TEST_F(Ordering, TimestampsDoNotRunBackwards) {
  ASSERT_TRUE(gpu_.properties().limits.timestampComputeAndGraphics);
  VkQueryPool pool = gpu_.create(VkQueryPoolCreateInfo{.queryType = VK_QUERY_TYPE_TIMESTAMP, .queryCount = 2});
  gpu_.run([&](VkCommandBuffer commands) {
    vkCmdResetQueryPool(commands, pool, 0, 2);
    vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, pool, 0);
    append(1)(commands);
    vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 1);
  });
  uint64_t times[2] = {UINT64_MAX, 0};
  check(vkGetQueryPoolResults(gpu_.device(), pool, 0, 2, sizeof times, times, 8, VK_QUERY_RESULT_64_BIT));
  EXPECT_LE(times[0], times[1]);
}

TEST(SecondaryCommandBuffers, DrawWhatThePrimaryWould) {
  Gpu gpu;
  Random random(1);
  const std::vector<Vertex> parts[] = {randomTriangles(random, 5), randomTriangles(random, 5)};
  Scene scene;
  scene.state.attachments = {kOver};
  scene.draw = [&](const Pass& pass) {
    for (const int part : {0, 1, 0}) pass.draw(parts[part]);
  };
  const Frame direct = render(gpu, scene);

  scene.contents = VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS;
  scene.draw = [&](const Pass& pass) {
    const VkCommandBufferInheritanceInfo inheritance{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                                     .renderPass = pass.renderPass};
    const auto record = [&](int part) {
      return gpu.record(
          [&](VkCommandBuffer commands) {
            const Pass inner{gpu, commands, pass.renderPass, pass.bindings};
            inner.use(scene.state);
            inner.draw(parts[part]);
          },
          &inheritance);
    };
    VkCommandBuffer first = record(0);
    const VkCommandBuffer secondaries[] = {first, record(1), first};
    vkCmdExecuteCommands(pass.commands, 3, secondaries);
  };
  EXPECT_TRUE(agree(render(gpu, scene).colors[0], direct.colors[0]));
}

TEST(Queries, OcclusionCountsTheSamplesThatPass) {
  Gpu gpu;
  for (const VkSampleCountFlagBits samples : {VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT}) {
    VkQueryPool pool = gpu.create(VkQueryPoolCreateInfo{.queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 4});
    Scene scene{.depthFormat = VK_FORMAT_D16_UNORM};
    scene.state.multisample.rasterizationSamples = samples;
    scene.state.testDepth(VK_COMPARE_OP_LESS);
    scene.state.fragment = fragmentShader("result = shade; if (gl_FragCoord.x < 50) discard;");
    scene.beforePass = [&](VkCommandBuffer commands) { vkCmdResetQueryPool(commands, pool, 0, 4); };
    scene.draw = [&](const Pass& pass) {
      const std::vector<float> depths[] = {{0.5f}, {0.75f}, {0.4f, 0.45f, 0.3f}};
      for (uint32_t query = 0; query < 3; ++query) {
        vkCmdBeginQuery(pass.commands, pool, query, VK_QUERY_CONTROL_PRECISE_BIT);
        for (const float depth : depths[query]) pass.draw(wholeTarget(depth));
        vkCmdEndQuery(pass.commands, pool, query);
      }
      pass.draw(wholeTarget(0.1f));
    };
    render(gpu, scene);

    // The fourth query was never begun, so only its availability is written.
    const uint32_t layer = (kWidth - 50) * kHeight * samples;
    Words results(8, 99);
    EXPECT_EQ(
        vkGetQueryPoolResults(gpu.device(), pool, 0, 4, 32, results.data(), 8, VK_QUERY_RESULT_WITH_AVAILABILITY_BIT),
        VK_NOT_READY);
    for (size_t flag = 1; flag < results.size(); flag += 2) results[flag] = results[flag] != 0;
    EXPECT_EQ(results, (Words{layer, 1, 0, 1, 2 * layer, 1, 99, 0}));
    // Some validation layers want room for the whole of the last stride.
    const Buffer copied = makeBuffer(gpu, Words(10, 99));
    gpu.run([&](VkCommandBuffer commands) {
      vkCmdCopyQueryPoolResults(commands, pool, 1, 2, copied.handle, 8, 16,
                                VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
    });
    EXPECT_EQ(copied.words(), (Words{99, 99, 0, 0, 99, 99, 2 * layer, 0, 99, 99}));
  }
}

}  // namespace
}  // namespace vkreel::test
