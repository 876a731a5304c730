// What a recorded command acts on when the queue runs it.
#pragma once

#include "softdevice/api/command_buffer.h"
#include "softdevice/queue/bound_state.h"
#include "softdevice/queue/pass_instance.h"
#include "softdevice/queue/signals.h"
#include "softdevice/shader/compute.h"

namespace vkreel::soft {

struct Executor {
 private:
  ThreadPool threads_;
  Watchdog watchdog_;
  DeviceServices services_;
  Renderer renderer_;
  Arena dispatchMemory_;
  std::vector<std::span<Query>> endedQueries_;  // available once the draws before them are
  bool isInSecondary_ = false;

 public:
  Executor(const Settings& settings, Signals& deviceSignals, ImageRoutines& imageRoutines,
           const AddressSpace& addressSpace);

  void runPrimary(const CommandBuffer& buffer);
  void runSecondary(const CommandBuffer& buffer);

  void draw(const DrawRange& range, bool isIndexed, uint32_t drawIndex);
  void dispatch(Dispatch groups);
  // Draws wait in the renderer until their subpass ends, or until this is called.
  void finishDraws();
  void endQueries(std::span<Query> queries);
  void waitFor(const Event& event);

  Signals& signals;
  Transfer transfer;
  PassInstance pass;
  BoundState state;
  Query* occlusionQuery = nullptr;

 private:
  void run(const CommandBuffer& buffer);
  void describeRasterization(Draw& draw);
};

}  // namespace vkreel::soft
