// What passes from each geometry stage to the next.
#pragma once

#include <functional>
#include <span>

#include "softdevice/common/arena.h"
#include "softdevice/common/prefetch.h"
#include "softdevice/geometry/vertex_layout.h"

namespace vkreel::soft {

struct PrimitiveList {
  // The memory was probably last read by the threads that drew the tiles.
  void allocateVertices(uint32_t count, Arena& arena) {
    vertices = arena.allocate<float>(layout->floatsFor(count));
    prefetchToWrite(vertices, layout->floatsFor(count) * sizeof(float));
  }

  void reset(const VertexLayout& ofVertices, uint32_t verticesInEach) {
    layout = &ofVertices;
    size = verticesInEach;
    slots.clear();
    ids.clear();
    origins.clear();
    culled.clear();
  }
  uint32_t count() const { return ids.size(); }
  Vertex vertex(uint32_t slot) const { return {vertices + layout->placeOf(slot)}; }
  std::span<const uint32_t> slotsOf(uint32_t primitive) const {
    return std::span(slots).subspan(size_t{primitive} * size, size);
  }
  // The vertex that holds the values of a whole primitive.
  Vertex ownValuesOf(uint32_t primitive, bool provokesLast) const {
    return vertex(hasOwnValues ? vertexCount + primitive
                               : slots[size_t{primitive} * size + (provokesLast ? size - 1 : 0)]);
  }

  // Fills the input block of a shader that the layout was made for with the vertices of one primitive.
  void copyInputs(uint32_t primitive, const Shader& reader, uint32_t* block) const {
    uint32_t component = 0;
    for (const InterfaceSlot& slot : reader.inputs) {
      for (uint32_t i = 0; i < std::min(size, slot.elements); ++i) {
        block[slot.word + i * slot.stride] = vertex(slotsOf(primitive)[i]).bits(component);
      }
      component += slot.elements > 0 ? 1 : 0;
    }
  }

  const VertexLayout* layout = nullptr;
  float* vertices = nullptr;
  uint32_t vertexCount = 0;
  uint32_t size = 0;            // vertices in a primitive
  std::vector<uint32_t> slots;  // of the vertices of one primitive after another
  std::vector<uint32_t> ids;    // each primitive's PrimitiveId
  bool isStrip = false;         // a line that starts at the slot where the one before ended continues it
  // Each primitive has a vertex of its own after the others, which stands in for its provoking vertex.
  bool hasOwnValues = false;

  // Only in an observed draw.
  std::vector<uint32_t> origins;  // each primitive's place in the list that it was made from
  std::vector<uint32_t> culled;   // by a mesh shader; other draws leave these out
};

using PrimitiveSink = std::function<void(const PrimitiveList&, uint32_t stream)>;

}  // namespace vkreel::soft
