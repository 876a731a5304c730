#include "softdevice/geometry/vertex_layout.h"

namespace vkreel::soft {

std::vector<InterfaceSlot> interpolatedInputs(const Shader* fragment) {
  std::vector<InterfaceSlot> slots;
  if (fragment == nullptr) return slots;
  for (const InterfaceSlot& slot : fragment->inputs) {
    const uint16_t builtIn = slot.varying.builtIn;
    if (builtIn == Varying::kUser || builtIn == spv::BuiltInClipDistance || builtIn == spv::BuiltInCullDistance) {
      slots.push_back(slot);
    }
  }
  return slots;
}

VertexLayout::VertexLayout(const Shader& lastGeometryStage, const Shader* fragment) {
  const auto add = [&](Varying varying) {
    if (count == kMaxComponents) invalidShader("the inputs of a fragment shader overlap");
    components[count++] = varying;
  };
  const auto addBuiltIn = [&](spv::BuiltIn builtIn, uint32_t elements) {
    for (uint32_t i = 0; i < elements; ++i) add(Varying::of(builtIn, i));
  };
  addBuiltIn(spv::BuiltInPosition, 4);
  addBuiltIn(spv::BuiltInPointSize, 1);
  for (const InterfaceSlot& slot : interpolatedInputs(fragment)) add(slot.varying);
  firstDistance = count;
  clipDistances = lastGeometryStage.outputCount(spv::BuiltInClipDistance);
  addBuiltIn(spv::BuiltInClipDistance, clipDistances);
  addBuiltIn(spv::BuiltInCullDistance, lastGeometryStage.outputCount(spv::BuiltInCullDistance));
}

}  // namespace vkreel::soft
