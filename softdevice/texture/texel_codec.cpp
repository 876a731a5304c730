#include "softdevice/texture/texel_codec.h"

#include <algorithm>

#include "softdevice/shader/jit/math.h"
#include "softdevice/shader/jit/scattered.h"

namespace vkreel::soft {
namespace {

using namespace jit;

constexpr uint32_t kBitsOfInfinity = 0x7f800000;

uint32_t lowBits(int count) { return count >= 32 ? ~0U : (1U << count) - 1; }
Int signExtend(Int field, int bits) { return (field << (32 - bits)) >> (32 - bits); }

Float srgbToLinear(Float c) {
  const Float curve = polynomial(c, {0.00088021785F, 0.0343197685F, 0.497981306F, 0.786396277F, -0.617586761F,
                                     0.483019802F, -0.235832139F, 0.05082232F});
  return select(c <= 0.04045F, c * (1 / 12.92F), min(curve, 1.0F));
}

// The curve is nearly a polynomial in the fourth root.
Float linearToSrgb(Float c) {
  const Float curve =
      polynomial(sqrt(sqrt(c)), {-0.0616297056F, 0.164974F, 1.244214F, -0.557555649F, 0.272752244F, -0.0627589915F});
  return select(c <= 0.0031308F, c * 12.92F, curve);
}

// The 16, 11 and 10-bit floats all have 5 bits of exponent. These two leave out the sign.
Float decodeSmallFloat(Int field, int significandBits) {
  const Int exponent = field >> significandBits;
  const Int aligned = field << (23 - significandBits);
  const Float denormal = toFloat(field) * (1.0F / static_cast<float>(1 << (14 + significandBits)));
  const Int normal = select(exponent == 31, aligned | kBitsOfInfinity, aligned + ((127 - 15) << 23));
  return select(exponent == 0, denormal, Float(normal));
}

Int encodeSmallFloat(Float magnitude, int significandBits) {
  const int dropped = 23 - significandBits;
  const Int bits(magnitude);
  const Int infinity = 31 << significandBits;
  const Int denormal = roundToInt(magnitude * static_cast<float>(1 << (14 + significandBits)));
  const Int toNearestEven = ((bits >> dropped) & 1) + lowBits(dropped - 1);
  const Int normal = min((bits - ((127 - 15) << 23) + toNearestEven) >> dropped, infinity);
  return select(isNan(magnitude), infinity | (1 << (significandBits - 1)),
                select(magnitude < 0x1p-14F, denormal, normal));
}

Float decodeUnorm(Int field, int bits) {
  const auto largest = static_cast<float>(lowBits(bits));
  // Multiplying is faster, and for 8 bits still gives exactly 1.
  return bits == 8 ? toFloat(field) * (1 / largest) : toFloat(field) / largest;
}

Int encodeUnorm(Float value, int bits) {
  // Scaling first gives the same result, and keeps the optimiser from turning the limits into slower selections.
  const auto largest = static_cast<float>(lowBits(bits));
  return roundToInt(clamp(value * largest, 0.0F, largest));
}

Numeric channelNumeric(const FormatInfo& format, int channel) {
  return format.numeric == Numeric::kSrgb && channel == 3 ? Numeric::kUnorm : format.numeric;
}

}  // namespace

TexelWords loadTexel(const FormatInfo& format, Pointer base, Int offset, Bool mask) {
  if (format.words() > 1 && base.isUniform()) return gatherRun(base, offset, format.words() == 2 ? 2 : 4, mask);
  TexelWords words;
  for (int i = 0; i < format.words(); ++i) words[i] = Int(gatherAt(kInt, base + i * 4, offset, mask));
  return words;
}

void storeTexel(const FormatInfo& format, Pointer base, Int offset, const TexelWords& words, Bool mask) {
  if (format.bytes == 4) return scatterLikelyRow(base, offset, words[0], mask);
  for (int i = 0; i < format.words(); ++i) {
    scatter(base + i * 4 + offset, resize(words[i], std::min(format.bytes, 4) * 8), mask);
  }
}

Value decodeChannel(Numeric numeric, int bits, Int field) {
  switch (numeric) {
    case Numeric::kUnorm:
      return decodeUnorm(field, bits);
    case Numeric::kSrgb:
      return srgbToLinear(decodeUnorm(field, bits));
    case Numeric::kSnorm:
      return max(toFloat(signExtend(field, bits)) / static_cast<float>(lowBits(bits - 1)), -1.0F);
    case Numeric::kUscaled:
      return toFloat(field);
    case Numeric::kSscaled:
      return toFloat(signExtend(field, bits));
    case Numeric::kSint:
      return signExtend(field, bits);
    case Numeric::kUfloat:
      return decodeSmallFloat(field, bits - 5);
    case Numeric::kSfloat:
      return bits == 32 ? Float(field) : withSignOf(decodeSmallFloat(field & 0x7fff, 10), Float(field << 16));
    default:
      return field;
  }
}

Int encodeChannel(Numeric numeric, int bits, Value value) {
  const Float real(value);
  switch (numeric) {
    case Numeric::kUnorm:
      return encodeUnorm(real, bits);
    case Numeric::kSrgb:
      return encodeUnorm(linearToSrgb(saturate(real)), bits);
    case Numeric::kSnorm: {
      const Float limited = clamp(select<Float>(isNan(real), 0.0F, real), -1.0F, 1.0F);
      return roundToInt(limited * static_cast<float>(lowBits(bits - 1))) & lowBits(bits);
    }
    case Numeric::kSint:
      return clamp(Int(value), ~lowBits(bits - 1), lowBits(bits - 1)) & lowBits(bits);
    case Numeric::kUfloat: {
      // Unlike the 16-bit float, these turn a finite value that is too large into the largest finite one.
      const Int encoded = encodeSmallFloat(abs(select<Float>(real < 0.0F, 0.0F, real)), bits - 5);
      return select((encoded == (31 << (bits - 5))) & !isInfinite(real), encoded - 1, encoded);
    }
    case Numeric::kSfloat:
      return bits == 32 ? Int(value) : encodeSmallFloat(abs(real), 10) | ((Int(value) >> 16) & 0x8000);
    default:
      return minUnsigned(Int(value), lowBits(bits));
  }
}

Value oneIn(const FormatInfo& format) { return format.isInteger() ? Value(Int(1)) : Float(1.0F); }

Texel decodeTexel(const FormatInfo& format, const TexelWords& words) {
  const Value nothing = zero(oneIn(format).type());
  Texel texel = {nothing, nothing, nothing, oneIn(format)};
  for (int c = 0; c < 4; ++c) {
    const auto [bits, shift] = format.channels[c];
    if (bits == 0) continue;
    const Int field = shiftRightLogical(words[shift / 32], shift % 32) & lowBits(bits);
    texel[c] = format.format == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32
                   ? scaleByPowerOfTwo(toFloat(field), shiftRightLogical(words[0], 27) - 24)
                   : decodeChannel(channelNumeric(format, c), bits, field);
  }
  return texel;
}

TexelWords encodeTexel(const FormatInfo& format, const Texel& texel) {
  TexelWords words = {0, 0, 0, 0};
  if (format.format == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32) {
    // "RGB to Shared Exponent Conversion". Only a clear can write this format.
    const auto limited = [&](int c) { return clamp(Float(texel[c]), 0.0F, 65408.0F); };
    const Float largest = max(max(limited(0), limited(1)), limited(2));
    Int exponent = max((Int(largest) >> 23) - 111, 0);
    const auto significand = [&](Float value) { return toInt(scaleByPowerOfTwo(value, 24 - exponent) + 0.5F); };
    exponent = exponent + (significand(largest) >> 9);
    words[0] = significand(limited(0)) | significand(limited(1)) << 9 | significand(limited(2)) << 18 | exponent << 27;
    return words;
  }
  for (int c = 0; c < 4; ++c) {
    const auto [bits, shift] = format.channels[c];
    if (bits == 0) continue;
    words[shift / 32] = words[shift / 32] | (encodeChannel(channelNumeric(format, c), bits, texel[c]) << (shift % 32));
  }
  return words;
}

uint32_t channelBits(const FormatInfo& format, int word, VkColorComponentFlags channelMask) {
  uint32_t result = 0;
  for (int c = 0; c < 4; ++c) {
    const auto [bits, shift] = format.channels[c];
    if ((channelMask >> c & 1) != 0 && shift / 32 == word) result |= lowBits(bits) << (shift % 32);
  }
  return result;
}

}  // namespace vkreel::soft
