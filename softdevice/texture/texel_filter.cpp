#include "softdevice/texture/texel_filter.h"

#include <algorithm>

#include "softdevice/shader/jit/math.h"
#include "softdevice/shader/jit/scattered.h"

namespace vkreel::soft {
namespace {

using namespace jit;

// Further outside a level than any texel offset reaches.
constexpr float kFarOutside = 128;

Int modulo(Int index, Int size) { return index - size * toInt(floor((toFloat(index) + 0.5F) / toFloat(size))); }
Int mirror(Int index) { return index ^ (index >> 31); }

// "Wrapping Operation". The result may still be outside the level, and is then clamped or replaced by the border.
Int wrap(int mode, Int index, Int size) {
  if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT) return modulo(index, size);
  if (mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT) return size - 1 - mirror(modulo(index, size * 2) - size);
  return mode == VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE ? mirror(index) : index;
}

// Each 32-bit lane as two 16-bit ones.
Int halves(Int words) { return Int(reinterpret(spread(words), {Type::kInt, 16, 2 * lanes()})); }

}  // namespace

Float combine(const SamplerState& sampler, Float first, Float second, Float weight) {
  if (sampler.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE) return lerp(first, second, weight);
  return select(weight == 0.0F, first,
                sampler.reduction == VK_SAMPLER_REDUCTION_MODE_MIN ? min(first, second) : max(first, second));
}

TexelFilter::TexelFilter(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands,
                         Int level)
    : operation_(operation),
      state_(state),
      operands_(operands),
      format_(formatInfo(state.view.format)),
      axes_(operation.isCube ? 2 : operation.dimensions),
      level_(operands.image, level, format_) {}

TexelFilter::Axis TexelFilter::findAxis(int axis, Float coordinate, Bool isLinear) const {
  const int mode = state_.sampler.addressMode[axis];
  const bool isPeriodic = mode <= VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT && !operation_.isCube;
  const Int size = level_.extent[axis];
  const Float extent = toFloat(size);
  Float u;
  if (isPeriodic) {
    u = (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT ? fract(coordinate) : fract(coordinate * 0.5F) * 2.0F) * extent;
  } else {
    u = clamp(state_.sampler.isUnnormalized ? coordinate : coordinate * extent, -kFarOutside - extent,
              extent + kFarOutside);
  }
  u = select(isLinear, u - 0.5F, u);
  const Float whole = floor(u);
  const Int first = toInt(whole) + operands_.integer(ImageOperands::kOffset + axis);

  Axis result;
  result.weight = select<Float>(isLinear, u - whole, 0.0F);
  if (operation_.isCube) {
    result.index[0] = clamp(first, select<Int>(isLinear, -1, 0), size - 1);
    result.index[1] = result.index[0] + 1;
  } else if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT && !operation_.hasOffset) {
    // Only -1 is out of range here, and as an unsigned number it clamps to the last texel, as it should.
    result.index[0] = minUnsigned(first, size - 1);
    result.index[1] = select<Int>(result.index[0] == size - 1, 0, result.index[0] + 1);
  } else {
    for (int side = 0; side < 2; ++side) {
      const Int index = wrap(mode, first + side, size);
      if (mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) result.isBorder[side] = !below(index, size);
      result.index[side] = clamp(index, 0, size - 1);
    }
  }
  return result;
}

TexelFilter::Footprint TexelFilter::findFootprint(const SamplePoint& point, Bool isLinear) const {
  Footprint footprint;
  for (int axis = 0; axis < axes_; ++axis) footprint[axis] = findAxis(axis, point.coordinates[axis], isLinear);
  return footprint;
}

Int TexelFilter::cornerOffset(const SamplePoint& point, const Footprint& footprint, int corner) const {
  const Int x = footprint[0].index[corner & 1];
  const Int y = footprint[1].index[corner >> 1 & 1];
  if (!operation_.isCube) return level_.offset(x, y, axes_ == 3 ? footprint[2].index[corner >> 2] : point.layer);
  // The limits matter only if the view is not really a cube.
  const CubeTexel texel = crossCubeEdge({x, y, point.face}, level_.extent[0]);
  const Int lastLayer = read(operands_.image, &ImageDescriptor::layers) - 1;
  return level_.offset(texel.x, min(texel.y, level_.extent[1] - 1), min(point.layer + texel.face, lastLayer));
}

// Gathers are the main cost of sampling. Where two small texels lie side by side, one element fetches both.
std::vector<TexelWords> TexelFilter::loadCorners(const SamplePoint& point, const Footprint& footprint,
                                                 int count) const {
  const auto loadCorner = [&](int corner) {
    return loadTexel(format_, level_.data, cornerOffset(point, footprint, corner), true);
  };
  std::vector<TexelWords> corners(count);
  if (count == 1 || format_.bytes > 4 || operation_.isCube) {
    for (int corner = 0; corner < count; ++corner) corners[corner] = loadCorner(corner);
    return corners;
  }
  const Bool isApart = footprint[0].index[1] != footprint[0].index[0] + 1;
  const int mode = state_.sampler.addressMode[0];
  const bool clamps = mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE || mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
  std::vector<Variable<Int>> seconds;
  for (int corner = 0; corner < count; corner += 2) {
    const TexelWords pair = format_.bytes == 4 ? gatherRun(level_.data, cornerOffset(point, footprint, corner), 2, true)
                                               : loadCorner(corner);
    const Int next = format_.bytes == 4 ? pair[1] : shiftRightLogical(pair[0], format_.bytes * 8);
    corners[corner][0] = pair[0];
    seconds.emplace_back(clamps ? select(isApart, pair[0], next) : next);
  }
  when(clamps ? Bool(false) : any(isApart), [&] {
    for (int corner = 1; corner < count; corner += 2) {
      const Variable<Int>& second = seconds[corner / 2];
      second.set(gatherFew(level_.data, cornerOffset(point, footprint, corner), isApart, second.get()));
    }
  });
  for (int corner = 1; corner < count; corner += 2) corners[corner][0] = seconds[corner / 2].get();
  return corners;
}

