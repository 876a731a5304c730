// Where SPIR-V leaves a result undefined, these give some fixed value and never trap.
#include <cmath>
#include <unordered_map>

#include "softdevice/shader/jit/math.h"
#include "softdevice/shader/operations.h"
#include "softdevice/shader/scalars.h"

namespace vkreel::soft {
namespace {

using namespace jit;
using namespace spv;

Int quotient(Int a, Int b, bool isSigned) {
  const Bool traps = (b == 0) | (Bool(isSigned) & (a == signBit(a.type().bits)) & (b == -1));
  return divide(a, select<Int>(traps, 1, b), isSigned);
}

Int remainder(Int a, Int b, bool isSigned) { return a - b * quotient(a, b, isSigned); }

Int signedModulo(Int a, Int b) {
  const Int rest = remainder(a, b, true);
  return select((rest != 0) & ((rest ^ b) < 0), rest + b, rest);
}

Int lowMask(Int count) { return select<Int>(below(count, 32), (Int(1) << count) - 1, -1); }

Int insertField(Int base, Int field, Int offset, Int count) {
  const Int mask = lowMask(count) << offset;
  return (base & ~mask) | ((field << offset) & mask);
}

Int extractSigned(Int base, Int offset, Int count) {
  return select<Int>(count == 0, 0, (base << (32 - offset - count)) >> (32 - count));
}

Float quantizeToHalf(Float x) { return select(abs(x) < 0x1p-14F, withSignOf(0.0F, x), fromHalf(toHalf(x))); }

Pair addWithCarry(Value a, Value b) { return {Int(a) + Int(b), resize(below(Int(a) + Int(b), Int(a)), 32)}; }
Pair subtractWithBorrow(Value a, Value b) { return {Int(a) - Int(b), resize(below(Int(a), Int(b)), 32)}; }
template <bool kSigned>
Pair multiplyExtended(Value a, Value b) {
  return {Int(a) * Int(b), multiplyHigh(Int(a), Int(b), kSigned)};
}

// Every product of linear algebra is (rows x inner) times (inner x columns), and the three sizes give the shape.
Components multiplyMatrices(const Arguments& arguments, size_t size) {
  const Components& left = arguments.at(0);
  const Components& right = arguments.at(1);
  size_t inner = 1;
  while (inner * inner * size < left.size() * right.size()) ++inner;
  const size_t rows = left.size() / inner;
  Components result;
  for (size_t i = 0; i < size; ++i) {
    Components row;
    Components column;
    for (size_t k = 0; k < inner; ++k) {
      row.push_back(left.at(k * rows + i % rows));
      column.push_back(right.at(i / rows * inner + k));
    }
    result.push_back(dot(row, column));
  }
  return result;
}

Components concatenate(const Arguments& arguments, size_t /*size*/) {
  Components result;
  for (const Components& part : arguments) result.insert(result.end(), part.begin(), part.end());
  return result;
}

Components extractDynamic(const Arguments& arguments, size_t /*size*/) {
  Value result = zero(arguments[0][0].type());
  for (uint32_t c = 0; c < arguments[0].size(); ++c)
    result = select(resize(arguments[1][0], 32) == c, arguments[0][c], result);
  return {result};
}

Components insertDynamic(const Arguments& arguments, size_t size) {
  Components result = arguments[0];
  for (uint32_t c = 0; c < size; ++c) result[c] = select(resize(arguments[2][0], 32) == c, arguments[1][0], result[c]);
  return result;
}

template <bool kAll>
Components reduce(const Arguments& arguments, size_t /*size*/) {
  Bool result = kAll;
  for (const Value value : arguments[0]) result = kAll ? result & Bool(value) : result | Bool(value);
  return {result};
}

template <int kAxis, bool kFine>
Float difference(Float x) {
  return derivative(x, kAxis, kFine);
}

template <bool kFine>
Float width(Float x) {
  return abs(derivative(x, 0, kFine)) + abs(derivative(x, 1, kFine));
}

std::unordered_map<Op, Operation> makeTable() {
  return {
      {OpSNegate, +[](Int a) { return -a; }},
      {OpIAdd, +[](Int a, Int b) { return a + b; }},
      {OpISub, +[](Int a, Int b) { return a - b; }},
      {OpIMul, +[](Int a, Int b) { return a * b; }},
      {OpUDiv, +[](Int a, Int b) { return quotient(a, b, false); }},
      {OpSDiv, +[](Int a, Int b) { return quotient(a, b, true); }},
      {OpUMod, +[](Int a, Int b) { return remainder(a, b, false); }},
      {OpSRem, +[](Int a, Int b) { return remainder(a, b, true); }},
      {OpSMod, signedModulo},
      {OpIAddCarry, bothResults<addWithCarry>},
      {OpISubBorrow, bothResults<subtractWithBorrow>},
      {OpUMulExtended, bothResults<multiplyExtended<false>>},
      {OpSMulExtended, bothResults<multiplyExtended<true>>},

      {OpFNegate, +[](Float a) { return -a; }},
      {OpFAdd, +[](Float a, Float b) { return a + b; }},
      {OpFSub, +[](Float a, Float b) { return a - b; }},
      {OpFMul, +[](Float a, Float b) { return a * b; }},
      {OpFDiv, +[](Float a, Float b) { return a / b; }},
      {OpFRem, +[](Float a, Float b) { return a - b * trunc(a / b); }},
      {OpFMod, +[](Float a, Float b) { return a - b * floor(a / b); }},
      {OpVectorTimesScalar, +[](Float a, Float b) { return a * b; }},
      {OpMatrixTimesScalar, +[](Float a, Float b) { return a * b; }},
      {OpVectorTimesMatrix, multiplyMatrices},
      {OpMatrixTimesVector, multiplyMatrices},
      {OpMatrixTimesMatrix, multiplyMatrices},
      {OpOuterProduct, multiplyMatrices},
      {OpDot, multiplyMatrices},

      {OpShiftRightLogical, shiftRightLogical},
      {OpShiftRightArithmetic, +[](Int a, Int b) { return a >> b; }},
      {OpShiftLeftLogical, +[](Int a, Int b) { return a << b; }},
      {OpBitwiseOr, +[](Int a, Int b) { return a | b; }},
      {OpBitwiseXor, +[](Int a, Int b) { return a ^ b; }},
      {OpBitwiseAnd, +[](Int a, Int b) { return a & b; }},
      {OpNot, +[](Int a) { return ~a; }},
      {OpBitFieldInsert, insertField},
      {OpBitFieldSExtract, extractSigned},
      {OpBitFieldUExtract, +[](Int a, Int offset, Int count) { return shiftRightLogical(a, offset) & lowMask(count); }},
      {OpBitReverse, reverseBits},
      {OpBitCount, countOnes},

      {OpQuantizeToF16, quantizeToHalf},
      {OpExpectKHR, +[](Value value) { return value; }},
      {OpCopyObject, concatenate},
      {OpCopyLogical, concatenate},
      {OpCompositeConstruct, concatenate},
      {OpConstantComposite, concatenate},
      {OpSpecConstantComposite, concatenate},
      {OpVectorExtractDynamic, extractDynamic},
      {OpVectorInsertDynamic, insertDynamic},

      {OpAny, reduce<false>},
      {OpAll, reduce<true>},
      {OpIsNan, isNan},
      {OpIsInf, isInfinite},
      {OpLogicalEqual, +[](Bool a, Bool b) { return !(a ^ b); }},
      {OpLogicalNotEqual, +[](Bool a, Bool b) { return a ^ b; }},
      {OpLogicalOr, +[](Bool a, Bool b) { return a | b; }},
      {OpLogicalAnd, +[](Bool a, Bool b) { return a & b; }},
      {OpLogicalNot, +[](Bool a) { return !a; }},
      {OpSelect, selectValue},
      {OpIEqual, +[](Int a, Int b) { return a == b; }},
      {OpINotEqual, +[](Int a, Int b) { return a != b; }},
      {OpUGreaterThan, +[](Int a, Int b) { return below(b, a); }},
      {OpSGreaterThan, +[](Int a, Int b) { return a > b; }},
      {OpUGreaterThanEqual, +[](Int a, Int b) { return !below(a, b); }},
      {OpSGreaterThanEqual, +[](Int a, Int b) { return a >= b; }},
      {OpULessThan, below},
      {OpSLessThan, +[](Int a, Int b) { return a < b; }},
      {OpULessThanEqual, +[](Int a, Int b) { return !below(b, a); }},
      {OpSLessThanEqual, +[](Int a, Int b) { return a <= b; }},
      {OpFOrdEqual, +[](Float a, Float b) { return a == b; }},
      {OpFUnordEqual, +[](Float a, Float b) { return !((a < b) | (a > b)); }},
      {OpFOrdNotEqual, +[](Float a, Float b) { return (a < b) | (a > b); }},
      {OpFUnordNotEqual, +[](Float a, Float b) { return a != b; }},
      {OpFOrdLessThan, +[](Float a, Float b) { return a < b; }},
      {OpFUnordLessThan, +[](Float a, Float b) { return !(a >= b); }},
      {OpFOrdGreaterThan, +[](Float a, Float b) { return a > b; }},
      {OpFUnordGreaterThan, +[](Float a, Float b) { return !(a <= b); }},
      {OpFOrdLessThanEqual, +[](Float a, Float b) { return a <= b; }},
      {OpFUnordLessThanEqual, +[](Float a, Float b) { return !(a > b); }},
      {OpFOrdGreaterThanEqual, +[](Float a, Float b) { return a >= b; }},
      {OpFUnordGreaterThanEqual, +[](Float a, Float b) { return !(a < b); }},

      {OpDPdx, difference<0, true>},
      {OpDPdy, difference<1, true>},
      {OpFwidth, width<true>},
      {OpDPdxFine, difference<0, true>},
      {OpDPdyFine, difference<1, true>},
      {OpFwidthFine, width<true>},
      {OpDPdxCoarse, difference<0, false>},
      {OpDPdyCoarse, difference<1, false>},
      {OpFwidthCoarse, width<false>},
  };
}

}  // namespace

Float dot(const Components& a, const Components& b) {
  Float sum = Float(a.at(0)) * Float(b.at(0));
  for (size_t c = 1; c < a.size(); ++c) sum = sum + Float(a[c]) * Float(b.at(c));
  return sum;
}

const Operation* findCoreOperation(Op op) {
  static const auto& kTable = *new auto(makeTable());  // never destroyed: a compilation may be running at exit
  const auto found = kTable.find(op);
  return found != kTable.end() ? &found->second : nullptr;
}

}  // namespace vkreel::soft
