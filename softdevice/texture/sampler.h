// Sampling, in JIT code: the level of detail, the choice of levels, and anisotropy. texel_filter.h reads each level.
#pragma once

#include "softdevice/texture/image_operation.h"

namespace vkreel::soft {

// For operations of the kinds kSample, kGather and kQueryLod.
Texel emitSampling(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands);

}  // namespace vkreel::soft
