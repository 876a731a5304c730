// One image instruction of a shader, as JIT code specialised on the view and the sampler that it meets.
#pragma once

#include <array>

#include "softdevice/texture/image_descriptor.h"
#include "softdevice/texture/texel_codec.h"

namespace vkreel::soft {

struct ImageOperation {
  enum Kind : uint8_t {
    kSample,
    kGather,
    kQueryLod,
    kFetch,
    kWrite,
    kLocate,  // for atomics: gives the byte offset of a 32-bit texel, or -1
  };
  enum Lod : uint8_t { kImplicit, kExplicit, kGradient };

  Kind kind = kSample;
  Lod lod = kExplicit;
  uint8_t dimensions = 2;  // coordinates before the layer: 3 for a cube
  uint8_t isCube = 0;
  uint8_t isArrayed = 0;
  uint8_t compares = 0;
  uint8_t hasOffset = 0;
  uint8_t gatherComponent = 0;
};

// A flat array, so that it can also be passed through memory. What an operation does not use is zero.
struct ImageOperands {
  enum Index {
    kCoordinate = 0,
    kLayer = 3,
    kLod,  // the bias if the level of detail is implicit
    kReference,
    kSampleIndex,
    kOffset,
    kGradientX = kOffset + 3,
    kGradientY = kGradientX + 3,
    kTexel = kGradientY + 3,
    kCount = kTexel + 4,
  };

  ImageOperands() { values.fill(jit::Int(0)); }
  jit::Float real(int index) const { return jit::Float(values[index]); }
  jit::Int integer(int index) const { return jit::Int(values[index]); }

  std::array<jit::Value, kCount> values;
  jit::Bool mask = true;
  jit::Pointer image;    // an ImageDescriptor
  jit::Pointer sampler;  // a SamplerDescriptor
};

// No operand can make it touch memory outside the view.
Texel emitImageOperation(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands);

}  // namespace vkreel::soft
