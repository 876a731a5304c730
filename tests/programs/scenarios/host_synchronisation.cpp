// Programs in which the moment of a host write matters: just after a submit, or just after the device has finished.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <thread>

#include "tests/programs/framework/scrambler.h"
#include "tests/programs/framework/screen.h"
#include "tests/programs/scenarios/memory_scenarios.h"

namespace vkreel::programs {
namespace {

// The device copies `input` to `result`. A frame shows which content of `input` it saw.
struct Copying {
  explicit Copying(VkBufferUsageFlags usage) : input(gpu, usage, noise(100)) {}

  void record(VkCommandBuffer commands) const {
    copyBuffer(commands, input, result);
    barrier(commands);
  }

  Gpu gpu;
  Screen screen{gpu};
  Buffer input;
  Buffer result{gpu, kDeviceWrites};
};

void writeAfterSubmitThenSignal(VkBufferUsageFlags usage) {
  Copying copying(usage);
  Timeline go(copying.gpu);
  for (uint32_t round = 1; round <= 3; ++round) {
    const Submission waiting(
        copying.gpu, [&](VkCommandBuffer commands) { copying.record(commands); }, go.waitingFor(round));
    store(copying.input.words(), noise(round));
    go.signal(round);
    waiting.wait();
    store(copying.input.words(), noise(100));
    copying.screen.show(noise(round), copying.result);
  }
}

void writeAfterSubmitThenSetEvent(VkBufferUsageFlags usage) {
  Copying copying(usage);
  for (uint32_t round = 1; round <= 3; ++round) {
    const Owned<VkEvent> go = createEvent(copying.gpu);
    const Submission waiting(copying.gpu, [&](VkCommandBuffer commands) {
      const VkMemoryBarrier written{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_HOST_WRITE_BIT,
                                    VK_ACCESS_TRANSFER_READ_BIT};
      vkCmdWaitEvents(commands, 1, go.pointer(), VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 1,
                      &written, 0, nullptr, 0, nullptr);
      copying.record(commands);
    });
    store(copying.input.words(), noise(round));
    check(vkSetEvent(copying.gpu, go));
    waiting.wait();
    store(copying.input.words(), noise(100));
    copying.screen.show(noise(round), copying.result);
  }
}

// Keeps the device busy for some milliseconds, so that a replay that does not wait runs ahead of it.
class Delay {
 public:
  explicit Delay(const Gpu& gpu) : scratch_(gpu, VK_BUFFER_USAGE_TRANSFER_DST_BIT, 4 << 20) {}

  void record(VkCommandBuffer commands) const {
    for (uint32_t pass = 0; pass < 32; ++pass) {
      vkCmdFillBuffer(commands, scratch_, 0, VK_WHOLE_SIZE, pass + 1);
      barrier(commands);
    }
  }

 private:
  Buffer scratch_;
};

void pollUntil(const std::function<bool()>& isReady) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(20);
  while (!isReady()) {
    require(std::chrono::steady_clock::now() < deadline, "polling to end");
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
}

// A word of mapped memory that the device sets and the host watches without calling Vulkan.
class Flag {
 public:
  explicit Flag(const Gpu& gpu) : buffer_(gpu, kDeviceWrites, Words{0}), word_(buffer_.words()[0]) {}

  void recordRaise(VkCommandBuffer commands) const { vkCmdFillBuffer(commands, buffer_, 0, kWordBytes, 1); }
  bool isRaised() const { return word_.load() == 1; }

 private:
  Buffer buffer_;
  std::atomic_ref<uint32_t> word_;
};

enum class Polled { kFence, kEvent, kQuery, kTimeline, kMemory };

// Nothing but the last, successful poll orders the host's write after the device's read.
void pollThenOverwrite(Polled polled, VkBufferUsageFlags usage = kDeviceReads) {
  Copying copying(usage);
  const Gpu& gpu = copying.gpu;
  const std::span<const uint32_t> result = copying.result.words();
  const Delay delay(gpu);
  for (uint32_t round = 1; round <= 2; ++round) {
    const Owned<VkEvent> event = createEvent(gpu);
    const Owned<VkQueryPool> query = createTimestampQuery(gpu);
    const Flag flag(gpu);
    Timeline timeline(gpu);
    store(copying.input.words(), noise(round));
    const auto record = [&](VkCommandBuffer commands) {
      delay.record(commands);
      copying.record(commands);
      vkCmdSetEvent(commands, event, kAllCommands);
      vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, query, 0);
      flag.recordRaise(commands);
    };
    const Submission reading(gpu, record, timeline.signalling(1));
    pollUntil([&] {
      uint32_t time = 0;
      switch (polled) {
        case Polled::kFence:
          return vkGetFenceStatus(gpu, reading.fence()) == VK_SUCCESS;
        case Polled::kEvent:
          return vkGetEventStatus(gpu, event) == VK_EVENT_SET;
        case Polled::kQuery:
          return vkGetQueryPoolResults(gpu, query, 0, 1, sizeof(time), &time, sizeof(time), 0) == VK_SUCCESS;
        case Polled::kTimeline:
          return timeline.value() == 1;
        default:
          return flag.isRaised();
      }
    });
    if (polled == Polled::kTimeline) requireWords(result, noise(round));
    store(copying.input.words(), noise(100));
    copying.screen.show(noise(round), copying.result);
  }
}

// Hangs if device writes reach the mapping only at a Vulkan call. If they are taken for host writes, a replay
// scrambles the words twice.
void spinThenRead(VkBufferUsageFlags usage) {
  const Gpu gpu;
  Screen screen(gpu);
  const Delay delay(gpu);
  Words expected = noise(1);
  Buffer computed(gpu, kDeviceWrites, expected);
  Buffer answer(gpu, usage);
  const Scrambler scrambler(gpu, computed);
  for (uint32_t round = 0; round < 2; ++round) {
    const Flag flag(gpu);
    const Submission computing(gpu, [&](VkCommandBuffer commands) {
      delay.record(commands);
      scrambler.record(commands, {});
      flag.recordRaise(commands);
    });
    Scrambler::predict(expected, {});
    // Without a wait, nothing promises the host the device's writes in their order.
    pollUntil([&] { return flag.isRaised() && std::ranges::equal(computed.words(), expected); });
    store(answer.words(), computed.words());
    screen.show(expected, computed);
    screen.show(expected, answer);
  }
}

const MemoryScenarios kMemoryScenarios = {
    {"m5_write_after_submit_timeline", writeAfterSubmitThenSignal},
    {"m5_write_after_submit_event", writeAfterSubmitThenSetEvent},
    {"spin_then_read", spinThenRead},
    {"spin_then_overwrite", [](VkBufferUsageFlags usage) { pollThenOverwrite(Polled::kMemory, usage); }},
};
const Scenarios kThreadScenarios("threads", {{"t3_poll_fence", [] { pollThenOverwrite(Polled::kFence); }},
                                             {"t3_poll_event", [] { pollThenOverwrite(Polled::kEvent); }},
                                             {"t3_poll_query", [] { pollThenOverwrite(Polled::kQuery); }},
                                             {"t3_poll_timeline", [] { pollThenOverwrite(Polled::kTimeline); }}});

}  // namespace
}  // namespace vkreel::programs
