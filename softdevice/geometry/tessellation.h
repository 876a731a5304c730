// The two tessellation shaders, and the tessellator between them.
#pragma once

#include "softdevice/common/arena.h"
#include "softdevice/geometry/draw.h"
#include "softdevice/geometry/primitive_list.h"

namespace vkreel::soft {

// Several patches share a vector in both routines.
void emitControlRoutine(const Shader* shader, const uint32_t& outputPatchSize, std::span<const ImageState> images);
void emitEvaluationRoutine(const Shader* shader, const VertexLayout& layout, std::span<const ImageState> images);

// Holds the scratch memory of one thread.
class Tessellation {
 public:
  const PrimitiveList& run(const Draw& draw, const PrimitiveList& patches, Arena& arena);

 private:
  void runControl(const Draw& draw, const PrimitiveList& patches);
  void passOnOutputs(const Draw& draw, uint32_t patches);
  void cutPatches(const Draw& draw, const PrimitiveList& patches);

  std::vector<uint32_t> inputs_;   // a block for each patch, of one shader and then the other
  std::vector<uint32_t> outputs_;  // of the control shader
  Domain domain_;
  std::vector<uint32_t> patchOfVertex_;
  std::array<std::vector<float>, 3> coordinates_;
  PrimitiveList primitives_;
};

}  // namespace vkreel::soft
