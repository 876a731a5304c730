#include "softdevice/raster/blend.h"

#include "softdevice/common/error.h"
#include "softdevice/raster/tile.h"

namespace vkreel::soft {
namespace {

using namespace jit;

struct BlendInputs {
  Texel source;
  Texel secondSource;
  Texel destination;
  Texel constant;
};

// "Blend Factors". They come in pairs of a value and one minus it, apart from SRC_ALPHA_SATURATE.
Float blendFactor(VkBlendFactor factor, const BlendInputs& in, int c) {
  if (factor == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE)
    return c == 3 ? 1.0F : min(Float(in.source[3]), 1.0F - Float(in.destination[3]));
  const Value values[] = {Float(0.0F),    in.source[c],   in.destination[c],  in.source[3],      in.destination[3],
                          in.constant[c], in.constant[3], in.secondSource[c], in.secondSource[3]};
  const uint32_t index = factor > VK_BLEND_FACTOR_SRC_ALPHA_SATURATE ? factor - 1 : factor;
  if (index / 2 >= std::size(values)) unsupported("blend factor " + std::to_string(factor));
  return index % 2 == 0 ? Float(values[index / 2]) : 1.0F - Float(values[index / 2]);
}

Float blendChannel(const VkPipelineColorBlendAttachmentState& blend, const BlendInputs& in, int c) {
  const auto weighted = [&](const Texel& texel, VkBlendFactor factor) {
    return factor == VK_BLEND_FACTOR_ZERO ? 0.0F : Float(texel[c]) * blendFactor(factor, in, c);
  };
  const Float source = weighted(in.source, c < 3 ? blend.srcColorBlendFactor : blend.srcAlphaBlendFactor);
  const Float destination = weighted(in.destination, c < 3 ? blend.dstColorBlendFactor : blend.dstAlphaBlendFactor);
  switch (c < 3 ? blend.colorBlendOp : blend.alphaBlendOp) {
    case VK_BLEND_OP_ADD:
      return source + destination;
    case VK_BLEND_OP_SUBTRACT:
      return source - destination;
    case VK_BLEND_OP_REVERSE_SUBTRACT:
      return destination - source;
    case VK_BLEND_OP_MIN:
      return min(Float(in.source[c]), Float(in.destination[c]));
    case VK_BLEND_OP_MAX:
      return max(Float(in.source[c]), Float(in.destination[c]));
    default:
      unsupported("advanced blend operations");
  }
}

Texel blend(const VkPipelineColorBlendAttachmentState& state, const FormatInfo& format, Pointer constants,
            const ColorSources& sources, const Texel& destination) {
  const auto limited = [&](Value value) {
    return format.isNormalized() ? clamp(Float(value), format.numeric == Numeric::kSnorm ? -1.0F : 0.0F, 1.0F)
                                 : Float(value);
  };
  BlendInputs inputs = {.destination = destination};
  for (int c = 0; c < 4; ++c) {
    inputs.source[c] = limited(sources[0][c]);
    inputs.secondSource[c] = limited(sources[1][c]);
    inputs.constant[c] = limited(read(constants, &FragmentConstants::blendConstants, c));
  }
  Texel result;
  for (int c = 0; c < 4; ++c) result[c] = blendChannel(state, inputs, c);
  return result;
}

// The value of a VkLogicOp is its truth table.
Int applyLogicOp(VkLogicOp op, Int source, Int destination) {
  const Int terms[] = {source & destination, source & ~destination, ~source & destination, ~source & ~destination};
  Int result = 0;
  for (int i = 0; i < 4; ++i) result = (op >> i & 1) != 0 ? result | terms[i] : result;
  return result;
}

}  // namespace

void writeColor(const FragmentState& state, uint32_t target, Pointer constants, const ColorSources& sources,
                Pointer pixels, Bool covered) {
  const FormatInfo& format = formatInfo(state.formats[target]);
  const VkPipelineColorBlendAttachmentState& attachment = state.blend[target];
  const auto plane = [&](int word) { return pixels + word * kPlaneWords * 4; };
  TexelWords old;
  for (int word = 0; word < format.words(); ++word) old[word] = Int(load(varying(kInt), plane(word)));

  const bool blends = attachment.blendEnable && !state.usesLogicOp && !format.isInteger();
  const bool takesLogicOp = state.usesLogicOp && format.numeric < Numeric::kSrgb;
  const TexelWords words = encodeTexel(
      format, blends ? blend(attachment, format, constants, sources, decodeTexel(format, old)) : sources[0]);
  for (int word = 0; word < format.words(); ++word) {
    const Int result = takesLogicOp ? applyLogicOp(state.logicOp, words[word], old[word]) : words[word];
    const uint32_t written = channelBits(format, word, attachment.colorWriteMask);
    store(plane(word), select(covered, (result & written) | (old[word] & ~written), old[word]));
  }
}

}  // namespace vkreel::soft
