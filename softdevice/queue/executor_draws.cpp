// Turns a DrawCall and the bound state into a Draw for each view.
#include "softdevice/checking/checker.h"
#include "softdevice/common/error.h"
#include "softdevice/geometry/stages.h"
#include "softdevice/queue/executor.h"
#include "softdevice/queue/fixed_description.h"
#include "softdevice/raster/fragment_routine.h"
#include "softdevice/raster/lines.h"

namespace vkreel::soft {
namespace {

// A cluster is indexed if it has indices, and its ID takes the place of DrawIndex.
DrawCall callFor(const Cluster& cluster) {
  if (cluster.indexCount == 0) {
    return {DrawCall::kVertices,
            {cluster.vertexCount, cluster.instanceCount, cluster.firstVertex, 0, cluster.firstInstance},
            {},
            cluster.id};
  }
  return {DrawCall::kIndexed,
          {cluster.indexCount, cluster.instanceCount, cluster.firstIndex, cluster.vertexOffset, cluster.firstInstance},
          {},
          cluster.id};
}

// A routine also depends on the views and samplers that are bound.
bool needsLookUp(const jit::Routine* known, const Stage& stage) {
  return known == nullptr || (stage.shader() != nullptr && !stage.shader()->imageUses.empty());
}

}  // namespace

void Executor::draw(const IndirectDraws& draws) {
  if (draws.countBytes) noteArguments(*draws.countBytes, sizeof(uint32_t));
  if (checker != nullptr) checker->readArguments(draws);
  uint64_t count = 0;
  draws.forEach([&](const DrawCall& call) {
    draw(call);
    ++count;
  });
  if (count > 0) noteArguments(draws.arguments, (count - 1) * draws.stride + DrawCall::sizeOf(draws.kind));
}

void Executor::draw(const DrawCall& call) {
  require(pass.isActive(), "a draw is outside a render pass");
  watchdog_.check();
  if (isSuppressed && listener() != nullptr) listener()->beginDraw(call);
  if (isSuppressed && checker != nullptr) checker->countDraw();
  if (isSuppressed) return;
  call.kind == DrawCall::kClusters ? drawClusters(call) : drawViews(call, pass.viewMask());
}

// "Cluster Culling Shader Cluster Ordering".
void Executor::drawClusters(const DrawCall& call) {
  StageCall culling = prepareWorkgroups(kClusterStage, call.grid);
  const auto [columns, rows, slices] = call.grid;
  std::vector<Cluster> clusters;
  for (uint32_t views = pass.viewMask(); views != 0; views &= views - 1) {
    culling.constants.viewIndex = std::countr_zero(views);
    for (uint64_t i = 0; i < uint64_t{columns} * rows * slices; ++i) {
      watchdog_.check();
      // Its draws may read what it writes, and an observer goes back only to the start of a batch.
      if (listener() != nullptr && culling.shader->writesMemory) renderer_.flush();
      clusters.clear();
      Workgroup workgroup = {.id = {uint32_t(i % columns), uint32_t(i / columns % rows), uint32_t(i / columns / rows)},
                             .clusters = &clusters};
      runWorkgroup(*culling.routine, *culling.shader, culling.constants, workgroup);
      if (Counters* counters = queries.counters())
        (*counters)[kClusterInvocations] += culling.shader->invocationsPerWorkgroup();
      if (clusters.size() > kMaxClustersPerWorkgroup) {
        unsupported("more than " + std::to_string(kMaxClustersPerWorkgroup) + " clusters from one workgroup");
      }
      std::ranges::sort(clusters, {}, [](const Cluster& cluster) {
        return std::pair(cluster.earlierDispatches, cluster.invocation);
      });
      for (const Cluster& cluster : clusters) drawViews(callFor(cluster), views & -views);
    }
  }
}

const Linkage& Executor::linkage() {
  if (state.linkage == nullptr) state.linkage = &linkages_.emplace_back(shadersOf(state.stages));
  return *state.linkage;
}

void Executor::describeFixedState(bool isMesh) {
  const GraphicsState& fixed = state.fixed;
  const FixedDescription::Circumstances circumstances = {
      state.stages, &linkage(), pass.formats, isMesh, queries.samplesPassed() != nullptr, queries.countsFragments()};
  FixedDescription& described = *described_;
  // What it points to lasts only while draws are waiting.
  if (renderer_.hasDraws() && described.isOf(fixed, circumstances)) return;
  described.reset(fixed, circumstances);
  Draw& draw = described.draw = {.topology = topologyFor(fixed, isMesh), .linkage = circumstances.linkage};
  if (!isMesh) {
    require(draw.topology.isPatch() == (state.stages[kControlStage] != nullptr),
            "patches and tessellation shaders need each other");
    draw.restartsPrimitives = fixed.primitiveRestartEnable != VK_FALSE;
    described.vertex = vertexStateFor(fixed, *draw.linkage);
  }
  draw.raster = rasterStateFor(fixed, draw.linkage->classAfter(draw.topology), pass.formats);
  if (fixed.rasterizerDiscardEnable) return;
  pass.checkSamples(draw.raster.samples);
  draw.raster.viewports = state.viewports(renderer_.targets().area, renderer_.memory());
  draw.raster.layers = renderer_.targets().layers;

  FragmentConstants& constants = draw.fragment;
  std::ranges::copy(fixed.blendConstants, constants.blendConstants);
  std::ranges::copy(fixed.stencilReference, constants.stencilReference);
  std::ranges::copy(fixed.stencilCompareMask, constants.stencilCompareMask);
  std::ranges::copy(fixed.stencilWriteMask, constants.stencilWriteMask);
  std::ranges::copy(fixed.depthBounds, constants.depthBounds);
  constants.viewports = draw.raster.viewports.data();
  constants.lineReach = smoothLineReach(fixed.lineWidth);

  described.fragment = fragmentStateFor(fixed, draw.raster, pass.formats);
  described.fragment.countsSamples = circumstances.countsSamples;
  described.fragment.countsInvocations = circumstances.countsInvocations;
  draw.writtenTargets = described.fragment.writtenTargets();
}

void Executor::describeVertexStage(const DrawCall& call, Draw& draw) {
  Stage& stage = *state.stages[kVertexStage];
  Arena& memory = renderer_.memory();
  const bool isIndexed = call.kind == DrawCall::kIndexed;
  if (isIndexed) draw.indices = {state.indices.data, state.indices.available, std::max(state.indices.indexBytes, 1U)};
  draw.vertex = {bindingsFor(stage.shader(), memory), state.vertexStreams(draw.linkage->attributes, memory),
                 isIndexed ? call.range.vertexOffset : static_cast<int32_t>(call.range.first), call.range.firstInstance,
                 call.drawIndex};
  if (needsLookUp(draw.vertexRoutine, stage)) {
    draw.vertexRoutine = described_->draw.vertexRoutine =
        &stage.routine(described_->vertex, draw.vertex.bindings, emitVertexRoutine);
  }
  draw.writesMemory = stage.writesMemory();
  draw.feedback = feedback ? &*feedback : nullptr;
}

OptionalStages Executor::describeOptionalStages(const DrawCall& call, Draw& draw) {
  const auto describe = [&](StageIndex index, const auto& key, auto emit) -> StageCall {
    Stage* stage = state.stages[index];
    if (stage == nullptr) return {};
    const Dispatch constants = {
        bindingsFor(stage->shader(), renderer_.memory()), {call.grid[0], call.grid[1], call.grid[2]}, call.drawIndex};
    draw.writesMemory |= stage->writesMemory();
    return {stage->shader(), &stage->routine(key, constants.bindings, emit), constants};
  };
  if (call.isMesh())
    return {.task = describe(kTaskStage, kNoState, emitWorkgroup),
            .mesh = describe(kMeshStage, kNoState, emitWorkgroup)};
  return {.control = describe(kControlStage, draw.linkage->outputPatchSize, emitControlRoutine),
          .evaluation = describe(kEvaluationStage, draw.linkage->ofEvaluation, emitEvaluationRoutine),
          .geometry = describe(kGeometryStage, draw.linkage->last, emitGeometryRoutine),
          .hasLowerLeftDomain = state.fixed.domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT};
}

void Executor::describeFragmentStage(Draw& draw) {
  Stage& stage = fragmentStage();
  draw.fragment.bindings = bindingsFor(stage.shader(), renderer_.memory());
  draw.samplesPassed = queries.samplesPassed();
  if (needsLookUp(draw.fragmentRoutine, stage)) {
    draw.fragmentRoutine = described_->draw.fragmentRoutine =
        &stage.routine(described_->fragment, draw.fragment.bindings, emitFragmentRoutine);
  }
  draw.writesMemory |= stage.writesMemory();
}

void Executor::drawViews(const DrawCall& call, uint32_t viewMask) {
  if (listener() != nullptr) listener()->beginDraw(call);
  if (checker != nullptr && !checker->admits(call)) return;
  const DrawRange range = call.isMesh() ? DrawRange{countMeshWorkgroups(call.grid), 1, call.range.first} : call.range;
  if (range.count == 0 || range.instanceCount == 0) return;
  require(call.isMesh() == (state.stages[kMeshStage] != nullptr), "mesh draws and mesh shaders need each other");
  // An input attachment is read from its image, which a clear has not reached while it waits for the tiles.
  const Stage* fragment = state.stages[kFragmentStage];
  const bool readsClear = fragment != nullptr && fragment->shader()->readsAttachments && renderer_.hasClears();
  // Two such draws would take turns tile by tile, and neither could then be run again by itself with the same result.
  const auto writes = [&](const Stage* stage) {
    return stage != nullptr && stage != state.stages[kComputeStage] && stage->writesMemory();
  };
  const bool racesPending = renderer_.writesMemory() && std::ranges::any_of(state.stages, writes);
  if (renderer_.isCrowded() || readsClear || racesPending) renderer_.flush();
  if (listener() == nullptr && checker == nullptr) renderer_.shadeAhead();

  describeFixedState(call.isMesh());
  Draw draw = described_->draw;
  draw.range = range;
  draw.counters = queries.counters();
  if (!call.isMesh()) describeVertexStage(call, draw);
  OptionalStages stages = describeOptionalStages(call, draw);
  if (!state.fixed.rasterizerDiscardEnable) describeFragmentStage(draw);

  const bool hasStages = std::ranges::any_of(stages.all(), &StageCall::shader);
  for (; viewMask != 0; viewMask &= viewMask - 1) {
    const uint32_t view = std::countr_zero(viewMask);
    draw.vertex.viewIndex = draw.fragment.viewIndex = draw.raster.layer = view;
    for (StageCall* stage : stages.all()) stage->constants.viewIndex = view;
    if (hasStages) draw.stages = renderer_.memory().copy(stages);
    renderer_.draw(*renderer_.memory().copy(draw));
  }
}

}  // namespace vkreel::soft
