#include "softdevice/geometry/stage_context.h"

#include "softdevice/shader/workgroup.h"

namespace vkreel::soft {

using namespace jit;

StageContext primitiveContext(const Shader& shader, std::span<const ImageState> images, Bool running, Pointer blocks,
                              Pointer ids, Int primitive, const std::function<Value(Varying)>& own) {
  StageContext context = {.imageStates = images, .running = running, .live = running};
  atEntry([&] { context.bindings = address(argument(0), &Dispatch::bindings); });
  context.inputBlock = blocks + primitive * (shader.inputBlock.words * 4);
  context.input = [=](const InterfaceSlot& slot) -> Value {
    if (slot.varying.builtIn == spv::BuiltInPrimitiveId) return gather(kInt, ids + primitive * 4, running);
    return slot.varying.builtIn == spv::BuiltInViewIndex ? read(argument(0), &Dispatch::viewIndex) : own(slot.varying);
  };
  return context;
}

void storeVertices(const std::function<Value(Varying)>& valueOf, const VertexLayout& layout, Pointer vertices,
                   Int first) {
  const Int inGroup = first & (kVertexGroup - 1);
  const Pointer output = vertices + (resize(first - inGroup, 64) * layout.count + inGroup) * 4;
  for (uint32_t c = 0; c < layout.count; ++c)
    store(output + c * kVertexGroup * 4, spread(valueOf(layout.components[c])));
}

void storeVertices(const Translator& shader, const VertexLayout& layout, Pointer vertices, Int first) {
  storeVertices([&](Varying varying) { return shader.output(varying); }, layout, vertices, first);
}

}  // namespace vkreel::soft
