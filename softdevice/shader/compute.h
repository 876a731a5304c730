// Dispatches. A workgroup runs on one thread, as one vector of invocations after another; with barriers, each vector
// is a coroutine that gives way to the next at every barrier.
#pragma once

#include <array>

#include "softdevice/queue/thread_pool.h"
#include "softdevice/queue/watchdog.h"
#include "softdevice/shader/stage.h"

namespace vkreel::soft {

struct Dispatch {
  ShaderBindings bindings;
  uint32_t base[3] = {};
  uint32_t count[3] = {};
};

void prepareCompute(Stage& stage);
void runDispatch(Stage& stage, const Dispatch& dispatch, ThreadPool& threads, Watchdog& watchdog);

}  // namespace vkreel::soft
