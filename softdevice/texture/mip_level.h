// The size and place of one level of a view, in JIT code. Each lane may look at a level of its own.
#pragma once

#include "softdevice/shader/jit/scattered.h"
#include "softdevice/texture/image_operation.h"

namespace vkreel::soft {

struct MipLevel {
  // The view must have this level.
  MipLevel(jit::Pointer image, jit::Int level, const FormatInfo& format) : bytes(format.bytes) {
    for (int axis = 0; axis < 3; ++axis)
      extent[axis] = max(jit::read(image, &ImageDescriptor::extent, axis) >> level, 1);
    data = jit::read(image, &ImageDescriptor::data);
    start = lookUp16(jit::address(image, &ImageDescriptor::levelOffset), level);
  }

  // The coordinates must lie inside the level.
  jit::Int offset(jit::Int x, jit::Int y, jit::Int slice) const {
    return start + (slice * extent[1] + y) * (extent[0] * bytes) + x * bytes;
  }

  int bytes;
  std::array<jit::Int, 3> extent;
  jit::Pointer data;
  jit::Int start;
};

// "Component Swizzle".
Texel swizzle(const ViewState& view, const Texel& texel);

}  // namespace vkreel::soft
