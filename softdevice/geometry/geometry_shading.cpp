#include "softdevice/geometry/geometry_shading.h"

#include "softdevice/geometry/stage_context.h"
#include "softdevice/shader/invocations.h"

namespace vkreel::soft {
namespace {

using namespace jit;

constexpr uint32_t kBatchInvocations = 256;
// An emitted vertex is a record of a tag and then its components. The tag is its stream, and perhaps this bit.
constexpr uint32_t kStartsStrip = kMaxStreams;

// The routine's second argument.
struct Batch {
  const uint32_t* ids = nullptr;
  const uint32_t* inputs = nullptr;
  uint32_t* records = nullptr;  // room for the most that each invocation may emit
  uint32_t* counts = nullptr;   // of the vertices that each did emit, in a whole number of groups
};

uint32_t invocationsOf(const Shader& shader) {
  return std::max(shader.mode(spv::ExecutionModeInvocations).value_or(1), 1U);
}
uint32_t roomOf(const Shader& shader) { return shader.mode(spv::ExecutionModeOutputVertices).value_or(0); }

Topology stripOf(const Draw& draw) {
  constexpr VkPrimitiveTopology kStrips[] = {VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                                             VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP};
  return Topology(kStrips[static_cast<int>(draw.raster.topologyClass) - 1], draw.topology.provokesLast);
}

}  // namespace

void emitGeometryRoutine(const Shader* shader, const VertexLayout& layout, std::span<const ImageState> images) {
  const Pointer batch = argument(1);
  emitInvocations(*shader, [&](Int first, Bool running) {
    const Int index = first + laneIndex();
    const Int primitive = divide(index, invocationsOf(*shader), false);
    StageContext context = primitiveContext(
        *shader, images, running, read(batch, &Batch::inputs), read(batch, &Batch::ids), primitive,
        [&](Varying varying) {
          return varying.builtIn == spv::BuiltInInvocationId ? index - primitive * invocationsOf(*shader) : 0;
        });

    const Variable<Int> count(spread(Int(0)));
    const Variable<Int> openStrips(spread(Int(0)));  // a bit for each stream
    context.emit = [&](const Translator& outputs, Bool mask, uint32_t stream, bool endsPrimitive) {
      if (stream >= kMaxStreams) return;
      if (endsPrimitive) return openStrips.set(openStrips.get() & ~(1U << stream), mask);
      const Bool fits = mask & (count.get() < roomOf(*shader));
      const Int record = (index * roomOf(*shader) + count.get()) * (layout.count + 1) * 4;
      const auto put = [&](uint32_t word, Value value) {
        scatter(read(batch, &Batch::records) + word * 4 + record, value, fits);
      };
      put(0, select<Int>((openStrips.get() & (1U << stream)) != 0, stream, stream | kStartsStrip));
      for (uint32_t c = 0; c < layout.count; ++c) put(c + 1, outputs.output(layout.components[c]));
      count.set(count.get() + 1, fits);
      openStrips.set(openStrips.get() | (1U << stream), mask);
    };
    const Translator translated(*shader, context);
    store(read(batch, &Batch::counts) + first * 4, count.get());
  });
}

void GeometryShading::assemble(const Draw& draw, uint32_t first, std::span<const uint32_t> ids, uint32_t stream,
                               Arena& arena) {
  const Shader& shader = *draw.stages->geometry.shader;
  const VertexLayout& layout = draw.linkage->last;
  const Topology strip = stripOf(draw);
  const size_t recordWords = layout.count + 1;
  const size_t invocations = invocationsOf(shader);
  const size_t room = roomOf(shader) * recordWords;
  primitives_.reset(layout, strip.size);
  primitives_.isStrip = true;
  emitted_.clear();
  uint32_t stripStart = 0;
  for (size_t invocation = 0; invocation < ids.size() * invocations; ++invocation) {
    for (uint32_t i = 0; i < counts_[invocation]; ++i) {
      const uint32_t* record = &records_[invocation * room + i * recordWords];
      if (record[0] % kMaxStreams != stream) continue;
      if ((record[0] & kStartsStrip) != 0) stripStart = emitted_.size();
      emitted_.push_back(record + 1);
      const uint32_t count = strip.primitiveCount(emitted_.size() - stripStart);
      if (count == 0) continue;
      const Topology::Positions positions = strip.positions(count - 1, count);
      for (uint32_t v = 0; v < strip.size; ++v) primitives_.slots.push_back(stripStart + positions[v]);
      primitives_.ids.push_back(ids[invocation / invocations]);
      if (draw.observer != nullptr) primitives_.origins.push_back(first + invocation / invocations);
    }
  }
  primitives_.vertexCount = emitted_.size();
  primitives_.vertices = arena.allocate<float>(layout.floatsFor(emitted_.size()));
  for (uint32_t slot = 0; slot < emitted_.size(); ++slot) {
    float* vertex = primitives_.vertices + layout.placeOf(slot);
    for (uint32_t c = 0; c < layout.count; ++c) vertex[c * kVertexGroup] = std::bit_cast<float>(emitted_[slot][c]);
  }
}

void GeometryShading::run(const Draw& draw, const PrimitiveList& inputs, Arena& arena, const PrimitiveSink& sink) {
  const auto& [shader, routine, constants] = draw.stages->geometry;
  const uint32_t streams = shader->module.declares(spv::CapabilityGeometryStreams) ? kMaxStreams : 1;
  const uint32_t perBatch = kBatchInvocations / invocationsOf(*shader);
  const size_t inputWords = shader->inputBlock.words;
  counts_.resize(kBatchInvocations);
  for (uint32_t first = 0; first < inputs.count() && !isCancelled(constants.bindings); first += perBatch) {
    const std::span ids = std::span(inputs.ids).subspan(first, std::min(perBatch, inputs.count() - first));
    const uint32_t invocations = ids.size() * invocationsOf(*shader);
    inputs_.assign(ids.size() * inputWords, 0);
    for (uint32_t i = 0; i < ids.size(); ++i) inputs.copyInputs(first + i, *shader, inputs_.data() + i * inputWords);
    records_.resize(std::max(records_.size(), size_t{invocations} * roomOf(*shader) * (draw.linkage->last.count + 1)));
    const Batch batch = {ids.data(), inputs_.data(), records_.data(), counts_.data()};
    runInvocations(*routine, *shader, &constants, &batch, invocations);
    draw.count(kGeometryInvocations, invocations);
    for (uint32_t stream = 0; stream < streams; ++stream) {
      assemble(draw, first, ids, stream, arena);
      draw.count(kGeometryPrimitives, primitives_.count());
      sink(primitives_, stream);
    }
  }
}

}  // namespace vkreel::soft
