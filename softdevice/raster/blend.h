// "The Framebuffer": blending, logic operations and the write mask, in JIT code.
#pragma once

#include "softdevice/raster/fragment_state.h"

namespace vkreel::soft {

// The shader's outputs at index 0 and, for dual-source blending, at index 1.
using ColorSources = std::array<Texel, 2>;

// Writes one sample of a vector of pixels, whose first word is at `pixels` in the tile.
void writeColor(const FragmentState& state, uint32_t target, jit::Pointer constants, const ColorSources& sources,
                jit::Pointer pixels, jit::Bool covered);

}  // namespace vkreel::soft
