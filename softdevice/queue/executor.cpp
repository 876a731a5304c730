#include "softdevice/queue/executor.h"

#include <utility>

#include "softdevice/common/error.h"
#include "softdevice/raster/fragment_routine.h"

namespace vkreel::soft {

Executor::Executor(const Settings& settings, Signals& deviceSignals, ImageRoutines& imageRoutines,
                   const AddressSpace& addressSpace)
    : threads_(settings.threads),
      watchdog_(settings.timeoutSeconds),
      services_{watchdog_.flag(), &imageRoutines, &addressSpace},
      renderer_(threads_, watchdog_),
      signals(deviceSignals),
      transfer(imageRoutines, threads_),
      pass(renderer_, transfer, imageRoutines) {}

void Executor::run(const CommandBuffer& buffer) {
  for (const Command& command : buffer.commands) {
    command(*this);
    watchdog_.check();
  }
}

void Executor::runPrimary(const CommandBuffer& buffer) {
  state = {};
  occlusionQuery = nullptr;
  watchdog_.start();
  run(buffer);
  watchdog_.stop();
  if (pass.isActive()) throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a command buffer ends inside a render pass");
}

void Executor::runSecondary(const CommandBuffer& buffer) {
  if (std::exchange(isInSecondary_, true)) unsupported("the feature nestedCommandBuffer");
  run(buffer);
  isInSecondary_ = false;
}

void Executor::describeRasterization(Draw& draw) {
  Pipeline& pipeline = *state.graphics.pipeline;
  if (!pipeline.fragment) return;
  const DynamicState& dynamic = state.dynamic;
  draw.raster = pipeline.state.raster;
  draw.raster.viewport = dynamic.viewport;
  draw.raster.scissor = Rect::from(dynamic.scissor) & renderer_.targets().area;
  draw.raster.depthBias = dynamic.depthBias;
  draw.raster.lineWidth = dynamic.lineWidth;

  FragmentConstants& constants = draw.fragment;
  constants.bindings = state.bindingsFor(pipeline.fragment->shader(), services_, renderer_.memory());
  std::ranges::copy(dynamic.blendConstants, constants.blendConstants);
  std::ranges::copy(dynamic.stencilReference, constants.stencilReference);
  std::ranges::copy(dynamic.stencilCompareMask, constants.stencilCompareMask);
  std::ranges::copy(dynamic.stencilWriteMask, constants.stencilWriteMask);
  std::ranges::copy(dynamic.depthBounds, constants.depthBounds);
  if (draw.raster.clampsDepth) {
    // Adding 0 turns -0 into 0, since depths compare as integers.
    constants.depthRange[0] = std::min(dynamic.viewport.minDepth, dynamic.viewport.maxDepth) + 0.0F;
    constants.depthRange[1] = std::max(dynamic.viewport.minDepth, dynamic.viewport.maxDepth) + 0.0F;
  }

  FragmentState fragment = pipeline.state.fragment;
  pass.checkCompatible(fragment);
  fragment.countsSamples = occlusionQuery != nullptr;
  draw.samplesPassed = occlusionQuery != nullptr ? &occlusionQuery->value : nullptr;
  draw.fragmentRoutine = &pipeline.fragment->routine(fragment, constants.bindings, emitFragmentRoutine);
  draw.writtenTargets = fragment.writtenTargets();
  draw.writesMemory |= pipeline.fragment->writesMemory();
}

void Executor::draw(const DrawRange& range, bool isIndexed, uint32_t drawIndex) {
  Pipeline* pipeline = state.graphics.pipeline;
  if (pipeline == nullptr || !pipeline->vertex || !pass.isActive()) {
    throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a draw has no graphics pipeline or no render pass");
  }
  watchdog_.check();
  if (range.count == 0 || range.instanceCount == 0) return;
  if (renderer_.isCrowded()) renderer_.flush();
  Arena& memory = renderer_.memory();
  Draw draw = {
      .range = range,
      .topology = pipeline->state.topology,
      .restartsPrimitives = pipeline->state.restartsPrimitives,
      .writesMemory = pipeline->vertex->writesMemory(),
      .vertex = {state.bindingsFor(pipeline->vertex->shader(), services_, memory), state.vertexStreams(memory),
                 isIndexed ? range.vertexOffset : static_cast<int32_t>(range.first), range.firstInstance, drawIndex},
      .layout = &pipeline->state.vertex.layout,
  };
  if (isIndexed) draw.indices = {state.indices.data, state.indices.available, std::max(state.indices.indexBytes, 1U)};
  draw.vertexRoutine = &pipeline->vertex->routine(pipeline->state.vertex, draw.vertex.bindings, emitVertexRoutine);
  describeRasterization(draw);
  for (uint32_t views = pass.viewMask(); views != 0; views &= views - 1) {
    draw.vertex.viewIndex = draw.fragment.viewIndex = draw.raster.layer = std::countr_zero(views);
    renderer_.draw(*memory.copy(draw));
  }
}

void Executor::dispatch(Dispatch groups) {
  Pipeline* pipeline = state.compute.pipeline;
  if (pipeline == nullptr || !pipeline->compute)
    throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a dispatch has no compute pipeline");
  dispatchMemory_.reset();
  groups.bindings = state.bindingsFor(pipeline->compute->shader(), services_, dispatchMemory_);
  runDispatch(*pipeline->compute, groups, threads_, watchdog_);
}

void Executor::finishDraws() {
  renderer_.flush();
  if (endedQueries_.empty()) return;
  signals.change([&] {
    for (const std::span<Query> queries : endedQueries_) {
      for (Query& query : queries) query.isAvailable = true;
    }
  });
  endedQueries_.clear();
}

void Executor::endQueries(std::span<Query> queries) {
  endedQueries_.push_back(queries);
  if (!pass.isActive()) finishDraws();
}

// The time limit keeps running, so that an event that is never set does not hang the program.
void Executor::waitFor(const Event& event) {
  constexpr uint64_t kPollNanoseconds = 10'000'000;
  finishDraws();
  while (signals.wait(kPollNanoseconds, [&] { return event.isSet; }) == VK_TIMEOUT) watchdog_.check();
}

}  // namespace vkreel::soft
