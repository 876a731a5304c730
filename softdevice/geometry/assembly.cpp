#include "softdevice/geometry/assembly.h"

#include <numeric>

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
  const uint32_t size = primitives_.size;
  const uint32_t count = segment.primitiveCount * size;
  const size_t earlier = primitives_.count();
  primitives_.ids.resize(earlier + segment.primitiveCount);
  std::iota(primitives_.ids.end() - segment.primitiveCount, primitives_.ids.end(), segment.firstPrimitiveId);
  primitives_.slots.resize(earlier * size + count);
  const std::span<uint32_t> slots(primitives_.slots.data() + earlier * size, count);

  // Each slot first holds its vertex's position in the run.
  const bool keepsAll = size == topology.size;
  if (keepsAll && topology.isList()) {
    std::iota(slots.begin(), slots.end(), segment.firstPrimitive * size);
  } else {
    for (uint32_t i = 0; i < segment.primitiveCount; ++i) {
      const Topology::Positions positions = topology.positions(segment.firstPrimitive + i, segment.runPrimitives);
      for (uint32_t v = 0; v < size; ++v) slots[i * size + v] = positions[keepsAll ? v : topology.placeOfCorner(v)];
    }
  }

  const uint32_t firstSlot = vertexCount_;
  vertexIndices_.resize(std::max<size_t>(vertexIndices_.size(), firstSlot + count + kVertexGroup));
  instanceIndices_.resize(vertexIndices_.size());
  uint32_t* const vertexIndices = vertexIndices_.data();
  const IndexStream indices = draw.indices;
  const uint64_t runStart = segment.runStart;
  const int32_t vertexOffset = draw.range.vertexOffset;
  uint32_t next = firstSlot;
  for (uint32_t& slot : slots) {
    const uint32_t vertexIndex = indices[runStart + slot] + vertexOffset;
    Recent& recent = recent_[vertexIndex % recent_.size()];
    const uint32_t known = recent.slot;
    const uint32_t isNew = uint32_t{known == kNoSlot} | uint32_t{recent.vertexIndex != vertexIndex};
    slot = known ^ ((known ^ next) & -isNew);  // a branch here could not be predicted
    recent = {vertexIndex, slot};
    vertexIndices[next] = vertexIndex;
    next += isNew;
  }
  // What the thread did before must have no effect on the next segment.
  for (uint32_t slot = firstSlot; slot < next; ++slot) recent_[vertexIndices[slot] % recent_.size()].slot = kNoSlot;
  std::fill(&instanceIndices_[firstSlot], &instanceIndices_[next], segment.instanceIndex);
  vertexCount_ = next;
}

const PrimitiveList& Assembler::run(std::span<const Segment> segments, Arena& arena) {
  const Draw& draw = *segments.front().draw;
  const VertexLayout& layout = draw.linkage->ofVertex;
  vertexCount_ = 0;
  primitives_.reset(layout, draw.stages != nullptr ? draw.topology.size : draw.topology.corners());
  primitives_.isStrip = !draw.topology.isList();
  for (const Segment& segment : segments) assemble(segment);

  const uint32_t count = primitives_.vertexCount = vertexCount_;
  std::fill_n(&vertexIndices_[count], kVertexGroup, 0);
  std::fill_n(&instanceIndices_[count], kVertexGroup, 0);
  primitives_.allocateVertices(count, arena);
  const VertexBatch batch = {vertexIndices_.data(), instanceIndices_.data(), primitives_.vertices, count};
  draw.vertexRoutine->entry()(&draw.vertex, &batch, nullptr, nullptr);
  draw.count(kInputPrimitives, primitives_.count());
  draw.count(kVertexInvocations, count);
  return primitives_;
}

}  // namespace vkreel::soft
