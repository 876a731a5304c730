#include "softdevice/texture/ycbcr.h"

#include "softdevice/texture/image_layout.h"
#include "softdevice/texture/mip_level.h"
#include "softdevice/texture/sampler.h"

namespace vkreel::soft {
namespace {

using namespace jit;

// The shares of red and of blue in luma, from VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709 on.
constexpr std::pair<float, float> kLumaWeights[] = {{0.2126F, 0.0722F}, {0.299F, 0.114F}, {0.2627F, 0.0593F}};

Texel samplePlane(const ImageOperation& operation, const ImageState& state, ImageOperands operands, int plane) {
  const YcbcrState& ycbcr = state.view.ycbcr;
  for (int axis = 0; axis < 2 && plane > 0; ++axis) {
    if ((ycbcr.cositedAxes >> axis & 1) == 0) continue;
    operands.values[axis] = operands.real(axis) + 0.5F / toFloat(read(operands.image, &ImageDescriptor::extent, axis));
  }
  operands.image = operands.image + plane * int{sizeof(ImageDescriptor)};
  const VkFormat format = plane == 1 && ycbcr.planes == 2 ? VK_FORMAT_R8G8_UNORM : VK_FORMAT_R8_UNORM;
  return emitSampling(operation, {viewState(format), state.sampler}, operands);
}

}  // namespace

Texel emitYcbcrSampling(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands) {
  const YcbcrState& ycbcr = state.view.ycbcr;
  const Texel second = samplePlane(operation, state, operands, 1);
  const Value red = ycbcr.planes == 2 ? second[1] : samplePlane(operation, state, operands, 2)[0];
  const Texel stored =
      swizzle(state.view, {red, samplePlane(operation, state, operands, 0)[0], second[0], Float(1.0F)});
  if (ycbcr.model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) return stored;

  const auto expand = [&](int c, float zero, float steps) { return (Float(stored[c]) * 255.0F - zero) * (1 / steps); };
  const Float cr = expand(0, 128, ycbcr.isNarrow ? 224 : 255);
  const Float y = ycbcr.isNarrow ? expand(1, 16, 219) : Float(stored[1]);
  const Float cb = expand(2, 128, ycbcr.isNarrow ? 224 : 255);
  const size_t model = ycbcr.model - VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709;
  if (model >= std::size(kLumaWeights)) return {cr, y, cb, stored[3]};
  const auto [kr, kb] = kLumaWeights[model];
  const float kg = 1 - kr - kb;
  return {y + cr * (2 - 2 * kr), y - cr * (kr * (2 - 2 * kr) / kg) - cb * (kb * (2 - 2 * kb) / kg),
          y + cb * (2 - 2 * kb), stored[3]};
}

}  // namespace vkreel::soft
