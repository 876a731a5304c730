// What the routines of the stages that read or write vertices have in common, in JIT code.
#pragma once

#include "softdevice/geometry/vertex_layout.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {

// For a routine whose first argument is a Dispatch, and whose lanes each read one primitive: `blocks` and `ids` have an
// input block and a PrimitiveId for each. `own` gives the built-ins that depend on the stage.
StageContext primitiveContext(const Shader& shader, std::span<const ImageState> images, jit::Bool running,
                              jit::Pointer blocks, jit::Pointer ids, jit::Int primitive,
                              const std::function<jit::Value(Varying)>& own);

// Stores the outputs of a vector of invocations as the vertices from `first` on.
void storeVertices(const Translator& shader, const VertexLayout& layout, jit::Pointer vertices, jit::Int first);
void storeVertices(const std::function<jit::Value(Varying)>& valueOf, const VertexLayout& layout, jit::Pointer vertices,
                   jit::Int first);

}  // namespace vkreel::soft
