// Elementary functions built from exactly rounded operations, so that no bit depends on the CPU or on its libm.
// Each meets "Precision of Individual Operations" in the specification's SPIR-V appendix.
#pragma once

#include <vulkan/vulkan_core.h>

#include <initializer_list>

#include "softdevice/shader/jit/function.h"

namespace vkreel::soft::jit {

constexpr int exponentBias(int bits) { return bits == 64 ? 1023 : 127; }
constexpr int significandBits(int bits) { return bits == 64 ? 52 : 23; }

// The coefficients start with the constant term.
Float polynomial(Float x, std::initializer_list<float> coefficients);
inline Float fract(Float x) { return x - floor(x); }
inline Float saturate(Float x) { return clamp(x, 0.0F, 1.0F); }
inline Float lerp(Float a, Float b, Float weight) { return a + (b - a) * weight; }
inline Bool isNan(Float x) { return x != x; }  // NOLINT(misc-redundant-expression)
Bool isInfinite(Float x);
Float withSignOf(Float magnitude, Float sign);
Int toUnsigned(Float x);

Float scaleByPowerOfTwo(Float x, Int exponent);
Float exp2(Float x);
Float log2(Float x);
Float coarseLog2(Float x);  // within 0.001, and exact at powers of two: enough for a level of detail
Float exp(Float x);
Float log(Float x);
Float pow(Float x, Float y);
Float sin(Float x);
Float cos(Float x);
Float asin(Float x);
Float acos(Float x);
Float atan2(Float y, Float x);

// Differences across the quad that each group of four lanes forms, in the order of rows.
Float derivative(Float x, int axis, bool fine);

template <class T>
Bool compare(VkCompareOp op, T a, T b) {
  // The enumeration is a set of three bits: less, equal and greater.
  const Bool outcomes[] = {false, (a < b), a == b, a <= b, (a > b), a != b, a >= b, true};
  return outcomes[op & 7];
}

}  // namespace vkreel::soft::jit
