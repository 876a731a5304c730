#include "softdevice/geometry/assembly.h"

namespace vkreel::soft {

uint64_t endOfRun(const Draw& draw, uint64_t start) {
  const uint64_t end = uint64_t{draw.range.first} + draw.range.count;
  uint64_t stop = draw.restartsPrimitives && draw.indices.indexBytes != 0 ? start : end;
  while (stop < end && draw.indices[stop] != draw.indices.restartValue())
    stop = stop < draw.indices.available ? stop + 1 : end;
  return stop;
}

void forEachSegment(const Draw& draw, uint32_t limit, const std::function<void(const Segment&)>& visit,
                    const std::function<void()>& poll) {
  const DrawRange& range = draw.range;
  const uint64_t end = uint64_t{range.first} + range.count;
  for (uint32_t instance = 0; instance < range.instanceCount; ++instance) {
    uint32_t primitiveId = 0;
    poll();
    for (uint64_t start = range.first, stop = 0; start < end; start = stop + 1) {
      stop = endOfRun(draw, start);
      const uint32_t total = draw.topology.primitiveCount(stop - start);
      if (draw.vertexRoutine != nullptr) draw.count(kInputVertices, stop - start);
      for (uint32_t done = 0; done < total;) {
        const uint32_t count = std::min(total - done, limit);
        visit({&draw, range.firstInstance + instance, total, start, done, count, primitiveId + done});
        done += count;
      }
      primitiveId += total;
    }
  }
}

void Assembler::assemble(const Segment& segment) {
  const Draw& draw = *segment.draw;
  const Topology& topology = draw.topology;
  const uint32_t firstSlot = vertexIndices_.size();
  const auto slotFor = [&](uint32_t position) {
    const uint32_t vertexIndex = draw.indices[segment.runStart + position] + draw.range.vertexOffset;
    // An entry counts only if this segment made it, so what the thread did before has no effect.
    uint32_t& slot = recentSlots_[vertexIndex % recentSlots_.size()];
    if (slot < firstSlot || slot >= vertexIndices_.size() || vertexIndices_[slot] != vertexIndex) {
      slot = vertexIndices_.size();
      vertexIndices_.push_back(vertexIndex);
    }
    return slot;
  };
  const uint32_t size = primitives_.size;
  primitives_.slots.resize(primitives_.slots.size() + size_t{segment.primitiveCount} * size);
  uint32_t* slots = primitives_.slots.data() + size_t{primitives_.count()} * size;
  const bool keepsAll = size == topology.size;
  for (uint32_t i = 0; i < segment.primitiveCount; ++i) {
    const uint32_t number = segment.firstPrimitive + i;
    if (keepsAll && topology.isList()) {
      for (uint32_t v = 0; v < size; ++v) *slots++ = slotFor(number * size + v);
    } else {
      const Topology::Positions positions = topology.positions(number, segment.runPrimitives);
      for (uint32_t v = 0; v < size; ++v) *slots++ = slotFor(positions[keepsAll ? v : topology.placeOfCorner(v)]);
    }
    primitives_.ids.push_back(segment.firstPrimitiveId + i);
  }
  instanceIndices_.resize(vertexIndices_.size(), segment.instanceIndex);
}

const PrimitiveList& Assembler::run(std::span<const Segment> segments, Arena& arena) {
  const Draw& draw = *segments.front().draw;
  const VertexLayout& layout = draw.linkage->ofVertex;
  vertexIndices_.clear();
  instanceIndices_.clear();
  primitives_.reset(layout, draw.stages != nullptr ? draw.topology.size : draw.topology.corners());
  primitives_.isStrip = !draw.topology.isList();
  for (const Segment& segment : segments) assemble(segment);

  const uint32_t count = primitives_.vertexCount = vertexIndices_.size();
  vertexIndices_.resize(roundUp(count, kVertexGroup));
  instanceIndices_.resize(roundUp(count, kVertexGroup));
  primitives_.vertices = arena.allocate<float>(layout.floatsFor(count));
  const VertexBatch batch = {vertexIndices_.data(), instanceIndices_.data(), primitives_.vertices, count};
  draw.vertexRoutine->entry()(&draw.vertex, &batch, nullptr, nullptr);
  draw.count(kInputPrimitives, primitives_.count());
  draw.count(kVertexInvocations, count);
  return primitives_;
}

}  // namespace vkreel::soft
