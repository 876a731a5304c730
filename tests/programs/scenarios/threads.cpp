// Calls from several threads, which the trace has to put in an order that one thread can replay.
#include <array>
#include <map>
#include <thread>

#include "tests/programs/framework/canvas.h"
#include "tests/programs/framework/report.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"

namespace vkreel::programs {
namespace {

constexpr uint32_t kThreads = 4;

void onEveryThread(const std::function<void(uint32_t)>& work) {
  std::array<std::jthread, kThreads> threads;
  for (uint32_t i = 0; i < kThreads; ++i) threads[i] = std::jthread(work, i);
}

// Each thread destroys a buffer that some other thread made, and at once creates one, which the allocator then puts at
// the same address. Every buffer contributes its own words to the frame.
void reusedHandles() {
  constexpr uint32_t kRounds = 128;
  constexpr uint32_t kWordsPerBuffer = kSheetWords / kThreads / kRounds;
  const Gpu gpu;
  Screen screen(gpu);
  const Words expected = noise(1);
  const Buffer collected(gpu, kDeviceWrites);
  std::mutex mutex;
  std::unique_ptr<Buffer> handedOver;
  std::map<VkBuffer, uint32_t> lastCreator;
  uint32_t reusesAcrossThreads = 0;
  onEveryThread([&](uint32_t thread) {
    for (uint32_t round = 0; round < kRounds; ++round) {
      const uint32_t first = (round * kThreads + thread) * kWordsPerBuffer;
      const Words words(expected.begin() + first, expected.begin() + first + kWordsPerBuffer);
      auto buffer = std::make_unique<Buffer>(gpu, kDeviceReads, words);
      for (int churn = 0; churn < 8; ++churn) check(vkSetEvent(gpu, createEvent(gpu)));
      run(gpu, [&](VkCommandBuffer commands) {
        copyBuffer(commands, *buffer, collected, {0, first * kWordBytes, kWordsPerBuffer * kWordBytes});
      });
      const std::lock_guard lock(mutex);
      uint32_t& creator = lastCreator.try_emplace(*buffer, thread).first->second;
      if (std::exchange(creator, thread) != thread) ++reusesAcrossThreads;
      std::swap(buffer, handedOver);
    }
  });
  reportCount(reusesAcrossThreads);
  screen.show(expected, collected);
}

// Only timeline semaphores order the three threads, and each is usually inside its wait when the signal comes.
void timelineRelay() {
  constexpr uint32_t kRounds = 20;
  const Gpu gpu;
  Screen screen(gpu);
  Buffer input(gpu, kDeviceReads);
  const Buffer result(gpu, kDeviceWrites);
  const Timeline written(gpu);
  Timeline copied(gpu);
  const Timeline shown(gpu);
  const auto everyRound = [](const std::function<void(uint32_t)>& step) {
    return std::jthread([step] {
      for (uint32_t round = 1; round <= kRounds; ++round) step(round);
    });
  };
  const std::jthread presenter = everyRound([&](uint32_t round) {
    copied.wait(round);
    screen.show(noise(round), result);
    shown.signal(round);
  });
  const std::jthread waiter = everyRound([&](uint32_t round) {
    written.wait(round);
    run(gpu, [&](VkCommandBuffer commands) { copyBuffer(commands, input, result); }, copied.signalling(round));
  });
  const std::jthread signaller = everyRound([&](uint32_t round) {
    shown.wait(round - 1);
    store(input.words(), noise(round));
    written.signal(round);
  });
}

// One secondary from each thread, of which the first is executed twice.
class Secondaries {
 public:
  static constexpr std::array<uint32_t, kThreads + 1> kOrder = {0, 2, 1, 0, 3};

  Secondaries(const Gpu& gpu, VkCommandBufferUsageFlags usage, const void* inherited,
              const std::function<void(VkCommandBuffer, uint32_t)>& record) {
    const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, inherited};
    onEveryThread([&](uint32_t thread) {
      buffers_[thread] = std::make_unique<CommandBuffer>(
          gpu, [&](VkCommandBuffer commands) { record(commands, thread); }, VK_COMMAND_BUFFER_LEVEL_SECONDARY,
          usage | VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT, &inheritance);
    });
  }

  void execute(VkCommandBuffer commands) const {
    std::array<VkCommandBuffer, kOrder.size()> sequence{};
    for (size_t i = 0; i < kOrder.size(); ++i) sequence[i] = *buffers_[kOrder[i]];
    vkCmdExecuteCommands(commands, sequence.size(), sequence.data());
  }

 private:
  std::array<std::unique_ptr<CommandBuffer>, kThreads> buffers_;
};

void computingSecondaries() {
  constexpr uint32_t kDispatches = 20;
  const Gpu gpu;
  Screen screen(gpu);
  const Scrambler scrambler(gpu, screen.sheet());
  const Secondaries secondaries(gpu, 0, nullptr, [&](VkCommandBuffer commands, uint32_t thread) {
    for (uint32_t i = 0; i < kDispatches; ++i) scrambler.record(commands, {.key = thread * kDispatches + i});
  });
  screen.showNoise(1);
  Words expected = noise(1);
  for (int frame = 0; frame < 2; ++frame) {
    for (const uint32_t thread : Secondaries::kOrder) {
      for (uint32_t i = 0; i < kDispatches; ++i) Scrambler::predict(expected, {.key = thread * kDispatches + i});
    }
    screen.present(expected, [&](VkCommandBuffer commands) { secondaries.execute(commands); });
  }
}

void drawingSecondaries() {
  constexpr uint32_t kCells = 24;  // enough for the threads to paint over each other
  const Gpu gpu;
  Canvas canvas(gpu);
  const Owned<VkPipeline> pipeline = GraphicsState(gpu, canvas.layout).create();
  const auto brushOf = [](uint32_t thread) { return Brush{thread * 10, noise(thread, 1)[0]}; };
  const VkCommandBufferInheritanceRenderingInfo rendering{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
      .colorAttachmentCount = 1,
      .pColorAttachmentFormats = &kColorFormat,
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  const auto record = [&](VkCommandBuffer commands, uint32_t thread) {
    bindGraphics(commands, pipeline);
    canvas.pushBrush(commands, brushOf(thread));
    for (uint32_t cell = 0; cell < kCells; ++cell) vkCmdDraw(commands, kCellVertices, 1, cell * kCellVertices, 0);
  };
  const Secondaries secondaries(gpu, VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, &rendering, record);
  const auto draw = [&](VkCommandBuffer commands) {
    secondaries.execute(commands);
    for (const uint32_t thread : Secondaries::kOrder) paint(canvas.expected, brushOf(thread), kCells);
  };
  canvas.present(draw, VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT);
}

const Scenarios kThreadScenarios("threads", {{"t1_reused_handles", reusedHandles},
                                             {"t2_timeline_relay", timelineRelay},
                                             {"t4_computing_secondaries", computingSecondaries},
                                             {"t4_drawing_secondaries", drawingSecondaries}});

}  // namespace
}  // namespace vkreel::programs
