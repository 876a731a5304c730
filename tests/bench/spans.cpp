// Replays a trace on the first Vulkan device, and prints the seconds and the CPU seconds that have passed when each
// given frame is drawn. The times of `vkreel replay` are those of its own thread, which may be many frames ahead of the
// device. Each such frame also gets a line on stderr, which divides what the driver logs there.
//
// With --in-turns it stops after each line until it gets SIGCONT, and that time does not count. Processes that take
// turns meet the same changes in the machine's speed.
#include <chrono>
#include <csignal>
#include <cstdio>
#include <ctime>
#include <string>

#include "replayer/playback/player.h"

int main(int argc, char** argv) try {
  using Clock = std::chrono::steady_clock;
  const bool takesTurns = argc > 1 && std::string_view(argv[1]) == "--in-turns";
  const int traceArgument = takesTurns ? 2 : 1;
  if (argc < traceArgument + 2) {
    std::fputs("usage: vkreel_bench_spans [--in-turns] TRACE FRAME...\n", stderr);
    return 2;
  }
  Clock::time_point start = Clock::now();
  vkreel::TraceReader reader(argv[traceArgument]);
  const vkreel::ReplayOptions options = {.device = "0"};
  vkreel::playback::Player player(reader, options);
  for (int i = traceArgument + 1; i < argc; ++i) {
    const uint64_t frame = std::stoull(argv[i]);
    player.playThrough(frame);
    if (player.framesPlayed() != frame) throw std::runtime_error("cannot stop after frame " + std::to_string(frame));
    player.settle();
    const Clock::time_point drawn = Clock::now();
    std::printf("%f %f\n", std::chrono::duration<double>(drawn - start).count(), double(std::clock()) / CLOCKS_PER_SEC);
    std::fputs("mark\n", stderr);
    if (!takesTurns) continue;
    std::raise(SIGSTOP);
    start += Clock::now() - drawn;
  }
  player.finish();
  return 0;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 2;
}
