// The routine that draws a list of primitives into a tile: rasterisation, interpolation, the fragment shader, the tests
// and blending, fused and specialised on the state.
#pragma once

#include "softdevice/raster/fragment_state.h"
#include "softdevice/shader/shader.h"

namespace vkreel::soft {

// It takes a FragmentConstants, a Tile, and the start and end of an array of pointers to Primitive.
void emitFragmentRoutine(const Shader* shader, const FragmentState& state, std::span<const ImageState> images);

}  // namespace vkreel::soft
