// What a recorded command acts on when the queue runs it. executor_draws.cpp has the draws.
#pragma once

#include <deque>

#include "softdevice/api/command_buffer.h"
#include "softdevice/geometry/draw_source.h"
#include "softdevice/queue/bound_state.h"
#include "softdevice/queue/open_queries.h"
#include "softdevice/queue/pass_instance.h"

namespace vkreel::soft {

class Checker;
struct FixedDescription;

struct Executor {
 private:
  ThreadPool threads_;
  Watchdog watchdog_;
  DeviceServices services_;
  Renderer renderer_;
  Arena dispatchMemory_;
  Stage noFragmentShader_;
  std::deque<Linkage> linkages_;  // of shader objects, until the pass ends
  uint32_t nesting_ = 0;
  std::unique_ptr<FixedDescription> described_;  // of the last draw

 public:
  Executor(const Settings& settings, Signals& deviceSignals, ImageRoutines& imageRoutines,
           const AddressSpace& addressSpace);
  ~Executor();

  void runPrimary(const Recording& buffer);
  void runSecondary(const Recording& buffer);

  void draw(const DrawCall& call);
  void draw(const IndirectDraws& draws);
  void dispatch(const GroupCount& base, const GroupCount& count);
  // Draws wait in the renderer until their pass ends, or until this is called.
  void finishDraws();
  void endPass();
  void waitFor(const Event& event);
  // From a device address to the end of its buffer: nothing if there is none.
  std::span<uint8_t> bytesAt(VkDeviceAddress address) const;
  // Throws an Error once the command buffer has run for too long.
  void checkTime() const { watchdog_.check(); }

  // For an observer.
  void setListener(ExecutionListener* listener) { renderer_.listener = transfer.listener = listener; }
  ExecutionListener* listener() const { return renderer_.listener; }
  void noteArguments(std::span<const uint8_t> bytes, uint64_t size) const {
    if (listener() != nullptr) listener()->reading(bytes.first(std::min<uint64_t>(size, bytes.size())));
  }
  const AddressSpace& addressSpace() const { return *services_.addressSpace; }
  ThreadPool& threads() { return threads_; }
  Watchdog& watchdog() { return watchdog_; }
  Stage& fragmentStage() {
    return state.stages[kFragmentStage] != nullptr ? *state.stages[kFragmentStage] : noFragmentShader_;
  }

  Signals& signals;
  Transfer transfer;
  PassInstance pass;
  OpenQueries queries;
  BoundState state;
  std::optional<FeedbackTargets> feedback;  // while it is active
  bool isSuppressed = false;                // by conditional rendering
  std::optional<uint32_t> sequence;         // of the generated commands that are running
  Checker* checker = nullptr;

 private:
  void run(const Recording& buffer);
  ShaderBindings bindingsFor(const Shader* shader, Arena& arena);
  // For the shaders that run at once, rather than with a pass.
  StageCall prepareWorkgroups(StageIndex index, const GroupCount& count);

  const Linkage& linkage();
  void drawClusters(const DrawCall& call);
  void drawViews(const DrawCall& call, uint32_t viewMask);
  void describeFixedState(bool isMesh);
  void describeVertexStage(const DrawCall& call, Draw& draw);
  OptionalStages describeOptionalStages(const DrawCall& call, Draw& draw);
  void describeFragmentStage(Draw& draw);
};

}  // namespace vkreel::soft
