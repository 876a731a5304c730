// A program that asks for many captures while its other threads create, record, submit, wait and destroy.
#include <atomic>
#include <thread>

#include "capture_layer/include/vkreel_capture.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {
namespace {

void keepBusy(const Gpu& gpu, uint32_t seed, const std::atomic<bool>& stops) {
  while (!stops) {
    const Words words = noise(++seed);
    const Buffer source(gpu, kDeviceReads, words);
    const Image image(gpu, imageInfo());
    Buffer copy(gpu, kDeviceWrites);
    run(gpu, [&](VkCommandBuffer commands) { copyToImage(commands, source, image); });
    run(gpu, [&](VkCommandBuffer commands) { copyFromImage(commands, image, copy); });
    requireWords(copy.words(), words);
  }
}

void captureAmongBusyThreads() {
  const Gpu gpu;
  Screen screen(gpu);
  Words words = noise(1);
  const Buffer target(gpu, kDeviceWrites, words);
  const Scrambler scrambler(gpu, target);
  std::atomic<bool> stops = false;
  std::vector<std::jthread> threads;
  for (const uint32_t seed : {1000U, 2000U, 3000U}) threads.emplace_back([&, seed] { keepBusy(gpu, seed, stops); });
  for (uint32_t frame = 1; frame <= 24; ++frame) {
    if (frame % 3 == 1) vkreelCapture(vkGetDeviceProcAddr, gpu, 1);
    run(gpu, [&](VkCommandBuffer commands) { scrambler.record(commands, {.key = frame}); });
    Scrambler::predict(words, {.key = frame});
    screen.show(words, target);
  }
  stops = true;
}

const Scenarios kMidRunThreads("midrun_special", {{"busy_threads", captureAmongBusyThreads}});

}  // namespace
}  // namespace vkreel::programs
