// Shaded vertices in memory. They come in groups, with each component of a group side by side, so that a routine of
// any lane count stores whole vectors and a vertex is still just a pointer.
#pragma once

#include <bit>
#include <vector>

#include "softdevice/common/limits.h"
#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"
#include "softdevice/shader/shader.h"

namespace vkreel::soft {

inline constexpr uint32_t kVertexGroup = 16;

struct Vertex {
  const float* first = nullptr;
  float operator[](uint32_t component) const { return first[component * kVertexGroup]; }
  uint32_t bits(uint32_t component) const { return std::bit_cast<uint32_t>((*this)[component]); }
};

// What a stage stores of each vertex. An output that nothing reads is never computed.
struct VertexLayout {
  static constexpr uint32_t kPointSize = 4;
  static constexpr uint32_t kFirstVarying = 5;
  static constexpr uint32_t kMaxComponents = kFirstVarying + 3 + kMaxLocations * 4 + 3 * kMaxClipAndCullDistances;

  // For another shader: its inputs for each vertex, in their order.
  static VertexLayout forShader(const Shader& reader);
  // For the rasteriser: the position, the point size, what the fragment shader reads, what else decides the
  // primitive's fate or is captured, the clip distances, and the cull distances.
  static VertexLayout forRasterization(const Shader& lastStage, const Shader* fragment, bool keepsAll);
  // For an observer: VertexIndex, InstanceIndex, and the attributes that a vertex shader reads.
  static VertexLayout forAttributes(const Shader& vertexShader);

  // Adds the rest of what a shader writes for each vertex or primitive.
  void keepOutputs(const Shader& writer);

  size_t floatsFor(uint32_t vertices) const { return size_t{roundUp(vertices, kVertexGroup)} * count; }
  size_t placeOf(uint32_t index) const {
    return size_t{index / kVertexGroup} * kVertexGroup * count + index % kVertexGroup;
  }
  // `count` if it has none such.
  uint32_t find(Varying varying) const;

  uint32_t count = 0;
  uint32_t firstDistance = 0;
  uint32_t clipDistances = 0;
  // The components of these built-ins, or 0 if the stage does not write them.
  uint32_t layer = 0;
  uint32_t viewport = 0;
  uint32_t primitiveId = 0;
  Varying components[kMaxComponents];

 private:
  uint32_t add(Varying varying);
  uint32_t include(Varying varying) { return find(varying) < count ? find(varying) : add(varying); }
};

// The inputs of a fragment shader that come from vertices, in the order that they have from kFirstVarying on.
std::vector<InterfaceSlot> interpolatedInputs(const Shader* fragment);

}  // namespace vkreel::soft
