// Memory that both the host and the device write.
#include "tests/programs/framework/scrambler.h"
#include "tests/programs/framework/screen.h"
#include "tests/programs/scenarios/memory_scenarios.h"

namespace vkreel::programs {
namespace {

// The host's words and the device's lie side by side in one page, and are written while the other's work is pending.
void sharedPage(VkBufferUsageFlags usage) {
  constexpr uint32_t kSplit = 1024 + 256;
  constexpr uint32_t kSplitBytes = kSplit * kWordBytes;
  const Gpu gpu;
  Screen screen(gpu);
  Memory memory(gpu, kSheetBytes);
  const Owned<VkBuffer> devicePart = memory.bindBuffer(kDeviceWrites, 0, kSplitBytes);
  const Owned<VkBuffer> hostPart = memory.bindBuffer(usage, kSplitBytes, kSheetBytes - kSplitBytes);
  const Scrambler scrambler(gpu, devicePart);
  Words expected = noise(1);
  store(memory.words(), expected);
  for (uint32_t round = 1; round <= 4; ++round) {
    const Scrambler::Selection evenWords{.stride = 2, .count = kSplit / 2, .key = round};
    const Submission scrambling(gpu, [&](VkCommandBuffer commands) { scrambler.record(commands, evenWords); });
    Scrambler::predict(expected, evenWords);
    const Words fresh = noise(round + 1);
    for (uint32_t i = kSplit; i < kSplit + 100; ++i) memory.words()[i] = expected[i] = fresh[i];
    if (usage == kDeviceWrites) {
      for (uint32_t i = 1; i < kSplit; i += 2) memory.words()[i] = expected[i] = fresh[i];
    }
    screen.present(expected, [&](VkCommandBuffer commands) {
      copyBuffer(commands, devicePart, screen.sheet(), {.size = kSplitBytes});
      copyBuffer(commands, hostPart, screen.sheet(), {.dstOffset = kSplitBytes, .size = kSheetBytes - kSplitBytes});
    });
    requireWords(memory.words(), expected);
  }
}

// The host writes 16 words in this whole program. Transfers, a shader and an image copy write all the rest.
void deviceWritesMappedMemory(VkBufferUsageFlags usage) {
  const Gpu gpu;
  Screen screen(gpu);
  const Words seed = noise(1, 16);
  const Buffer seedBuffer(gpu, usage, seed);
  Buffer mapped(gpu, kDeviceWrites);
  const std::span<const uint32_t> mapping = mapped.words();
  const Scrambler scrambler(gpu, mapped);
  const Image image(gpu, imageInfo());
  Words expected(kSheetWords, 0x336699);
  const auto step = [&](const Recorder& record) {
    run(gpu, record);
    requireWords(mapping, expected);
    screen.show(expected, mapped);
  };

  store(expected, seed);
  step([&](VkCommandBuffer commands) {
    vkCmdFillBuffer(commands, mapped, 0, VK_WHOLE_SIZE, expected.back());
    barrier(commands);
    copyBuffer(commands, seedBuffer, mapped, {.size = seed.size() * kWordBytes});
  });
  const Words inImage = expected;
  Scrambler::predict(expected, {});
  step([&](VkCommandBuffer commands) {
    copyToImage(commands, mapped, image);
    barrier(commands);
    scrambler.record(commands, {});
  });
  expected = inImage;
  step([&](VkCommandBuffer commands) { copyFromImage(commands, image, mapped); });
}

// Compared with the host's previous write, nothing changes.
void sameValueAgain(VkBufferUsageFlags usage) {
  const Gpu gpu;
  Screen screen(gpu);
  const Words value = noise(1);
  Buffer buffer(gpu, usage, value);
  // The device can reach a buffer that it may only read through another one on the same memory.
  const Owned<VkBuffer> alias = usage == kDeviceWrites ? Owned<VkBuffer>() : buffer.memory().bindBuffer(kDeviceWrites);
  const Scrambler scrambler(gpu, usage == kDeviceWrites ? buffer : alias.get());
  Words overwritten = value;
  Scrambler::predict(overwritten, {});
  screen.show(value, buffer);
  for (const bool showsOverwritten : {false, true, false}) {
    run(gpu, [&](VkCommandBuffer commands) { scrambler.record(commands, {}); });
    if (showsOverwritten) screen.show(overwritten, buffer);
    store(buffer.words(), value);
    screen.show(value, buffer);
  }
}

void aliasedBuffers(VkBufferUsageFlags usage) {
  constexpr uint32_t kShift = kSheetWords / 2 + 64;
  const Gpu gpu;
  Screen screen(gpu);
  Words expected = noise(1, kShift + kSheetWords);
  Memory memory(gpu, expected.size() * kWordBytes);
  const Owned<VkBuffer> front = memory.bindBuffer(kDeviceWrites);
  const Owned<VkBuffer> back = memory.bindBuffer(usage, kShift * kWordBytes);
  const Scrambler scrambler(gpu, front);
  store(memory.words(), expected);
  for (uint32_t round = 0; round < 2; ++round) {
    run(gpu, [&](VkCommandBuffer commands) { scrambler.record(commands, {}); });
    Scrambler::predict(expected, {});
    memory.words()[kShift + round] = expected[kShift + round] = 0xabcdef;
    screen.show({expected.begin() + kShift, expected.end()}, back);
    screen.show({expected.begin(), expected.begin() + kSheetWords}, front);
  }
  // A late alias must find what is there already.
  screen.show({expected.begin() + kShift, expected.end()}, memory.bindBuffer(usage, kShift * kWordBytes));
}

const MemoryScenarios kDeviceWriteScenarios = {
    {"m6_shared_page", sharedPage},
    {"m7_device_writes", deviceWritesMappedMemory},
    {"m8_same_value_again", sameValueAgain},
    {"aliased_buffers", aliasedBuffers},
};

}  // namespace
}  // namespace vkreel::programs
