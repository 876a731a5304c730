// The Vulkan program behind `./run bench`. Each mode puts one kind of load on a capture tool, and those that time
// themselves print one JSON object. Those that never present run on the mock driver too.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <latch>
#include <string_view>
#include <thread>

#include "tests/programs/framework/canvas.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {
namespace {

using Clock = std::chrono::steady_clock;

constexpr uint32_t kCallsPerCommandBuffer = 10'000;
constexpr size_t kWordsPerKiB = 1024 / kWordBytes;

double secondsSince(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

double threadCpuSeconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

// Draws whose primitives are discarded, so that a replay's time is that of the calls and not of filling pixels.
class Draws {
 public:
  explicit Draws(const Gpu& gpu) : gpu_(gpu), layout_(createPipelineLayout(gpu, {}, kBrushRange)) {
    GraphicsState state(gpu, layout_, {"cell.vert"});
    state.rasterization.rasterizerDiscardEnable = VK_TRUE;
    state.rendering.colorAttachmentCount = 0;
    pipeline_ = state.create();
  }

  // Half of the calls push constants, which never repeat, and half draw.
  void record(VkCommandBuffer commands, uint32_t firstCall, uint32_t callCount) const {
    const VkRenderingInfo rendering{
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = kSheetArea, .layerCount = 1};
    vkCmdBeginRendering(commands, &rendering);
    bindGraphics(commands, pipeline_);
    for (uint32_t call = firstCall; call < firstCall + callCount; call += 2) {
      const Brush brush{.firstCell = call % kCellCount, .color = call * 0x9e3779b1};
      vkCmdPushConstants(commands, layout_, kBrushRange.stageFlags, 0, sizeof(brush), &brush);
      vkCmdDraw(commands, 3, 1, 0, 0);
    }
    vkCmdEndRendering(commands);
  }

  CommandBuffer batch(uint32_t index) const {
    return {gpu_, [&](VkCommandBuffer commands) {
              record(commands, index * kCallsPerCommandBuffer, kCallsPerCommandBuffer);
            }};
  }

 private:
  static constexpr VkPushConstantRange kBrushRange{.stageFlags = VK_SHADER_STAGE_VERTEX_BIT, .size = sizeof(Brush)};

  const Gpu& gpu_;
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> pipeline_;
};

void submit(const Gpu& gpu, const CommandBuffer& commands) {
  gpu.submit({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = commands.pointer()},
             VK_NULL_HANDLE);
}

// The time covers each command buffer's whole life, because a tool may pay at its end for what it put off. Nothing is
// submitted, so a tool's background work has no idle time to hide in. Each command buffer is freed before the next is
// made, as a game reuses its own: else the driver's page faults would drown what is being measured.
void recordCalls(const Gpu& gpu, uint32_t callCount, uint32_t threadCount) {
  const uint32_t buffersPerThread = std::max(1U, callCount / kCallsPerCommandBuffer / threadCount);
  const Draws draws(gpu);
  std::vector<double> seconds(threadCount);
  std::vector<double> cpuSeconds(threadCount);
  std::latch ready(threadCount);
  const auto recordShare = [&](uint32_t thread) {
    ready.arrive_and_wait();
    const Clock::time_point start = Clock::now();
    for (uint32_t i = 0; i < buffersPerThread; ++i) draws.batch(thread * buffersPerThread + i);
    seconds[thread] = secondsSince(start);
    cpuSeconds[thread] = threadCpuSeconds();
  };
  std::vector<std::thread> threads(threadCount);
  for (uint32_t thread = 0; thread < threadCount; ++thread) threads[thread] = std::thread(recordShare, thread);
  for (std::thread& thread : threads) thread.join();

  const uint32_t callsPerThread = buffersPerThread * kCallsPerCommandBuffer;
  std::printf("{\"calls\": %u, \"nanosecondsPerCall\": %f, \"threadCpuNanosecondsPerCall\": %f}\n",
              callsPerThread * threadCount, std::ranges::max(seconds) * 1e9 / callsPerThread,
              std::ranges::max(cpuSeconds) * 1e9 / callsPerThread);
}

void submitCalls(const Gpu& gpu, uint32_t callCount) {
  const Draws draws(gpu);
  for (uint32_t i = 0; i < callCount / kCallsPerCommandBuffer; ++i) {
    const CommandBuffer commands = draws.batch(i);
    submit(gpu, commands);
    check(vkQueueWaitIdle(gpu.queue()));
  }
}

// A buffer that stays mapped, of which each frame fills the next piece and has the device read it.
class Uploads {
 public:
  Uploads(const Gpu& gpu, size_t mappedKiB, size_t pieceKiB)
      : gpu_(gpu),
        pieceWords_(pieceKiB * kWordsPerKiB),
        mapped_(gpu, kDeviceReads, mappedKiB * 1024),
        destination_(gpu, kDeviceWrites, pieceKiB * 1024) {
    // Pages that were never touched would cost a tool less than a game's do.
    std::ranges::fill(mapped_.words(), 0U);
  }

  // Returns the seconds spent writing and submitting. Page faults in the write are a cost of tracking too.
  double upload(uint32_t frame, const Recorder& alsoRecord = {}) {
    const Words content = noise(frame, pieceWords_);
    const size_t firstWord = frame * pieceWords_ % mapped_.words().size();
    const CommandBuffer copy(gpu_, [&](VkCommandBuffer commands) {
      copyBuffer(commands, mapped_, destination_,
                 {.srcOffset = firstWord * kWordBytes, .size = pieceWords_ * kWordBytes});
      if (alsoRecord) alsoRecord(commands);
    });
    const Clock::time_point start = Clock::now();
    store(mapped_.words().subspan(firstWord), content);
    submit(gpu_, copy);
    const double seconds = secondsSince(start);
    check(vkQueueWaitIdle(gpu_.queue()));
    return seconds;
  }

 private:
  const Gpu& gpu_;
  size_t pieceWords_;
  Buffer mapped_;
  Buffer destination_;
};

void submitFromLargeMapping(const Gpu& gpu, uint32_t submitCount) {
  // The first submits take in the whole mapping, and a tool may need a few more to see that it has gone quiet.
  constexpr uint32_t kWarmUpSubmits = 10;
  Uploads uploads(gpu, 1024 * 1024, 64);
  for (uint32_t frame = 0; frame < kWarmUpSubmits; ++frame) uploads.upload(frame);
  double seconds = 0;
  for (uint32_t frame = 0; frame < submitCount; ++frame) seconds += uploads.upload(kWarmUpSubmits + frame);
  std::printf("{\"millisecondsPerSubmit\": %f}\n", seconds * 1e3 / submitCount);
}

void streamFrames(const Gpu& gpu, uint32_t frameCount, bool presents) {
  constexpr uint32_t kCallsPerFrame = 200;
  const Draws draws(gpu);
  Uploads uploads(gpu, 4 * 1024, 256);
  const auto screen = presents ? std::make_unique<Screen>(gpu) : nullptr;
  for (uint32_t frame = 0; frame < frameCount; ++frame) {
    uploads.upload(frame,
                   [&](VkCommandBuffer commands) { draws.record(commands, frame * kCallsPerFrame, kCallsPerFrame); });
    if (screen) screen->showNoise(frame);
  }
}

int usage() {
  std::fputs(
      "usage: vkreel_bench_load record CALLS THREADS   records push constants and draws\n"
      "       vkreel_bench_load draw CALLS             records and submits them\n"
      "       vkreel_bench_load mapped SUBMITS         changes 64 KiB of a 1 GiB mapping before each submit\n"
      "       vkreel_bench_load stream FRAMES          uploads 256 KiB and draws 100 times in each frame\n"
      "       vkreel_bench_load present FRAMES         does the same, and presents a picture from a new buffer\n",
      stderr);
  return 2;
}

int runMode(std::string_view mode, const std::vector<uint32_t>& counts) {
  if (mode != "record" && mode != "draw" && mode != "mapped" && mode != "stream" && mode != "present") return usage();
  if (counts.size() != (mode == "record" ? 2U : 1U) || std::ranges::min(counts) == 0) return usage();

  const Gpu gpu(mode == "present" ? Needs() : Needs{.instanceExtensions = {}});
  if (mode == "record") recordCalls(gpu, counts[0], counts[1]);
  if (mode == "draw") submitCalls(gpu, counts[0]);
  if (mode == "mapped") submitFromLargeMapping(gpu, counts[0]);
  if (mode == "stream" || mode == "present") streamFrames(gpu, counts[0], mode == "present");
  return 0;
}

}  // namespace
}  // namespace vkreel::programs

int main(int argc, char** argv) {
  std::vector<uint32_t> counts;
  for (int i = 2; i < argc; ++i) counts.push_back(std::max(0, std::atoi(argv[i])));
  return vkreel::programs::runMode(argc > 1 ? argv[1] : "", counts);
}