Value TexelFilter::border(int component) const {
  if (state_.sampler.borderColor != SamplerState::kCustomBorder) {
    const int firstWithOne = component == 3 ? VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK : VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
    return state_.sampler.borderColor >= firstWithOne ? oneIn(format_) : Int(0);
  }
  const Int given = read(operands_.sampler, &SamplerDescriptor::border, component);
  if (!format_.isNormalized()) return given;
  return clamp(Float(given), format_.numeric == Numeric::kSnorm ? -1.0F : 0.0F, 1.0F);
}

// "Texel Replacement" and "Depth Compare Operation".
Texel TexelFilter::decodeCorner(const Footprint& footprint, int corner, const TexelWords& words) const {
  Texel texel = decodeTexel(format_, words);
  Bool isBorder = false;
  for (int axis = 0; axis < axes_; ++axis) isBorder = isBorder | footprint[axis].isBorder[corner >> axis & 1];
  for (int c = 0; c < 4; ++c) {
    if (format_.channels[c].bits != 0) texel[c] = select(isBorder, border(c), texel[c]);
  }
  if (operation_.compares) {
    const Float reference = operands_.real(ImageOperands::kReference);
    const Bool passes = compare(static_cast<VkCompareOp>(state_.sampler.compareOp),
                                format_.isNormalized() ? saturate(reference) : reference, Float(texel[0]));
    texel[0] = select<Float>(passes, 1.0F, 0.0F);
  }
  return texel;
}

bool TexelFilter::canFilterPacked() const {
  const auto isByte = [](Channel channel) { return channel.bits == 0 || channel.bits == 8; };
  const uint8_t* modes = state_.sampler.addressMode;
  return axes_ == 2 && format_.numeric == Numeric::kUnorm && std::ranges::all_of(format_.channels, isByte) &&
         !operation_.compares && state_.sampler.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE &&
         std::count(modes, modes + 2, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) == 0;
}

// Bilinear filtering of 8-bit channels, two to a lane, in 8.8 fixed point. Equal texels give exactly their value.
Texel TexelFilter::filterPacked(const Footprint& footprint, const std::vector<TexelWords>& corners) const {
  const auto inBothHalves = [](Int weight) { return halves(weight | weight << 16); };
  const Int right = inBothHalves(toInt(footprint[0].weight * 256.0F + 0.5F));
  const Int down = inBothHalves(toInt(footprint[1].weight * 65535.0F));
  std::array<Int, 2> filtered;  // bytes 0 and 2, then bytes 1 and 3
  for (int odd = 0; odd < 2; ++odd) {
    const auto bytes = [&](int corner) {
      return odd != 0 ? shiftRightLogical(halves(corners[corner][0]), 8) : halves(corners[corner][0]) & 255;
    };
    const auto row = [&](int left) { return bytes(left) * (256 - right) + bytes(left + 1) * right; };
    const Int top = row(0);
    const Int mixed = top - multiplyHigh(top, down, false) + multiplyHigh(row(2), down, false);
    filtered[odd] = Int(reinterpret(mixed, varying(kInt)));
  }
  Texel texel = decodeTexel(format_, corners[0]);
  for (int c = 0; c < 4; ++c) {
    const auto [bits, shift] = format_.channels[c];
    if (bits != 0) texel[c] = toFloat(shiftRightLogical(filtered[shift / 8 % 2], shift & 16) & 0xffff) * (1.0F / 65280);
  }
  return texel;
}

Texel TexelFilter::sample(const SamplePoint& point) const {
  const auto isLinear = [&](int filter) { return filter == VK_FILTER_LINEAR && !format_.isInteger(); };
  const Bool linear =
      select<Bool>(point.isMagnified, isLinear(state_.sampler.magFilter), isLinear(state_.sampler.minFilter));
  const int count = linear.constant() == 0U ? 1 : 1 << axes_;
  const Footprint footprint = findFootprint(point, linear);
  const std::vector<TexelWords> corners = loadCorners(point, footprint, count);
  if (count > 1 && canFilterPacked()) return filterPacked(footprint, corners);

  std::vector<Texel> texels(count);
  for (int corner = 0; corner < count; ++corner) texels[corner] = decodeCorner(footprint, corner, corners[corner]);
  for (int axis = 0; (1 << axis) < count; ++axis) {
    const Float weight = footprint[axis].weight;
    for (int corner = 0; corner < count; corner += 2 << axis) {
      for (int c = 0; c < 4; ++c) {
        const Float first(texels[corner][c]);
        const Float mixed = combine(state_.sampler, first, Float(texels[corner + (1 << axis)][c]), weight);
        // A neighbour of no weight must have no effect even if it is infinite.
        texels[corner][c] = format_.isNormalized() ? mixed : select(weight == 0.0F, first, mixed);
      }
    }
  }
  return texels[0];
}

// "Texel Gathering".
Texel TexelFilter::gather(const SamplePoint& point) const {
  const Footprint footprint = findFootprint(point, true);
  const std::vector<TexelWords> corners = loadCorners(point, footprint, 4);
  const auto component = [&](int corner) {
    return swizzle(state_.view, decodeCorner(footprint, corner, corners[corner]))[operation_.gatherComponent & 3];
  };
  return {component(2), component(3), component(1), component(0)};
}

}  // namespace vkreel::soft
