#include "softdevice/geometry/assembly.h"

namespace vkreel::soft {

void forEachSegment(const Draw& draw, const std::function<void(const Segment&)>& visit,
                    const std::function<void()>& poll) {
  const DrawRange& range = draw.range;
  const uint64_t end = uint64_t{range.first} + range.count;
  const bool restarts = draw.restartsPrimitives && draw.indices.indexBytes != 0;
  for (uint32_t instance = 0; instance < range.instanceCount; ++instance) {
    uint32_t primitiveId = 0;
    poll();
    for (uint64_t start = range.first, stop = 0; start < end; start = stop + 1) {
      stop = restarts ? start : end;
      while (stop < end && draw.indices[stop] != draw.indices.restartValue())
        stop = stop < draw.indices.available ? stop + 1 : end;
      const uint32_t total = draw.topology->primitiveCount(stop - start);
      for (uint32_t done = 0; done < total;) {
        const uint32_t count = std::min(total - done, kMaxSegmentPrimitives);
        visit({&draw, range.firstInstance + instance, start, done, count, primitiveId + done});
        done += count;
      }
      primitiveId += total;
    }
  }
}

void Assembler::assemble(const Segment& segment) {
  const Draw& draw = *segment.draw;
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
  for (uint32_t i = 0; i < segment.primitiveCount; ++i) {
    const auto [a, b, c] = draw.topology->vertices(segment.firstPrimitive + i);
    primitives_.push_back({{slotFor(a), slotFor(b), slotFor(c)}, segment.firstPrimitiveId + i});
  }
  instanceIndices_.resize(vertexIndices_.size(), segment.instanceIndex);
}

void Assembler::run(std::span<const Segment> segments, Arena& arena, Binner& binner) {
  const Draw& draw = *segments.front().draw;
  vertexIndices_.clear();
  instanceIndices_.clear();
  primitives_.clear();
  for (const Segment& segment : segments) assemble(segment);

  const uint32_t count = vertexIndices_.size();
  const size_t padded = roundUp(count, kVertexGroup);
  vertexIndices_.resize(padded);
  instanceIndices_.resize(padded);
  const VertexBatch batch = {vertexIndices_.data(), instanceIndices_.data(),
                             arena.allocate<float>(padded * draw.layout->count), count};
  draw.vertexRoutine->entry()(&draw.vertex, &batch, nullptr, nullptr);
  if (draw.fragmentRoutine == nullptr) return;

  Clipper clipper(draw, draw.topology->topologyClass, binner);
  vertices_.resize(std::max(padded, vertices_.size()));
  for (uint32_t slot = 0; slot < count; ++slot)
    vertices_[slot] = clipper.classify(draw.layout->vertex(batch.output, slot));
  for (const auto& [slots, primitiveId] : primitives_) {
    clipper.add({&vertices_[slots[0]], &vertices_[slots[1]], &vertices_[slots[2]]}, primitiveId);
  }
}

}  // namespace vkreel::soft
