#include "softdevice/queue/work_meter.h"

#include <pthread.h>

#include <algorithm>
#include <utility>

namespace vkreel::soft {
namespace {

int64_t nanosecondsOn(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return time.tv_sec * 1'000'000'000 + time.tv_nsec;
}

}  // namespace

void WorkMeter::enter(uint32_t thread) {
  Thread& own = threads_[thread];
  clockid_t clock = 0;
  pthread_getcpuclockid(pthread_self(), &clock);
  const int64_t now = nanosecondsOn(clock);
  // An observer's thread may stand in for the queue's.
  if (own.clock.exchange(clock) == clock && thread == 0) {
    own.work += now - own.since;
    own.serial += now - own.since;
  }
  own.since = now;
  own.aloneSince = threads_[0].aloneSince = 0;
  own.isInLoop = true;
}

void WorkMeter::leave(uint32_t thread) {
  Thread& own = threads_[thread];
  own.isInLoop = false;
  const int64_t now = nanosecondsOn(own.clock);
  own.work += now - own.since;
  if (const int64_t alone = own.aloneSince; alone != 0) own.serial += std::max<int64_t>(now - alone, 0);
  const auto isInLoop = [](const Thread& each) { return each.isInLoop.load(); };
  if (std::ranges::count_if(threads_, isInLoop) != 1) return;
  if (const auto last = std::ranges::find_if(threads_, isInLoop); last != threads_.end())
    last->aloneSince = nanosecondsOn(last->clock);
}

void WorkMeter::share() {
  Thread& own = threads_[0];
  if (const int64_t alone = own.aloneSince.exchange(0); alone != 0) own.serial += nanosecondsOn(own.clock) - alone;
}

void WorkMeter::resume() { threads_[0].since = nanosecondsOn(threads_[0].clock); }

WorkMeter::Totals WorkMeter::take() {
  enter(0);
  threads_[0].isInLoop = false;
  Totals totals = {};
  for (Thread& thread : threads_) {
    totals.workMilliseconds += static_cast<double>(std::exchange(thread.work, 0)) * 1e-6;
    totals.serialMilliseconds += static_cast<double>(std::exchange(thread.serial, 0)) * 1e-6;
  }
  return totals;
}

}  // namespace vkreel::soft
