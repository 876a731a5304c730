// The coefficients interpolate each function at Chebyshev nodes, except where they are a Taylor series.
#include "softdevice/shader/jit/math.h"

#include <limits>
#include <numbers>

namespace vkreel::soft::jit {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;
constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr int32_t kSignBit = std::numeric_limits<int32_t>::min();
constexpr int32_t kBitsOfOne = 0x3f800000;

Float powerOfTwo(Int exponent, int bits) {
  return Float(resize(exponent + exponentBias(bits), bits) << significandBits(bits));
}

// sin(x + quarterTurns * pi / 2). Pi / 2 is split so that the first products are exact.
Float sinusoid(Float x, int quarterTurns) {
  const Float turns = roundEven(x * (2 / kPi));
  const Float rest = ((x - turns * 1.5703125F) - turns * 4.83751297e-4F) - turns * 7.54978995e-8F;
  const Float r = select(isNan(rest), rest, clamp(rest, -1.0F, 1.0F));
  const Float square = r * r;
  const Float sine = r + r * square * polynomial(square, {-1.0F / 6, 1.0F / 120, -1.0F / 5040, 1.0F / 362880});
  const Float cosine = polynomial(square, {1, -0.5F, 1.0F / 24, -1.0F / 720, 1.0F / 40320});
  const Int quadrant = toInt(turns) + quarterTurns;
  return Float(Int(select((quadrant & 1) == 0, sine, cosine)) ^ ((quadrant & 2) << 30));
}

// asin(|x|) below one half. Above, it gives acos(|x|) / 2 by the half-angle identity, which stays precise near 1.
Float reducedAsin(Float x, Bool isLarge) {
  const Float square = select(isLarge, (1.0F - abs(x)) * 0.5F, x * x);
  const Float root = select(isLarge, sqrt(square), abs(x));
  return root +
         root * square * polynomial(square, {0.166666724F, 0.0749885507F, 0.0450013801F, 0.0265545422F, 0.0380850236F});
}

}  // namespace

Float polynomial(Float x, std::initializer_list<float> coefficients) {
  auto next = std::rbegin(coefficients);
  Float sum = *next;
  while (++next != std::rend(coefficients)) sum = sum * x + *next;
  return sum;
}

Bool isInfinite(Float x) { return abs(x) == kInfinity; }

Float withSignOf(Float magnitude, Float sign) {
  const int bits = sign.type().bits;
  return Float(Int(abs(resizeFloat(magnitude, bits))) | (Int(sign) & signBit(bits)));
}

Int toUnsigned(Float x) {
  const Bool isHigh = x >= 0x1p31F;
  return toInt(clamp(select(isHigh, x - 0x1p31F, x), 0.0F, 0x1.fffffep30F)) | select<Int>(isHigh, kSignBit, 0);
}

Float scaleByPowerOfTwo(Float x, Int exponent) {
  const int bits = x.type().bits;
  const Int wide = resize(exponent, std::max(exponent.type().bits, 32), true);
  const Int limited = resize(clamp(wide, 2 - 2 * exponentBias(bits), 2 * exponentBias(bits)), 32);
  const Int half = limited >> 1;
  return x * powerOfTwo(half, bits) * powerOfTwo(limited - half, bits);
}

Float exp2(Float x) {
  const Float limited = min(Float(129.0F), max(Float(-150.0F), x));  // in this order a NaN stays
  const Float whole = roundEven(limited);
  const Float power = polynomial(
      limited - whole, {1, 0.693147188F, 0.240226508F, 0.0555035711F, 0.00961808256F, 0.00133908634F, 0.000154531629F});
  return scaleByPowerOfTwo(power, toInt(whole));
}

Float log2(Float x) {
  constexpr int32_t kBitsOfRootHalf = 0x3f3504f3;
  const Int exponent = (Int(x) - kBitsOfRootHalf) >> 23;
  const Float significand(Int(x) - (exponent << 23));
  const Float t = (significand - 1.0F) / (significand + 1.0F);
  constexpr float kScale = 2 * std::numbers::log2e_v<float>;
  const Float result =
      toFloat(exponent) + t * polynomial(t * t, {kScale, kScale / 3, kScale / 5, kScale / 7, kScale / 9});
  const Float special =
      select<Float>(x == 0.0F, -kInfinity, select<Float>(x > 0.0F, kInfinity, std::numeric_limits<float>::quiet_NaN()));
  return select((x > 0.0F) & (x < kInfinity), result, special);
}

Float coarseLog2(Float x) {
  const Float fraction = Float((Int(x) & 0x7fffff) | kBitsOfOne) - 1.0F;
  const Float exponent = toFloat(((Int(x) >> 23) & 255) - 127);
  return exponent + fraction * polynomial(fraction, {1.442068F, -0.700778105F, 0.364018767F, -0.105659241F});
}

Float exp(Float x) { return exp2(x * std::numbers::log2e_v<float>); }
Float log(Float x) { return log2(x) * std::numbers::ln2_v<float>; }
Float pow(Float x, Float y) { return select<Float>(y == 0.0F, 1.0F, exp2(y * log2(x))); }
Float sin(Float x) { return sinusoid(x, 0); }
Float cos(Float x) { return sinusoid(x, 1); }

Float asin(Float x) {
  const Bool isLarge = abs(x) > 0.5F;
  const Float reduced = reducedAsin(x, isLarge);
  return withSignOf(select(isLarge, kPi / 2 - reduced * 2.0F, reduced), x);
}

Float acos(Float x) {
  const Bool isLarge = abs(x) > 0.5F;
  const Float reduced = reducedAsin(x, isLarge);
  return select(isLarge, select(x < 0.0F, kPi - reduced * 2.0F, reduced * 2.0F), kPi / 2 - withSignOf(reduced, x));
}

Float atan2(Float y, Float x) {
  const Bool isSteep = abs(y) > abs(x);
  const Float larger = select(isSteep, abs(y), abs(x));
  const Float smaller = select(isSteep, abs(x), abs(y));
  const Float ratio = select<Float>(larger == 0.0F, 0.0F, select<Float>(smaller == larger, 1.0F, smaller / larger));
  const Float square = ratio * ratio;
  Float angle = ratio + ratio * square *
                            polynomial(square, {-0.333333231F, 0.199986812F, -0.142570449F, 0.108657591F,
                                                -0.0800968172F, 0.0489143216F, -0.0200267477F, 0.00386673892F});
  angle = select(isSteep, kPi / 2 - angle, angle);
  return withSignOf(select(x < 0.0F, kPi - angle, angle), y);
}

Float derivative(Float x, int axis, bool fine) {
  const int step = 1 << axis;
  const int cleared = fine ? step : 3;
  return Float(fromLanes(x, [=](int lane) { return (lane & ~cleared) | step; })) -
         Float(fromLanes(x, [=](int lane) { return lane & ~cleared; }));
}

}  // namespace vkreel::soft::jit
