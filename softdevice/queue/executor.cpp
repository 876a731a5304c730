#include "softdevice/queue/executor.h"

#include "softdevice/checking/checker.h"
#include "softdevice/common/error.h"
#include "softdevice/common/rounding.h"
#include "softdevice/queue/fixed_description.h"

namespace vkreel::soft {

Executor::Executor(const Settings& settings, Signals& deviceSignals, ImageRoutines& imageRoutines,
                   const AddressSpace& addressSpace)
    : threads_(settings.threads),
      watchdog_(settings.timeoutSeconds),
      services_{watchdog_.flag(), &imageRoutines, &addressSpace},
      renderer_(threads_, watchdog_),
      noFragmentShader_(nullptr, jit::targetFor(settings)),
      described_(std::make_unique<FixedDescription>()),
      signals(deviceSignals),
      transfer(imageRoutines, threads_),
      pass(renderer_, transfer, imageRoutines),
      queries(deviceSignals) {}

Executor::~Executor() = default;

void Executor::run(const Recording& buffer) {
  for (const CommandList::Entry* command = buffer.commands.first(); command != nullptr; command = command->next) {
    command->run(*command, *this);
    watchdog_.check();
  }
}

void Executor::runPrimary(const Recording& buffer) {
  state = {};
  feedback.reset();
  isSuppressed = false;
  queries.abandon();
  if (checker != nullptr) checker->beginCommandBuffer();
  watchdog_.start();
  try {
    run(buffer);
    require(!pass.isActive(), "a command buffer ends inside a render pass");
  } catch (...) {
    // Once the device is lost, the program may free what a worker is reading.
    renderer_.abandon();
    throw;
  }
  watchdog_.stop();
  if (listener() != nullptr) listener()->endCommandBuffer();
  threads_.logWork();
}

void Executor::runSecondary(const Recording& buffer) {
  if (nesting_++ > kMaxNesting)
    unsupported("secondary command buffers that are nested more than " + std::to_string(kMaxNesting) + " deep");
  run(buffer);
  --nesting_;
}

ShaderBindings Executor::bindingsFor(const Shader* shader, Arena& arena) {
  const ShaderBindings bindings = state.bindingsFor(shader, services_, arena);
  return checker != nullptr && shader != nullptr ? checker->watch(*shader, bindings) : bindings;
}

StageCall Executor::prepareWorkgroups(StageIndex index, const GroupCount& count) {
  Stage* stage = state.stages[index];
  require(stage != nullptr, "a command needs a compute or cluster culling shader, and none is bound");
  if (std::ranges::max(count) > kMaxWorkgroupCount) unsupported("more than 65535 workgroups along an axis");
  dispatchMemory_.reset();
  const Dispatch constants = {bindingsFor(stage->shader(), dispatchMemory_), {count[0], count[1], count[2]}};
  jit::Routine& routine = stage->routine(kNoState, constants.bindings, emitWorkgroup);
  if (!routine.isFinished()) watchdog_.excuse([&] { routine.finish(); });
  return {stage->shader(), &routine, constants};
}

void Executor::dispatch(const GroupCount& base, const GroupCount& count) {
  if (isSuppressed || (checker != nullptr && !checker->admitsDispatch(base, count))) return;
  const StageCall call = prepareWorkgroups(kComputeStage, count);
  if (listener() != nullptr) listener()->dispatching(call);
  const uint32_t invocations = call.shader->invocationsPerWorkgroup();
  const uint32_t perSlice = count[0] * count[1];
  const uint32_t grain = call.shader->hasAtomics ? perSlice : divideRoundingUp(256U, invocations);
  for (uint32_t z = 0; z < count[2]; ++z) {
    threads_.forEach(perSlice, grain, [&](uint32_t index) {
      watchdog_.check();
      Workgroup workgroup = {{base[0] + index % count[0], base[1] + index / count[0], base[2] + z}};
      runWorkgroup(*call.routine, *call.shader, call.constants, workgroup);
    });
  }
  if (Counters* counters = queries.counters())
    (*counters)[kComputeInvocations] += uint64_t{perSlice} * count[2] * invocations;
  if (checker != nullptr && !pass.isActive()) checker->collectFaults();
}

void Executor::finishDraws() {
  renderer_.flush();
  if (checker != nullptr) checker->collectFaults();
  queries.makeAvailable();
}

void Executor::endPass() {
  pass.end();
  finishDraws();
  if (!linkages_.empty()) state.linkage = nullptr;
  linkages_.clear();
}

// The time limit keeps running, so that an event that is never set does not hang the program.
void Executor::waitFor(const Event& event) {
  constexpr uint64_t kPollNanoseconds = 10'000'000;
  finishDraws();
  while (signals.wait(kPollNanoseconds, [&] { return event.isSet; }) == VK_TIMEOUT) watchdog_.check();
}

std::span<uint8_t> Executor::bytesAt(VkDeviceAddress address) const {
  uint32_t size = 0;
  uint8_t* memory = AddressSpace::translate(services_.addressSpace, address, &size);
  return {memory, size};
}

}  // namespace vkreel::soft
