// GLSL.std.450, apart from the instructions that take a pointer.
#include <spirv/unified1/GLSL.std.450.h>

#include <numbers>
#include <unordered_map>

#include "softdevice/shader/jit/math.h"
#include "softdevice/shader/operations.h"
#include "softdevice/shader/scalars.h"
#include "softdevice/texture/texel_codec.h"

namespace vkreel::soft {
namespace {

using namespace jit;

constexpr float kDegree = std::numbers::pi_v<float> / 180;

Components build(size_t size, const std::function<Value(size_t)>& component) {
  Components result;
  for (size_t c = 0; c < size; ++c) result.push_back(component(c));
  return result;
}

// Unlike min and max, these give the other operand whichever is NaN, and take -0 to be less than 0.
Float minNumber(Float a, Float b) { return select(a == b, Float(Int(a) | Int(b)), select(isNan(b), a, min(a, b))); }
Float maxNumber(Float a, Float b) { return select(a == b, Float(Int(a) & Int(b)), select(isNan(b), a, max(a, b))); }

Float smoothStep(Float low, Float high, Float x) {
  const Float t = saturate((x - low) / (high - low));
  return t * t * (3.0F - 2.0F * t);
}

Float hyperbolicTangent(Float x) {
  const Float power = exp(clamp(x, -20.0F, 20.0F) * 2.0F);
  return (power - 1.0F) / (power + 1.0F);
}

Pair splitWhole(Value x, Value /*same*/) {
  const Float whole = trunc(Float(x));
  return {withSignOf(select<Float>(isInfinite(whole), 0.0F, Float(x) - whole), whole), whole};
}

Pair splitExponent(Value x, Value /*same*/) {
  const int bits = x.type().bits;
  const int shift = significandBits(bits);
  const int ofOneHalf = exponentBias(bits) - 1;
  const Bool isZero = Float(x) == 0.0F;
  const Int exponent = (Int(abs(Float(x))) >> shift) - ofOneHalf;
  return {select(isZero, Float(x), Float(Int(x) - (exponent << shift))), select<Int>(isZero, 0, exponent)};
}

Float determinantOf(const Components& matrix, size_t order);

Float cofactor(const Components& matrix, size_t order, size_t row, size_t column) {
  Components rest;
  for (size_t i = 0; i < matrix.size(); ++i) {
    if (i % order != row && i / order != column) rest.push_back(matrix[i]);
  }
  const Float value = determinantOf(rest, order - 1);
  return (row + column) % 2 == 0 ? value : -value;
}

Float determinantOf(const Components& matrix, size_t order) {
  if (order == 1) return Float(matrix.at(0));
  return dot(build(order, [&](size_t row) { return cofactor(matrix, order, row, 0); }), matrix);
}

size_t orderOf(const Components& matrix) { return matrix.size() / 7 + 2; }  // 4, 9 or 16 components

Components determinant(const Arguments& x, size_t /*size*/) { return {determinantOf(x[0], orderOf(x[0]))}; }

Components inverse(const Arguments& x, size_t size) {
  const size_t order = orderOf(x[0]);
  const Float scale = 1.0F / determinantOf(x[0], order);
  return build(size, [&](size_t i) { return cofactor(x[0], order, i / order, i % order) * scale; });
}

Components length(const Arguments& x, size_t /*size*/) {
  return {x[0].size() == 1 ? abs(Float(x[0][0])) : sqrt(dot(x[0], x[0]))};
}

Components distance(const Arguments& x, size_t size) {
  return length({build(x[0].size(), [&](size_t c) { return Float(x[0][c]) - Float(x[1][c]); })}, size);
}

Components cross(const Arguments& x, size_t size) {
  const auto term = [&](size_t a, size_t b) { return Float(x[0][a % 3]) * Float(x[1][b % 3]); };
  return build(size, [&](size_t c) { return term(c + 1, c + 2) - term(c + 2, c + 1); });
}

Components normalize(const Arguments& x, size_t size) {
  const Float scale = 1.0F / sqrt(dot(x[0], x[0]));
  return build(size, [&](size_t c) { return Float(x[0][c]) * scale; });
}

Components faceForward(const Arguments& x, size_t size) {
  const Bool faces = dot(x[2], x[1]) < 0.0F;
  return build(size, [&](size_t c) { return select(faces, Float(x[0][c]), -Float(x[0][c])); });
}

Components reflect(const Arguments& x, size_t size) {
  const Float twice = dot(x[1], x[0]) * 2.0F;
  return build(size, [&](size_t c) { return Float(x[0][c]) - twice * Float(x[1][c]); });
}

Components refract(const Arguments& x, size_t size) {
  const Float eta(x[2][0]);
  const Float cosine = dot(x[1], x[0]);
  const Float k = 1.0F - eta * eta * (1.0F - cosine * cosine);
  const Float along = eta * cosine + sqrt(k);
  return build(size,
               [&](size_t c) { return select<Float>(k < 0.0F, 0.0F, eta * Float(x[0][c]) - along * Float(x[1][c])); });
}

template <VkFormat kFormat>
Components pack(const Arguments& x, size_t /*size*/) {
  return {encodeTexel(formatInfo(kFormat), {x[0].at(0), x[0].at(1), x[0].at(2 % x[0].size()), x[0].back()})[0]};
}

template <VkFormat kFormat>
Components unpack(const Arguments& x, size_t size) {
  const Texel texel = decodeTexel(formatInfo(kFormat), {Int(x[0][0])});
  return build(size, [&](size_t c) { return texel.at(c); });
}

std::unordered_map<uint32_t, Operation> makeGlslTable() {
  return {
      {GLSLstd450Round, roundEven},
      {GLSLstd450RoundEven, roundEven},
      {GLSLstd450Trunc, jit::trunc},
      {GLSLstd450FAbs, jit::abs},
      {GLSLstd450SAbs, +[](Int x) { return max(x, -x); }},
      {GLSLstd450FSign, +[](Float x) { return select<Float>(x > 0.0F, 1.0F, select<Float>(x < 0.0F, -1.0F, 0.0F)); }},
      {GLSLstd450SSign, +[](Int x) { return clamp(x, -1, 1); }},
      {GLSLstd450Floor, jit::floor},
      {GLSLstd450Ceil, jit::ceil},
      {GLSLstd450Fract, fract},
      {GLSLstd450Radians, +[](Float x) { return x * kDegree; }},
      {GLSLstd450Degrees, +[](Float x) { return x * (1 / kDegree); }},
      {GLSLstd450Sin, jit::sin},
      {GLSLstd450Cos, jit::cos},
      {GLSLstd450Tan, +[](Float x) { return sin(x) / cos(x); }},
      {GLSLstd450Asin, jit::asin},
      {GLSLstd450Acos, jit::acos},
      {GLSLstd450Atan, +[](Float x) { return atan2(x, Float(1.0F)); }},
      {GLSLstd450Atan2, jit::atan2},
      {GLSLstd450Sinh, +[](Float x) { return (exp(x) - exp(-x)) * 0.5F; }},
      {GLSLstd450Cosh, +[](Float x) { return (exp(x) + exp(-x)) * 0.5F; }},
      {GLSLstd450Tanh, hyperbolicTangent},
      {GLSLstd450Asinh, +[](Float x) { return withSignOf(log(abs(x) + sqrt(x * x + 1.0F)), x); }},
      {GLSLstd450Acosh, +[](Float x) { return log(x + sqrt(x * x - 1.0F)); }},
      {GLSLstd450Atanh, +[](Float x) { return log((1.0F + x) / (1.0F - x)) * 0.5F; }},
      {GLSLstd450Pow, jit::pow},
      {GLSLstd450Exp, jit::exp},
      {GLSLstd450Log, jit::log},
      {GLSLstd450Exp2, jit::exp2},
      {GLSLstd450Log2, jit::log2},
      {GLSLstd450Sqrt, jit::sqrt},
      {GLSLstd450InverseSqrt, +[](Float x) { return 1.0F / sqrt(x); }},
      {GLSLstd450Determinant, determinant},
      {GLSLstd450MatrixInverse, inverse},
      {GLSLstd450ModfStruct, bothResults<splitWhole>},
      {GLSLstd450FrexpStruct, bothResults<splitExponent>},
      {GLSLstd450Ldexp, scaleByPowerOfTwo},
      // GPUs give the other operand of a NaN for the plain forms too, and programs rely on it.
      {GLSLstd450FMin, minNumber},
      {GLSLstd450FMax, maxNumber},
      {GLSLstd450FClamp, +[](Float x, Float low, Float high) { return clamp(x, low, high); }},
      {GLSLstd450NMin, minNumber},
      {GLSLstd450NMax, maxNumber},
      {GLSLstd450NClamp, +[](Float x, Float low, Float high) { return minNumber(maxNumber(x, low), high); }},
      {GLSLstd450UMin, minUnsigned},
      {GLSLstd450UMax, maxUnsigned},
      {GLSLstd450UClamp, +[](Int x, Int low, Int high) { return minUnsigned(maxUnsigned(x, low), high); }},
      {GLSLstd450SMin, +[](Int a, Int b) { return min(a, b); }},
      {GLSLstd450SMax, +[](Int a, Int b) { return max(a, b); }},
      {GLSLstd450SClamp, +[](Int x, Int low, Int high) { return clamp(x, low, high); }},
      {GLSLstd450FMix, +[](Float a, Float b, Float t) { return a * (1.0F - t) + b * t; }},
      {GLSLstd450Step, +[](Float edge, Float x) { return select<Float>(x < edge, 0.0F, 1.0F); }},
      {GLSLstd450SmoothStep, smoothStep},
      {GLSLstd450Fma, +[](Float a, Float b, Float c) { return a * b + c; }},
      {GLSLstd450PackSnorm4x8, pack<VK_FORMAT_R8G8B8A8_SNORM>},
      {GLSLstd450PackUnorm4x8, pack<VK_FORMAT_R8G8B8A8_UNORM>},
      {GLSLstd450PackSnorm2x16, pack<VK_FORMAT_R16G16_SNORM>},
      {GLSLstd450PackUnorm2x16, pack<VK_FORMAT_R16G16_UNORM>},
      {GLSLstd450PackHalf2x16, pack<VK_FORMAT_R16G16_SFLOAT>},
      {GLSLstd450UnpackSnorm4x8, unpack<VK_FORMAT_R8G8B8A8_SNORM>},
      {GLSLstd450UnpackUnorm4x8, unpack<VK_FORMAT_R8G8B8A8_UNORM>},
      {GLSLstd450UnpackSnorm2x16, unpack<VK_FORMAT_R16G16_SNORM>},
      {GLSLstd450UnpackUnorm2x16, unpack<VK_FORMAT_R16G16_UNORM>},
      {GLSLstd450UnpackHalf2x16, unpack<VK_FORMAT_R16G16_SFLOAT>},
      {GLSLstd450PackDouble2x32, +[](const Arguments& x, size_t) { return regroupBits(x[0], 64); }},
      {GLSLstd450UnpackDouble2x32, +[](const Arguments& x, size_t) { return regroupBits(x[0], 32); }},
      {GLSLstd450Length, length},
      {GLSLstd450Distance, distance},
      {GLSLstd450Cross, cross},
      {GLSLstd450Normalize, normalize},
      {GLSLstd450FaceForward, faceForward},
      {GLSLstd450Reflect, reflect},
      {GLSLstd450Refract, refract},
      {GLSLstd450FindILsb, +[](Int x) { return select<Int>(x == 0, -1, countTrailingZeros(x)); }},
      {GLSLstd450FindSMsb, +[](Int x) { return 31 - countLeadingZeros(x ^ (x >> 31)); }},
      {GLSLstd450FindUMsb, +[](Int x) { return 31 - countLeadingZeros(x); }},
  };
}

}  // namespace

const Operation* findGlslOperation(uint32_t number) {
  static const auto& kTable = *new auto(makeGlslTable());  // never destroyed, like the table of core operations
  const auto found = kTable.find(number);
  return found != kTable.end() ? &found->second : nullptr;
}

}  // namespace vkreel::soft
