#include "softdevice/geometry/mesh_shading.h"

#include "softdevice/common/error.h"
#include "softdevice/geometry/draw_observer.h"
#include "softdevice/shader/fault_log.h"

namespace vkreel::soft {
namespace {

using namespace spv;

Workgroup workgroupAt(uint32_t index, const uint32_t (&grid)[3], uint8_t* payload) {
  return {{index % grid[0], index / grid[0] % grid[1], index / grid[0] / grid[1]}, payload};
}

// 0 for an output or an element that the shader lacks.
uint32_t wordOf(std::span<const uint32_t> block, const InterfaceSlot* slot, uint32_t element = 0) {
  return slot != nullptr && element < std::max(slot->elements, 1U) ? block[slot->word + element * slot->stride] : 0;
}

bool isPerPrimitive(const InterfaceSlot* slot) { return slot != nullptr && slot->belongsToPrimitive(); }

}  // namespace

uint32_t countMeshWorkgroups(const GroupCount& grid) {
  const auto [x, y, z] = grid;
  if (x == 0 || y == 0 || z == 0) return 0;
  if (std::max({x, y, z}) > kMaxWorkgroupCount || uint64_t{x} * y * z > kMaxMeshWorkgroups) {
    unsupported(std::to_string(x) + " x " + std::to_string(y) + " x " + std::to_string(z) + " task or mesh workgroups");
  }
  return x * y * z;
}

GroupCount MeshShading::runTask(const Draw& draw, Workgroup& workgroup) {
  const auto& [shader, routine, constants] = draw.stages->task;
  outputs_.assign(shader->outputBlock.words, 0);
  workgroup.outputs = outputs_.data();
  runWorkgroup(*routine, *shader, constants, workgroup);
  draw.count(kTaskInvocations, shader->invocationsPerWorkgroup());
  const InterfaceSlot* count = shader->findOutput(Varying::of(BuiltInTaskCountNV));
  if (count != nullptr) return {wordOf(outputs_, count), 1, 1};
  return {workgroup.counts[0], workgroup.counts[1], workgroup.counts[2]};
}

void MeshShading::runMesh(const Draw& draw, const Dispatch& dispatch, Workgroup& workgroup) {
  const StageCall& mesh = draw.stages->mesh;
  outputs_.assign(mesh.shader->outputBlock.words, 0);
  workgroup.outputs = outputs_.data();
  runWorkgroup(*mesh.routine, *mesh.shader, dispatch, workgroup);
  if (mesh.shader->checks.isOn) FaultLog::of(dispatch.bindings).noteOutputs(workgroup.counts[0], workgroup.counts[1]);
  draw.count(kMeshInvocations, mesh.shader->invocationsPerWorkgroup());
}

// A primitive that names a vertex beyond the count is dropped.
void MeshShading::findPrimitives(const Draw& draw, const Workgroup& workgroup) {
  const Shader& shader = *draw.stages->mesh.shader;
  const auto size = static_cast<uint32_t>(draw.raster.topologyClass);
  const InterfaceSlot* countNv = shader.findOutput(Varying::of(BuiltInPrimitiveCountNV));
  const InterfaceSlot* indicesNv = shader.findOutput(Varying::of(BuiltInPrimitiveIndicesNV));
  const InterfaceSlot* culls = shader.findOutput(Varying::of(BuiltInCullPrimitiveEXT));
  std::array<const InterfaceSlot*, 3> indices{};
  for (uint32_t v = 0; v < size; ++v)
    indices[v] = shader.findOutput(Varying::of(BuiltInPrimitivePointIndicesEXT + size - 1, v));

  primitives_.reset(draw.linkage->last, size);
  primitives_.vertexCount = std::min(countNv != nullptr ? UINT32_MAX : workgroup.counts[0],
                                     shader.mode(ExecutionModeOutputVertices).value_or(0));
  const uint32_t count = std::min(countNv != nullptr ? wordOf(outputs_, countNv) : workgroup.counts[1],
                                  shader.mode(ExecutionModeOutputPrimitivesEXT).value_or(0));
  for (uint32_t i = 0; i < count; ++i) {
    std::array<uint32_t, 3> slots{};
    for (uint32_t v = 0; v < size; ++v) {
      slots[v] = countNv != nullptr ? wordOf(outputs_, indicesNv, i * size + v) : wordOf(outputs_, indices[v], i);
    }
    const bool isCulled = wordOf(outputs_, culls, i) != 0;
    if ((isCulled && draw.observer == nullptr) || std::ranges::max(slots) >= primitives_.vertexCount) continue;
    if (isCulled) primitives_.culled.push_back(primitives_.count());
    primitives_.slots.insert(primitives_.slots.end(), slots.begin(), slots.begin() + size);
    primitives_.ids.push_back(i);
  }
}

void MeshShading::copyOutputs(const Draw& draw, Arena& arena) {
  const VertexLayout& layout = draw.linkage->last;
  const uint32_t vertices = primitives_.vertexCount;
  const uint32_t owners = primitives_.hasOwnValues ? primitives_.count() : 0;
  primitives_.allocateVertices(vertices + owners, arena);
  for (uint32_t c = 0; c < layout.count; ++c) {
    const auto put = [&](uint32_t slot, uint32_t element) {
      primitives_.vertices[layout.placeOf(slot) + size_t{c} * kVertexGroup] =
          std::bit_cast<float>(wordOf(outputs_, sources_[c], element));
    };
    for (uint32_t slot = 0; slot < vertices; ++slot) put(slot, slot);
    for (uint32_t i = 0; i < owners; ++i) {
      const std::span<const uint32_t> slots = primitives_.slotsOf(i);
      const uint32_t provoking = draw.topology.provokesLast ? slots.back() : slots.front();
      put(vertices + i, isPerPrimitive(sources_[c]) ? primitives_.ids[i] : provoking);
    }
  }
}

void MeshShading::run(const Segment& segment, Arena& arena, const PrimitiveSink& sink) {
  const Draw& draw = *segment.draw;
  const StageCall& task = draw.stages->task;
  const StageCall& mesh = draw.stages->mesh;
  const VertexLayout& layout = draw.linkage->last;
  sources_.clear();
  for (const Varying varying : std::span(layout.components, layout.count))
    sources_.push_back(mesh.shader->findOutput(varying));
  primitives_.hasOwnValues = std::ranges::any_of(sources_, isPerPrimitive);

  Dispatch dispatch = mesh.constants;
  const auto drawMesh = [&](const Workgroup* parent, Workgroup workgroup) {
    if (draw.observer != nullptr) draw.observer->beginMeshlet(parent, workgroup);
    runMesh(draw, dispatch, workgroup);
    findPrimitives(draw, workgroup);
    if (primitives_.count() == 0) return;
    copyOutputs(draw, arena);
    draw.count(kMeshPrimitives, primitives_.count());
    sink(primitives_, 0);
  };
  for (uint32_t i = 0; i < segment.primitiveCount; ++i) {
    payload_.assign(std::max(mesh.shader->payloadBytes, task.shader != nullptr ? task.shader->payloadBytes : 0), 0);
    Workgroup workgroup = workgroupAt(segment.firstPrimitive + i, mesh.constants.count, payload_.data());
    workgroup.id[0] += draw.range.first;
    if (task.shader == nullptr) {
      drawMesh(nullptr, workgroup);
      continue;
    }
    const GroupCount grid = runTask(draw, workgroup);
    if (task.shader->checks.isOn && !FaultLog::of(task.constants.bindings).noteEmitted(grid)) continue;
    std::ranges::copy(grid, dispatch.count);
    const uint32_t count = countMeshWorkgroups(grid);
    for (uint32_t child = 0; child < count && !isCancelled(dispatch.bindings); ++child) {
      drawMesh(&workgroup, workgroupAt(child, dispatch.count, payload_.data()));
    }
  }
}

}  // namespace vkreel::soft
