#include "softdevice/observation/observed_draw.h"

#include "softdevice/raster/fragment_routine.h"

namespace vkreel::soft {

ObservedDraw::ObservedDraw(const LoggedDraw& logged, bool keepsOutputs) {
  if (keepsOutputs) linkage_.emplace(shadersOf(logged.stages), Linkage::kAllOutputs);
  for (const Batch::Item& item : logged.items()) {
    Draw& draw = views_.emplace_back(*item.draw);
    if (linkage_) keepOutputs(logged, *linkage_, draw);
    if (draw.fragmentRoutine == nullptr) continue;
    FragmentState state = fragmentStateFor(logged.fixed, draw.raster, logged.formats);
    state.isObserved = VK_TRUE;
    draw.fragmentRoutine = &logged.fragmentStage->routine(state, draw.fragment.bindings, emitFragmentRoutine);
  }
  if (keepsOutputs && firstView().vertexRoutine != nullptr) describeInputs(logged);
}

// Outputs that are added come after those that the next stage reads, so its routine still fits.
void ObservedDraw::keepOutputs(const LoggedDraw& logged, const Linkage& linkage, Draw& draw) {
  draw.linkage = &linkage;
  if (draw.vertexRoutine != nullptr) {
    draw.vertexRoutine = &logged.stages[kVertexStage]->routine(vertexStateFor(logged.fixed, linkage),
                                                               draw.vertex.bindings, emitVertexRoutine);
  }
  if (draw.stages == nullptr) return;
  draw.stages = &stages_.emplace_back(*draw.stages);
  const auto widen = [&](StageCall& call, StageIndex index, const VertexLayout& layout, auto emit) {
    if (call.shader != nullptr) call.routine = &logged.stages[index]->routine(layout, call.constants.bindings, emit);
  };
  widen(draw.stages->evaluation, kEvaluationStage, linkage.ofEvaluation, emitEvaluationRoutine);
  widen(draw.stages->geometry, kGeometryStage, linkage.last, emitGeometryRoutine);
}

void ObservedDraw::describeInputs(const LoggedDraw& logged) {
  Stage& stage = *logged.stages[kVertexStage];
  Draw& inputs = inputs_.emplace(firstView());
  Linkage& linkage = inputLinkage_.emplace(*inputs.linkage);
  linkage.ofVertex = VertexLayout::forAttributes(*stage.shader());
  inputs.linkage = &linkage;
  inputs.topology.provokesLast = false;
  inputs.stages = &stages_.emplace_back();  // which keeps the adjacent vertices
  VertexState state = vertexStateFor(logged.fixed, linkage);
  state.onlyFetches = 1;
  inputs.vertexRoutine = &stage.routine(state, inputs.vertex.bindings, emitVertexRoutine);
}

void ObservedDraw::run(Renderer& renderer, Judge& judge) {
  for (Draw& draw : views_) {
    draw.observer = &judge;
    draw.fragment.listener = &judge.listener;
    renderer.draw(draw);
  }
  renderer.flush();
  judge.conclude(firstView().writtenTargets != 0);
}

}  // namespace vkreel::soft
