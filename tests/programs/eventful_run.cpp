// A short run through every phase in which a capture can be killed. It prints each phase as it begins, and each submit
// and frame once the driver has it.
#include <unistd.h>

#include <cstdio>
#include <thread>

#include "capture_layer/include/vkreel_capture.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {
namespace {

constexpr uint32_t kFramesInPhase = 8;
constexpr uint32_t kUploadSheets = 320;  // more than a chunk of the trace
constexpr uint32_t kThreads = 3;

// Faster than the layer compresses, so that chunks queue up. Every sheet is new, and the last one is shown.
void upload(const Gpu& gpu, Screen& screen) {
  Buffer staging(gpu, kDeviceReads, VkDeviceSize{kUploadSheets} * kSheetBytes);
  const Words source = noise(100, (kUploadSheets + kFramesInPhase) * kSheetWords);
  for (uint32_t frame = 0; frame < kFramesInPhase / 2; ++frame) {
    const auto words = std::span(source).subspan(frame * (kSheetWords + 1), kUploadSheets * kSheetWords);
    store(staging.words(), words);
    screen.show({words.end() - kSheetWords, words.end()}, staging, (kUploadSheets - 1) * kSheetBytes);
  }
}

void copyUntilStopped(const std::stop_token& stop, const Gpu& gpu, uint32_t seed) {
  const Buffer target(gpu, kDeviceWrites);
  while (!stop.stop_requested()) {
    const Buffer source(gpu, kDeviceReads, noise(++seed));
    const Submission submission(gpu, [&](VkCommandBuffer commands) { copyBuffer(commands, source, target); });
    std::puts("submitted");
  }
}

void runThroughAllPhases() {
  std::printf("process %d\nphase start\n", ::getpid());
  const Gpu gpu;
  Screen screen(gpu);
  std::puts("phase steady");
  for (uint32_t frame = 1; frame <= kFramesInPhase; ++frame) {
    // A waiting layer captures all frames from the next one on.
    if (frame == 2) vkreelCapture(vkGetDeviceProcAddr, gpu, UINT32_MAX);
    screen.showNoise(frame);
  }
  std::puts("phase uploads");
  upload(gpu, screen);
  std::puts("phase threads");
  {
    std::vector<std::jthread> threads;
    for (uint32_t i = 1; i <= kThreads; ++i) threads.emplace_back(copyUntilStopped, std::cref(gpu), i << 20);
    for (uint32_t frame = 1; frame <= kFramesInPhase; ++frame) screen.showNoise(kFramesInPhase + frame);
  }
  std::puts("phase exit");
}

const Scenarios kEventful("run", {{"eventful", runThroughAllPhases}});

}  // namespace
}  // namespace vkreel::programs
