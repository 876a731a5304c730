// Replays a trace on the first Vulkan device, and prints the seconds and the CPU seconds that have passed when each
// given frame is drawn. The times of `vkreel replay` are those of its own thread, which may be many frames ahead of the
// device. Each such frame also gets a line on stderr, which divides what the driver logs there.
#include <chrono>
#include <cstdio>
#include <ctime>
#include <string>

#include "replayer/playback/player.h"

int main(int argc, char** argv) try {
  if (argc < 3) {
    std::fputs("usage: vkreel_bench_spans TRACE FRAME...\n", stderr);
    return 2;
  }
  const auto start = std::chrono::steady_clock::now();
  vkreel::TraceReader reader(argv[1]);
  const vkreel::ReplayOptions options = {.device = "0"};
  vkreel::playback::Player player(reader, options);
  for (int i = 2; i < argc; ++i) {
    const uint64_t frame = std::stoull(argv[i]);
    player.playThrough(frame);
    if (player.framesPlayed() != frame) throw std::runtime_error("cannot stop after frame " + std::to_string(frame));
    player.settle();
    std::printf("%f %f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
                double(std::clock()) / CLOCKS_PER_SEC);
    std::fputs("mark\n", stderr);
  }
  player.finish();
  return 0;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 2;
}
