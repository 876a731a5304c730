// Work is skipped when no lane needs it. A lane's result must not depend on that, or it would depend on the lane count.
#include "softdevice/texture/sampler.h"

#include <vector>

#include "softdevice/common/limits.h"
#include "softdevice/shader/jit/math.h"
#include "softdevice/texture/texel_filter.h"

namespace vkreel::soft {
namespace {

using namespace jit;

class TexelVariable {
 public:
  explicit TexelVariable(const Texel& initial) {
    for (const Value value : initial) parts_.emplace_back(spread(Float(value)));
  }
  void update(Bool mask, const Texel& other, const std::function<Float(Float, Float)>& combine) const {
    for (int c = 0; c < 4; ++c) parts_[c].set(combine(parts_[c].get(), Float(other[c])), mask);
  }
  Texel get() const { return {parts_[0].get(), parts_[1].get(), parts_[2].get(), parts_[3].get()}; }

 private:
  std::vector<Variable<Float>> parts_;
};

class Sampler {
 public:
  Sampler(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands)
      : operation_(operation),
        state_(state),
        operands_(operands),
        isAnisotropic_(state.sampler.isAnisotropic && operation.lod != ImageOperation::kExplicit &&
                       state.sampler.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE &&
                       operation.kind == ImageOperation::kSample && !formatInfo(state.view.format).isInteger()) {
    placePoint();
    findLevelOfDetail();
  }

  Texel emit() {
    const Float lod = clamp(lod_, sampler(&SamplerDescriptor::minLod), sampler(&SamplerDescriptor::maxLod));
    const Int lastLevel = read(operands_.image, &ImageDescriptor::levels) - 1;
    const bool blendsLevels = state_.sampler.mipmapMode == VK_SAMPLER_MIPMAP_MODE_LINEAR;
    Float level = state_.view.isMipmapped ? clamp(lod, 0.0F, toFloat(lastLevel)) : 0.0F;
    if (!blendsLevels) level = ceil(level + 0.5F) - 1.0F;

    if (operation_.kind == ImageOperation::kQueryLod) return {level, lod_, Float(0.0F), Float(0.0F)};
    if (operation_.kind == ImageOperation::kGather) return TexelFilter(operation_, state_, operands_, 0).gather(point_);

    point_.isMagnified = lod <= 0.0F;
    const Int first = state_.view.isMipmapped ? toInt(level) : 0;
    const TexelVariable result(sampleLevel(first, operands_.mask));
    if (blendsLevels && state_.view.isMipmapped && !formatInfo(state_.view.format).isInteger()) {
      const Float weight = level - toFloat(first);
      const Bool needsNext = operands_.mask & (weight > 0.0F);
      when(any(needsNext), [&] {
        result.update(needsNext, sampleLevel(min(first + 1, lastLevel), needsNext),
                      [&](Float a, Float b) { return combine(state_.sampler, a, b, weight); });
      });
    }
    return swizzle(state_.view, result.get());
  }

 private:
  Float sampler(float SamplerDescriptor::* member) const { return read(operands_.sampler, member); }

  Vector3 operandVector(int first) const {
    return {operands_.real(first), operands_.real(first + 1), operands_.real(first + 2)};
  }

  void placePoint() {
    point_.coordinates = operandVector(ImageOperands::kCoordinate);
    gradients_ = {operandVector(ImageOperands::kGradientX), operandVector(ImageOperands::kGradientY)};
    for (int axis = 0; axis < 2 && operation_.lod == ImageOperation::kImplicit; ++axis) {
      for (int c = 0; c < operation_.dimensions; ++c)
        gradients_[axis][c] = derivative(point_.coordinates[c], axis, false);
    }
    Int layers = read(operands_.image, &ImageDescriptor::layers);
    if (operation_.isCube) {
      const CubeFace face(point_.coordinates);
      point_.coordinates = face.coordinates();
      point_.face = face.layer();
      for (Vector3& gradient : gradients_) gradient = face.derivatives(gradient);
      layers = divide(layers, 6, false);
    }
    if (operation_.isArrayed) {
      const Float layer = roundEven(operands_.real(ImageOperands::kLayer));
      point_.layer = toInt(max(min(layer, toFloat(layers - 1)), 0.0F)) * (operation_.isCube ? 6 : 1);
    }
  }

  Float squaredLengthInTexels(const Vector3& gradient) const {
    Float sum;
    for (int axis = 0; axis < (operation_.isCube ? 2 : operation_.dimensions); ++axis) {
      const Float texels = gradient[axis] * toFloat(read(operands_.image, &ImageDescriptor::extent, axis));
      sum = axis == 0 ? texels * texels : sum + texels * texels;
    }
    return sum;
  }

  // "Scale Factor Operation, LOD Operation and Image Level(s) Selection".
  void findLevelOfDetail() {
    const Float given = operands_.real(ImageOperands::kLod);
    const auto limitBias = [](Float bias) { return clamp(bias, -kMaxLodBias, kMaxLodBias); };
    if (operation_.lod == ImageOperation::kExplicit) {
      lod_ = given + limitBias(sampler(&SamplerDescriptor::lodBias));
      return;
    }
    const Float alongX = squaredLengthInTexels(gradients_[0]);
    const Float alongY = squaredLengthInTexels(gradients_[1]);
    const Float major = max(alongX, alongY);
    Float footprint = major;
    if (isAnisotropic_) {
      const Float limit = sampler(&SamplerDescriptor::maxAnisotropy);
      footprint = max(min(alongX, alongY), major * (1.0F / (limit * limit)));
      // One tap already spans a texel, so a footprint narrower than that needs no more taps.
      taps_ = clamp(roundEven(sqrt(major / max(footprint, 1.0F))), 1.0F, kMaxAnisotropy);
      for (int c = 0; c < 3; ++c) majorAxis_[c] = select(alongX > alongY, gradients_[0][c], gradients_[1][c]);
    }
    lod_ = coarseLog2(footprint) * 0.5F + limitBias(sampler(&SamplerDescriptor::lodBias) + given);
  }

  // "Texel Anisotropic Filtering": the mean of taps spaced evenly along the footprint's major axis.
  Texel sampleLevel(Int level, Bool mask) const {
    const TexelFilter filter(operation_, state_, operands_, level);
    if (!isAnisotropic_) return filter.sample(point_);

    const Float spacing = 1.0F / taps_;
    const Float nothing = 0.0F;
    const TexelVariable sum({nothing, nothing, nothing, nothing});
    const Variable<Float> tap(0.5F);
    doWhile([&] {
      const Float along = tap.get() * spacing - 0.5F;
      SamplePoint moved = point_;
      for (int c = 0; c < 3; ++c) moved.coordinates[c] = point_.coordinates[c] + majorAxis_[c] * along;
      const Bool active = mask & (tap.get() < taps_);
      sum.update(active, filter.sample(moved), std::plus<>());
      tap.set(tap.get() + 1.0F);
      return any(mask & (tap.get() < taps_));
    });
    Texel mean = sum.get();
    for (Value& component : mean) component = Float(component) * spacing;
    return mean;
  }

  const ImageOperation& operation_;
  const ImageState& state_;
  const ImageOperands& operands_;
  bool isAnisotropic_;
  SamplePoint point_;
  std::array<Vector3, 2> gradients_;
  Float lod_;
  Float taps_;
  Vector3 majorAxis_;
};

}  // namespace

Texel emitSampling(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands) {
  return Sampler(operation, state, operands).emit();
}

}  // namespace vkreel::soft
