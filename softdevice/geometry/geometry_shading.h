// "Geometry Shading". Each lane is one invocation for one primitive, and emits into room of its own.
#pragma once

#include "softdevice/common/arena.h"
#include "softdevice/geometry/draw.h"
#include "softdevice/geometry/primitive_list.h"

namespace vkreel::soft {

void emitGeometryRoutine(const Shader* shader, const VertexLayout& layout, std::span<const ImageState> images);

// Holds the scratch memory of one thread.
class GeometryShading {
 public:
  void run(const Draw& draw, const PrimitiveList& inputs, Arena& arena, const PrimitiveSink& sink);

 private:
  // The strips that the last batch emitted to one stream, as separate primitives.
  void assemble(const Draw& draw, uint32_t first, std::span<const uint32_t> ids, uint32_t stream, Arena& arena);

  std::vector<uint32_t> inputs_;
  std::vector<uint32_t> records_;
  std::vector<uint32_t> counts_;
  std::vector<const uint32_t*> emitted_;
  PrimitiveList primitives_;
};

}  // namespace vkreel::soft
