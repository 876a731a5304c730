// Finds how much of the CPU time of a pool's threads is serial: spent while no other thread of the pool could help.
// That is the queue thread's time between shared loops, and that of a loop's last thread once the others have run dry.
// Spinning is no work, and a worker that comes late to a loop does not make it serial.
#pragma once

#include <atomic>
#include <cstdint>
#include <ctime>
#include <vector>

namespace vkreel::soft {

class WorkMeter {
 public:
  explicit WorkMeter(uint32_t threads) : threads_(threads) {}

  // Around a thread's part in a loop. Each thread calls these itself.
  void enter(uint32_t thread);
  void leave(uint32_t thread);
  // On thread 0, when it has added work to the loop that it is in.
  void share();
  // On thread 0, when all have left the loop.
  void resume();

  struct Totals {
    double workMilliseconds;
    double serialMilliseconds;
  };
  // Since the last call. On thread 0, between loops. resume() must follow.
  Totals take();

 private:
  // The times are nanoseconds on the thread's own CPU clock.
  struct alignas(64) Thread {
    std::atomic<clockid_t> clock = 0;
    std::atomic<bool> isInLoop = false;
    std::atomic<int64_t> aloneSince = 0;
    int64_t since = 0;
    int64_t work = 0;
    int64_t serial = 0;
  };

  std::vector<Thread> threads_;
};

}  // namespace vkreel::soft
