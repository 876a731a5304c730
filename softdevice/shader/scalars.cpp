#include "softdevice/shader/scalars.h"

#include "softdevice/shader/jit/math.h"
#include "softdevice/texture/texel_codec.h"

namespace vkreel::soft {

using namespace jit;
using namespace spv;

Type typeFor(Scalar scalar) {
  if (scalar.op == OpTypeBool) return kBool;
  return {scalar.op == OpTypeFloat && !scalar.isHalf() ? Type::kFloat : Type::kInt, scalar.bits};
}

Value literal(std::span<const uint32_t> words, Scalar scalar) {
  if (words.size() < scalar.words()) invalidShader("a literal is too short");
  const uint64_t high = scalar.words() == 2 ? words[1] : 0;
  return reinterpret(constantOf(scalar.bits, high << 32 | words[0]), typeFor(scalar));
}

Float fromHalf(Value bits) { return Float(decodeChannel(Numeric::kSfloat, 16, resize(bits, 32))); }
Int toHalf(Float value) { return resize(encodeChannel(Numeric::kSfloat, 16, resizeFloat(value, 32)), 16); }

Value fit(Value value, Scalar scalar) {
  if (scalar.op == OpTypeBool || value.type().bits == scalar.bits) return value;
  if (scalar.op != OpTypeFloat) return resize(Int(value), scalar.bits, true);
  return scalar.isHalf() ? Value(toHalf(Float(value))) : resizeFloat(Float(value), scalar.bits);
}

Value convertScalar(Op op, Value value, Scalar to, bool roundsTowardsZero) {
  if (op == OpConvertFToU || op == OpConvertFToS) {
    if (to.bits > 32 || value.type().bits > 32) return toSaturatedInt(Float(value), op == OpConvertFToS, to.bits);
    return resize(op == OpConvertFToS ? toInt(Float(value)) : toUnsigned(Float(value)), to.bits);
  }
  if (op == OpConvertSToF || op == OpConvertUToF) {
    return fit(toFloat(Int(value), op == OpConvertSToF, std::max(to.bits, 32)), to);
  }
  if (op != OpFConvert) return resize(Int(value), to.bits, op == OpSConvert);
  const Value nearest = fit(value, to);
  if (!roundsTowardsZero || !to.isHalf()) return nearest;
  return select(abs(fromHalf(nearest)) > abs(Float(value)), Int(nearest) - 1, Int(nearest));
}

Components regroupBits(const Components& components, int bits) {
  const int given = components.at(0).type().bits;
  if (given == bits) return components;
  Components result;
  int filled = bits;
  for (const Value component : components) {
    for (int shift = 0; given > bits && shift < given; shift += bits) {
      result.push_back(resize(shiftRightLogical(Int(component), shift), bits));
    }
    if (given > bits) continue;
    if (filled == bits) result.push_back(constantOf(bits, 0));
    filled %= bits;
    result.back() = Int(result.back()) | resize(Int(component), bits) << filled;
    filled += given;
  }
  return result;
}

Int addSaturated(Int a, Int b, bool isSigned) {
  const Int sum = a + b;
  const Int least = signBit(sum.type().bits);
  if (!isSigned) return select(below(sum, a), least | ~least, sum);
  return select(((a ^ sum) & (b ^ sum)) < 0, select(a < 0, least, ~least), sum);
}

}  // namespace vkreel::soft
