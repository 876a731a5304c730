// "Sampler Y'CbCr Conversion" of 8-bit planar formats, in JIT code. Chroma is reconstructed implicitly.
#pragma once

#include "softdevice/texture/image_operation.h"

namespace vkreel::soft {

// The view's descriptor is that of its first plane, and those of the others follow it.
Texel emitYcbcrSampling(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands);

}  // namespace vkreel::soft
