#include "softdevice/geometry/tessellation.h"

#include "softdevice/common/rounding.h"
#include "softdevice/geometry/draw_observer.h"
#include "softdevice/geometry/stage_context.h"
#include "softdevice/shader/invocations.h"

namespace vkreel::soft {
namespace {

using namespace jit;

// The second argument of both routines.
struct Patches {
  const uint32_t* ids = nullptr;
  uint32_t size = 0;
  const uint32_t* inputs = nullptr;
  uint32_t* outputs = nullptr;
  // For the evaluation shader. Each array has room for a whole number of groups.
  const uint32_t* patchOfVertex = nullptr;
  const float* coordinates[3] = {};
  float* vertices = nullptr;
};

// `own` gives the one built-in that only this shader has.
StageContext contextFor(const Shader& shader, std::span<const ImageState> images, Bool running, Int patch,
                        const std::function<Value(Varying)>& own) {
  const Pointer patches = argument(1);
  StageContext context = primitiveContext(
      shader, images, running, read(patches, &Patches::inputs), read(patches, &Patches::ids), patch,
      [=](Varying varying) -> Value {
        return varying.builtIn == spv::BuiltInPatchVertices ? read(patches, &Patches::size) : own(varying);
      });
  context.outputBlock = read(patches, &Patches::outputs) + patch * (shader.outputBlock.words * 4);
  return context;
}

// A patch gets a power of two of lanes. It then lies within one vector or has its vectors to itself, so that patches
// need not agree on their barriers.
uint32_t lanesFor(uint32_t patchSize) { return std::bit_ceil(patchSize); }

}  // namespace

void emitControlRoutine(const Shader* shader, const uint32_t& outputPatchSize, std::span<const ImageState> images) {
  emitInvocations(*shader, [&](Int first, Bool running) {
    const Int index = first + laneIndex();
    const Int invocation = index & (lanesFor(outputPatchSize) - 1);
    const auto own = [&](Varying varying) { return varying.builtIn == spv::BuiltInInvocationId ? invocation : 0; };
    const Translator translated(*shader, contextFor(*shader, images, running & (invocation < outputPatchSize),
                                                    divide(index, lanesFor(outputPatchSize), false), own));
  });
}

void emitEvaluationRoutine(const Shader* shader, const VertexLayout& layout, std::span<const ImageState> images) {
  emitInvocations(*shader, [&](Int first, Bool running) {
    const auto ofVertices = [&](Pointer array) { return Int(loadConstant(varying(kInt), array + first * 4)); };
    const auto own = [&](Varying varying) {
      if (varying.builtIn != spv::BuiltInTessCoord) return Int(0);
      return ofVertices(read(argument(1), &Patches::coordinates, varying.index % 3));
    };
    const Translator translated(
        *shader, contextFor(*shader, images, running, ofVertices(read(argument(1), &Patches::patchOfVertex)), own));
    storeVertices(translated, layout, read(argument(1), &Patches::vertices), first);
  });
}

void Tessellation::runControl(const Draw& draw, const PrimitiveList& patches) {
  const auto& [shader, routine, constants] = draw.stages->control;
  const size_t inputWords = shader->inputBlock.words;
  inputs_.assign(patches.count() * inputWords, 0);
  outputs_.assign(size_t{patches.count()} * shader->outputBlock.words, 0);
  for (uint32_t patch = 0; patch < patches.count(); ++patch)
    patches.copyInputs(patch, *shader, inputs_.data() + patch * inputWords);
  const Patches work = {patches.ids.data(), patches.size, inputs_.data(), outputs_.data()};
  runInvocations(*routine, *shader, &constants, &work, patches.count() * lanesFor(draw.linkage->outputPatchSize));
  draw.count(kControlPatches, patches.count());
}

void Tessellation::passOnOutputs(const Draw& draw, uint32_t patches) {
  const Shader& control = *draw.stages->control.shader;
  const Shader& evaluation = *draw.stages->evaluation.shader;
  inputs_.assign(size_t{patches} * evaluation.inputBlock.words, 0);
  for (const InterfaceSlot& to : evaluation.inputs) {
    const auto from = std::ranges::find_if(control.outputs, [&](const InterfaceSlot& slot) {
      return slot.varying == to.varying && (slot.elements > 0) == (to.elements > 0);
    });
    if (!to.isInBlock || from == control.outputs.end()) continue;
    const uint32_t count = std::max(std::min(to.elements, from->elements), 1U);
    for (size_t patch = 0; patch < patches; ++patch) {
      const uint32_t* source = &outputs_[patch * control.outputBlock.words + from->word];
      uint32_t* destination = &inputs_[patch * evaluation.inputBlock.words + to.word];
      for (uint32_t i = 0; i < count; ++i) destination[i * to.stride] = source[i * from->stride];
    }
  }
}

void Tessellation::cutPatches(const Draw& draw, const PrimitiveList& patches) {
  const Shader& control = *draw.stages->control.shader;
  TessellationMode mode = draw.linkage->tessellation;
  mode.isClockwise ^= draw.stages->hasLowerLeftDomain;
  primitives_.reset(draw.linkage->ofEvaluation, mode.corners());
  patchOfVertex_.clear();
  for (std::vector<float>& axis : coordinates_) axis.clear();

  std::optional<TessellationLevels> previous;
  for (uint32_t patch = 0; patch < patches.count(); ++patch) {
    TessellationLevels levels;
    for (const InterfaceSlot& slot : control.outputs) {
      const auto level = std::bit_cast<float>(outputs_[size_t{patch} * control.outputBlock.words + slot.word]);
      if (slot.varying.builtIn == spv::BuiltInTessLevelOuter) levels.outer[slot.varying.index % 4] = level;
      if (slot.varying.builtIn == spv::BuiltInTessLevelInner) levels.inner[slot.varying.index % 2] = level;
    }
    if (std::exchange(previous, levels) != levels) tessellate(mode, levels, domain_);

    for (const uint32_t index : domain_.indices) primitives_.slots.push_back(patchOfVertex_.size() + index);
    primitives_.ids.resize(primitives_.slots.size() / mode.corners(), patches.ids[patch]);
    if (draw.observer != nullptr) {
      draw.observer->leveled(levels);
      primitives_.origins.resize(primitives_.count(), patch);
    }
    patchOfVertex_.resize(patchOfVertex_.size() + domain_.coordinates.size(), patch);
    for (const std::array<float, 3>& point : domain_.coordinates) {
      for (int axis = 0; axis < 3; ++axis) coordinates_[axis].push_back(point[axis]);
    }
  }
}

const PrimitiveList& Tessellation::run(const Draw& draw, const PrimitiveList& patches, Arena& arena) {
  runControl(draw, patches);
  passOnOutputs(draw, patches.count());
  cutPatches(draw, patches);

  const uint32_t count = primitives_.vertexCount = patchOfVertex_.size();
  patchOfVertex_.resize(roundUp(count, kVertexGroup));
  for (std::vector<float>& axis : coordinates_) axis.resize(patchOfVertex_.size());
  primitives_.allocateVertices(count, arena);
  const Patches work = {.ids = patches.ids.data(),
                        .size = draw.linkage->outputPatchSize,
                        .inputs = inputs_.data(),
                        .patchOfVertex = patchOfVertex_.data(),
                        .coordinates = {coordinates_[0].data(), coordinates_[1].data(), coordinates_[2].data()},
                        .vertices = primitives_.vertices};
  const auto& [shader, routine, constants] = draw.stages->evaluation;
  runInvocations(*routine, *shader, &constants, &work, count);
  draw.count(kEvaluationInvocations, count);
  if (draw.observer != nullptr) draw.observer->tessellated(primitives_);
  return primitives_;
}

}  // namespace vkreel::soft
