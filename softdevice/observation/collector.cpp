#include "softdevice/observation/collector.h"

namespace vkreel::soft {

using observer::DrawResult;
using observer::kNone;
using observer::Primitives;

Collector::Collector(const Rect& area, uint32_t layer, const Draw& draw, const Draw* inputs,
                     const std::array<const Shader*, kStageCount>& shaders)
    : Judge(area), layer_(layer), inputs_(inputs), provokesLast_(draw.topology.provokesLast) {
  result.width = area.right;
  result.pixels.resize(size_t{result.width} * area.bottom);
  for (const Viewport& viewport : draw.raster.viewports) result.viewports.push_back(viewport.transform);

  const Linkage& linkage = *draw.linkage;
  const auto corners = static_cast<uint32_t>(draw.raster.topologyClass);
  if (inputs == nullptr) {
    addStage(observer::Stage::kMesh, corners, linkage.last, shaders[kMeshStage]->outputs);
    return;
  }
  std::vector<InterfaceSlot> attributes = shaders[kVertexStage]->inputs;
  attributes.push_back({Varying::of(spv::BuiltInVertexIndex)});
  attributes.push_back({Varying::of(spv::BuiltInInstanceIndex)});
  addStage(observer::Stage::kInput, draw.topology.size, inputs->linkage->ofVertex, attributes);
  addStage(observer::Stage::kVertex, draw.topology.size, linkage.ofVertex, shaders[kVertexStage]->outputs);
  if (const Shader* shader = shaders[kEvaluationStage])
    addStage(observer::Stage::kTessellation, linkage.tessellation.corners(), linkage.ofEvaluation, shader->outputs);
  if (const Shader* shader = shaders[kGeometryStage])
    addStage(observer::Stage::kGeometry, corners, linkage.last, shader->outputs);
  findRunEnds(draw);
}

void Collector::addStage(observer::Stage stage, uint32_t size, const VertexLayout& layout,
                         std::span<const InterfaceSlot> slots) {
  Primitives& primitives = result.stages.emplace_back(stage, size);
  components_.emplace_back();
  for (uint32_t c = 0; c < layout.count; ++c) {
    const auto slot = std::ranges::find(slots, layout.components[c], &InterfaceSlot::varying);
    if (slot == slots.end() || layout.find(slot->varying) != c) continue;
    components_.back().push_back(c);
    primitives.columns.push_back({slot->varying.builtIn, slot->varying.index, slot->variable, slot->wordInElement,
                                  stage == observer::Stage::kMesh && slot->belongsToPrimitive()});
  }
}

void Collector::findRunEnds(const Draw& draw) {
  const Topology& topology = draw.topology;
  const uint64_t end = uint64_t{draw.range.first} + draw.range.count;
  for (uint64_t start = draw.range.first, stop = 0; start < end; start = stop + 1) {
    stop = endOfRun(draw, start);
    const uint32_t count = topology.primitiveCount(stop - start);
    const uint32_t dropped = stop - start - (count == 0 ? 0 : (count - 1) * topology.step + topology.size);
    if ((stop < end || dropped > 0) && result.runEnds.size() < DrawResult::kMaxPrimitives)
      result.runEnds.push_back({stop, dropped, stop < end});
  }
}

std::optional<uint32_t> Collector::addVertices(size_t stage, const PrimitiveList& list) {
  Primitives& to = result.stages[stage];
  result.isTruncated |= uint64_t{to.count()} + list.count() > DrawResult::kMaxPrimitives;
  if (result.isTruncated) return std::nullopt;
  const uint32_t count = list.vertexCount + (list.hasOwnValues ? list.count() : 0);
  const uint32_t first = to.words.size() / std::max<size_t>(to.columns.size(), 1);
  size_t word = to.words.size();
  to.words.resize(word + count * to.columns.size());
  for (uint32_t slot = 0; slot < count; ++slot) {
    const Vertex vertex = list.vertex(slot);
    for (const uint32_t component : components_[stage]) to.words[word++] = vertex.bits(component);
  }
  to.views.resize(to.count() + list.count(), view_);
  return first;
}

void Collector::addPrimitives(size_t stage, const PrimitiveList& list) {
  const std::optional<uint32_t> first = addVertices(stage, list);
  if (!first) return;
  Primitives& to = result.stages[stage];
  for (const uint32_t slot : list.slots) to.corners.push_back(*first + slot);
  if (to.stage == observer::Stage::kInput) return;
  if (to.stage == observer::Stage::kMesh) result.meshlets.back().firstVertex = *first;
  to.provoking.resize(to.count(), provokesLast_ ? to.size - 1 : 0);
  for (uint32_t i = 0; i < list.count(); ++i) {
    to.origins.push_back(to.stage == observer::Stage::kMesh ? result.meshlets.size() - 1
                                                            : firstOrigin_ + list.origins[i]);
    if (list.hasOwnValues) to.ownValues.push_back(*first + list.vertexCount + i);
  }
}

// The device has turned the primitive for its provoking vertex, and may have left out the adjacent ones.
void Collector::addAssembled(const Segment& segment, const PrimitiveList& shaded, uint32_t number,
                             uint32_t firstVertex) {
  const Topology& topology = segment.draw->topology;
  Primitives& to = result.stages[1];
  for (uint32_t i = segment.firstPrimitive; i < segment.firstPrimitive + segment.primitiveCount; ++i) {
    const std::span<const uint32_t> slots = shaded.slotsOf(number++);
    if (topology.isPatch()) {
      for (uint32_t v = 0; v < topology.size; ++v) {
        result.positions.push_back(segment.runStart + size_t{i} * topology.size + v);
        to.corners.push_back(firstVertex + slots[v]);
      }
      continue;
    }
    const Topology::Positions listed = inputs_->topology.positions(i, segment.runPrimitives);
    const Topology::Positions turned = topology.positions(i, segment.runPrimitives);
    const auto cornerAt = [&](uint32_t place) { return std::ranges::find(listed, turned[place]) - listed.begin(); };
    for (uint32_t v = 0; v < topology.size; ++v) result.positions.push_back(segment.runStart + listed[v]);
    to.corners.resize(to.corners.size() + topology.size, kNone);
    uint32_t* corners = &to.corners[to.corners.size() - topology.size];
    for (uint32_t v = 0; v < slots.size(); ++v)
      corners[cornerAt(slots.size() == topology.size ? v : topology.placeOfCorner(v))] = firstVertex + slots[v];
    to.provoking.push_back(cornerAt(topology.placeOfCorner(topology.provokesLast ? topology.corners() - 1 : 0)));
    result.stages[0].provoking.push_back(to.provoking.back());
  }
}

void Collector::assembled(std::span<const Segment> segments, const PrimitiveList& shaded) {
  Judge::assembled(segments, shaded);
  view_ = segments.front().draw->vertex.viewIndex;
  firstOrigin_ = result.stages[0].count();
  std::vector<Segment> again(segments.begin(), segments.end());
  for (Segment& segment : again) segment.draw = inputs_;
  memory_.reset();
  addPrimitives(0, assembler_.run(again, memory_));
  const std::optional<uint32_t> firstVertex = addVertices(1, shaded);
  if (!firstVertex) return;
  uint32_t number = 0;
  for (const Segment& segment : segments) {
    addAssembled(segment, shaded, number, *firstVertex);
    number += segment.primitiveCount;
  }
}

void Collector::leveled(const TessellationLevels& levels) {
  const auto& [outer, inner] = levels;
  if (!result.isTruncated)
    result.tessellationLevels.push_back({outer[0], outer[1], outer[2], outer[3], inner[0], inner[1]});
}

void Collector::tessellated(const PrimitiveList& primitives) {
  const uint32_t first = result.stages[2].count();
  addPrimitives(2, primitives);
  firstOrigin_ = first;
}

void Collector::beginMeshlet(const Workgroup* task, const Workgroup& mesh) {
  if (result.meshlets.size() == DrawResult::kMaxPrimitives) result.isTruncated = true;
  if (!result.isTruncated)
    result.meshlets.push_back(
        {task != nullptr ? std::optional(std::to_array(task->id)) : std::nullopt, std::to_array(mesh.id)});
}

void Collector::finished(const Draw& draw, const PrimitiveList& primitives, uint32_t stream) {
  Judge::finished(draw, primitives, stream);
  view_ = draw.vertex.viewIndex;
  if (result.stages.back().stage >= observer::Stage::kGeometry) addPrimitives(result.stages.size() - 1, primitives);
}

void Collector::rasterized(const Primitive& primitive, const Tile& tile, const FragmentReport& report) {
  Judge::rasterized(primitive, tile, report);
  if (tile.layer != layer_) return;
  for (uint32_t lane = 0; lane < report.lanes; ++lane) {
    uint32_t best = FragmentReport::kUncovered;
    for (uint32_t sample = 0; sample < report.samples; ++sample)
      best = std::max(best, report.fates[sample * kBlockPixels + lane]);
    if (best == FragmentReport::kUncovered) continue;
    observer::CoveredPixel& pixel = result.pixels[size_t{result.width} * report.y[lane] + report.x[lane]];
    // A primitive comes again for each sample that is shaded apart, and for each of its triangles.
    const bool isAgain = pixel.primitive == primitive.chunk;
    pixel.fragments += !isAgain && pixel.fragments < UINT16_MAX;
    if (pixel.fate == Fate::kDrawn && static_cast<Fate>(best) != Fate::kDrawn) continue;
    pixel.primitive = primitive.chunk;
    pixel.fate = static_cast<Fate>(best);
  }
}

}  // namespace vkreel::soft
