#include "softdevice/geometry/stages.h"

#include "softdevice/common/rounding.h"
#include "softdevice/geometry/draw_observer.h"
#include "softdevice/geometry/transform_feedback.h"

namespace vkreel::soft {

void GeometryStages::run(std::span<const Segment> segments, Arena& arena, Binner& binner) {
  const Draw& draw = *segments.front().draw;
  const auto finish = [&](const PrimitiveList& primitives, uint32_t stream) {
    if (draw.observer != nullptr) draw.observer->finished(draw, primitives, stream);
    draw.count(kPrimitivesGenerated + stream, primitives.count());
    if (draw.feedback != nullptr) {
      draw.count(kPrimitivesCaptured + stream,
                 capturePrimitives(primitives, draw.linkage->feedback[stream], *draw.feedback));
    }
    if (draw.fragmentRoutine != nullptr && stream == draw.raster.stream) rasterize(draw, primitives, binner);
  };
  if (draw.vertexRoutine == nullptr) {
    for (const Segment& segment : segments) mesh_.run(segment, arena, finish);
    return;
  }
  const PrimitiveList* primitives = &assembler_.run(segments, arena);
  if (draw.observer != nullptr) draw.observer->assembled(segments, *primitives);
  if (draw.stages == nullptr) return finish(*primitives, 0);
  if (draw.stages->control.shader != nullptr) primitives = &tessellation_.run(draw, *primitives, arena);
  draw.stages->geometry.shader != nullptr ? geometry_.run(draw, *primitives, arena, finish) : finish(*primitives, 0);
}

// A primitive whose layer or viewport does not exist is dropped.
void GeometryStages::rasterize(const Draw& draw, const PrimitiveList& primitives, Binner& binner) {
  const VertexLayout& layout = *primitives.layout;
  const RasterState& state = draw.raster;
  // With one viewport a vertex is classified once, however many primitives share it.
  const bool choosesViewport = layout.viewport != 0 && state.viewports.size() > 1;
  std::optional<Clipper> clipper(std::in_place, draw, 0, binner);
  classified_.resize(std::max<size_t>(roundUp(primitives.vertexCount, 4U), classified_.size()));
  const auto classifyAround = [&](uint32_t slot) {
    clipper->classifyFour(primitives.vertex(slot & ~3U), &classified_[slot & ~3U]);
  };
  for (uint32_t slot = 0; slot < primitives.vertexCount && !choosesViewport; slot += 4) classifyAround(slot);
  const uint32_t last = primitives.size - 1;
  DrawObserver* const observer = draw.observer;
  uint32_t survivors = 0;
  const uint32_t* slots = primitives.slots.data();
  const uint32_t count = primitives.count();
  const ClassifiedVertex* const vertices = classified_.data();
  const auto cornersAt = [&](const uint32_t* own) {
    return Clipper::Corners{&vertices[own[0]], &vertices[own[last > 0]], &vertices[own[last & 2]]};
  };
  // Most draws are of triangles that have nothing of their own but a number.
  const bool isPlain = last == 2 && observer == nullptr && !primitives.hasOwnValues && !choosesViewport &&
                       (layout.primitiveId | layout.layer) == 0 && state.layer < state.layers;
  const uint32_t provoking = draw.topology.provokesLast ? last : 0;
  for (uint32_t i = 0; i < count && isPlain; ++i, slots += 3)
    survivors += clipper->add(cornersAt(slots), {vertices[slots[provoking]].vertex, primitives.ids[i], state.layer});
  for (uint32_t i = 0; i < count && !isPlain; ++i, slots += primitives.size) {
    if (observer != nullptr) [[unlikely]] {
      binner.setChunk(observer->select(i));
      if (std::ranges::binary_search(primitives.culled, i)) {
        observer->reject(Fate::kCulledByShader);
        continue;
      }
    }
    const Vertex own = primitives.ownValuesOf(i, draw.topology.provokesLast);
    const PrimitiveValues values = {own, layout.primitiveId != 0 ? own.bits(layout.primitiveId) : primitives.ids[i],
                                    state.layer + (layout.layer != 0 ? own.bits(layout.layer) : 0),
                                    primitives.isStrip && i > 0 && slots[0] == slots[-1]};
    const uint32_t viewport = choosesViewport ? own.bits(layout.viewport) : 0;
    if (values.layer >= state.layers || viewport >= state.viewports.size()) {
      if (observer != nullptr) observer->reject(Fate::kNoSuchLayer);
      continue;
    }
    if (choosesViewport) {
      if (viewport != clipper->viewport()) clipper.emplace(draw, viewport, binner);
      for (uint32_t v = 0; v <= last; ++v) classifyAround(slots[v]);
    }
    survivors += clipper->add(cornersAt(slots), values);
  }
  draw.count(kClippingInvocations, primitives.count());
  draw.count(kClippingPrimitives, survivors);
}

}  // namespace vkreel::soft
