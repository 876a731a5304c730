// Reads one level of a view at a point, in JIT code: wrapping, borders, depth comparison and filtering.
#pragma once

#include <vector>

#include "softdevice/texture/cube_map.h"
#include "softdevice/texture/mip_level.h"

namespace vkreel::soft {

struct SamplePoint {
  Vector3 coordinates;
  jit::Int layer = 0;  // of a cube array: the layer of its first face
  jit::Int face = 0;
  jit::Bool isMagnified = true;
};

// Filters between two texels or levels, by the sampler's reduction mode. `weight` is that of the second.
jit::Float combine(const SamplerState& sampler, jit::Float first, jit::Float second, jit::Float weight);

class TexelFilter {
 public:
  TexelFilter(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands, jit::Int level);

  // Every point selects texels inside the level, so these read in all lanes.
  Texel sample(const SamplePoint& point) const;  // not yet swizzled
  Texel gather(const SamplePoint& point) const;

 private:
  // The one or two texels that a coordinate selects along an axis.
  struct Axis {
    std::array<jit::Int, 2> index = {0, 0};  // inside the level, except on a cube
    std::array<jit::Bool, 2> isBorder = {false, false};
    jit::Float weight = 0.0F;  // of the second texel
  };
  using Footprint = std::array<Axis, 3>;

  Footprint findFootprint(const SamplePoint& point, jit::Bool isLinear) const;
  Axis findAxis(int axis, jit::Float coordinate, jit::Bool isLinear) const;
  // In a corner's number, bit n picks the second texel along axis n.
  jit::Int cornerOffset(const SamplePoint& point, const Footprint& footprint, int corner) const;
  std::vector<TexelWords> loadCorners(const SamplePoint& point, const Footprint& footprint, int count) const;
  jit::Value border(int component) const;
  Texel decodeCorner(const Footprint& footprint, int corner, const TexelWords& words) const;
  bool canFilterPacked() const;
  Texel filterPacked(const Footprint& footprint, const std::vector<TexelWords>& corners) const;

  const ImageOperation& operation_;
  const ImageState& state_;
  const ImageOperands& operands_;
  const FormatInfo& format_;
  int axes_;
  MipLevel level_;
};

}  // namespace vkreel::soft
