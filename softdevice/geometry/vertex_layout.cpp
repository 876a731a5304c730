#include "softdevice/geometry/vertex_layout.h"

#include <algorithm>

namespace vkreel::soft {

using namespace spv;

std::vector<InterfaceSlot> interpolatedInputs(const Shader* fragment) {
  std::vector<InterfaceSlot> slots;
  if (fragment == nullptr) return slots;
  for (InterfaceSlot slot : fragment->inputs) {
    const uint16_t builtIn = slot.varying.builtIn;
    const bool isIndex = builtIn == BuiltInLayer || builtIn == BuiltInViewportIndex;
    slot.isFlat |= isIndex || slot.isPerPrimitive;
    if (isIndex || builtIn == Varying::kUser || builtIn == BuiltInClipDistance || builtIn == BuiltInCullDistance) {
      slots.push_back(slot);
    }
  }
  return slots;
}

uint32_t VertexLayout::find(Varying varying) const {
  return std::find(components, components + count, varying) - components;
}

uint32_t VertexLayout::add(Varying varying) {
  if (count == kMaxComponents) invalidShader("the inputs of a shader overlap");
  components[count] = varying;
  return count++;
}

VertexLayout VertexLayout::forShader(const Shader& reader) {
  VertexLayout layout;
  for (const InterfaceSlot& slot : reader.inputs) {
    if (slot.elements > 0) layout.add(slot.varying);
  }
  return layout;
}

VertexLayout VertexLayout::forAttributes(const Shader& vertexShader) {
  VertexLayout layout;
  layout.add(Varying::of(BuiltInVertexIndex));
  layout.add(Varying::of(BuiltInInstanceIndex));
  for (const InterfaceSlot& slot : vertexShader.inputs) {
    if (slot.varying.builtIn == Varying::kUser) layout.include(slot.varying);
  }
  return layout;
}

void VertexLayout::keepOutputs(const Shader& writer) {
  for (const InterfaceSlot& slot : writer.outputs) include(slot.varying);
}

VertexLayout VertexLayout::forRasterization(const Shader& lastStage, const Shader* fragment, bool keepsAll) {
  VertexLayout layout;
  const auto addBuiltIn = [&](BuiltIn builtIn, uint32_t elements) {
    for (uint32_t i = 0; i < elements; ++i) layout.add(Varying::of(builtIn, i));
  };
  const auto includeIfWritten = [&](BuiltIn builtIn) {
    return lastStage.outputCount(builtIn) > 0 ? layout.include(Varying::of(builtIn)) : 0;
  };
  addBuiltIn(BuiltInPosition, 4);
  addBuiltIn(BuiltInPointSize, 1);
  for (const InterfaceSlot& slot : interpolatedInputs(fragment)) layout.add(slot.varying);
  layout.layer = includeIfWritten(BuiltInLayer);
  layout.viewport = includeIfWritten(BuiltInViewportIndex);
  layout.primitiveId = includeIfWritten(BuiltInPrimitiveId);
  for (const InterfaceSlot& slot : lastStage.outputs) {
    if (slot.feedback.offset && lastStage.mode(ExecutionModeXfb)) layout.include(slot.varying);
    if (keepsAll && slot.varying.builtIn == Varying::kUser) layout.include(slot.varying);
  }
  layout.firstDistance = layout.count;
  layout.clipDistances = lastStage.outputCount(BuiltInClipDistance);
  addBuiltIn(BuiltInClipDistance, layout.clipDistances);
  addBuiltIn(BuiltInCullDistance, lastStage.outputCount(BuiltInCullDistance));
  return layout;
}

}  // namespace vkreel::soft
