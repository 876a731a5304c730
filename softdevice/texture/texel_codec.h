// Conversion between the bits of a texel and its four components, in JIT code ("Format Conversion" in the
// specification). Vertex input, sampling, storage images, blending, clears and blits all go through here.
#pragma once

#include <array>

#include "softdevice/shader/jit/function.h"
#include "softdevice/texture/format.h"

namespace vkreel::soft {

using Texel = std::array<jit::Value, 4>;     // Int for integer formats, else Float
using TexelWords = std::array<jit::Int, 4>;  // the first FormatInfo::words() are used

// These may read up to 4 bytes beyond a texel, which is why device memory ends in padding.
TexelWords loadTexel(const FormatInfo& format, jit::Pointer base, jit::Int offset, jit::Bool mask);
void storeTexel(const FormatInfo& format, jit::Pointer base, jit::Int offset, const TexelWords& words, jit::Bool mask);

// Missing channels decode as 0, 0, 0, 1.
Texel decodeTexel(const FormatInfo& format, const TexelWords& words);
TexelWords encodeTexel(const FormatInfo& format, const Texel& texel);
jit::Value oneIn(const FormatInfo& format);
// The bits of one word that belong to the channels in `channelMask`.
uint32_t channelBits(const FormatInfo& format, int word, VkColorComponentFlags channelMask);

// A channel on its own, in the low bits.
jit::Value decodeChannel(Numeric numeric, int bits, jit::Int field);
jit::Int encodeChannel(Numeric numeric, int bits, jit::Value value);

}  // namespace vkreel::soft
