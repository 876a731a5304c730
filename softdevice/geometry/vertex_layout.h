// Shaded vertices in memory. They come in groups, with each component of a group side by side, so that a routine of
// any lane count stores whole vectors and a vertex is still just a pointer.
#pragma once

#include <vector>

#include "softdevice/common/limits.h"
#include "softdevice/shader/shader.h"

namespace vkreel::soft {

inline constexpr uint32_t kVertexGroup = 16;

struct Vertex {
  const float* first = nullptr;
  float operator[](uint32_t component) const { return first[component * kVertexGroup]; }
};

// The position, the point size, what the fragment shader reads, the clip distances, and the cull distances.
// Any other output is never computed.
struct VertexLayout {
  static constexpr uint32_t kPointSize = 4;
  static constexpr uint32_t kFirstVarying = 5;
  static constexpr uint32_t kMaxComponents = kFirstVarying + kMaxLocations * 4 + 2 * kMaxClipAndCullDistances;

  VertexLayout() = default;
  VertexLayout(const Shader& lastGeometryStage, const Shader* fragment);

  Vertex vertex(const float* groups, uint32_t index) const {
    return {groups + size_t{index / kVertexGroup} * kVertexGroup * count + index % kVertexGroup};
  }

  uint32_t count = 0;
  uint32_t firstDistance = 0;
  uint32_t clipDistances = 0;
  Varying components[kMaxComponents];
};

// The inputs of a fragment shader that come from vertices, in the order that they have from kFirstVarying on.
std::vector<InterfaceSlot> interpolatedInputs(const Shader* fragment);

}  // namespace vkreel::soft
