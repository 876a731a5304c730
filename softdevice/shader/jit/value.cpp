#include "softdevice/shader/jit/value.h"

#include <numeric>

#include <algorithm>

#include "softdevice/common/error.h"
#include "softdevice/shader/jit/llvm_state.h"

namespace vkreel::soft::jit {
namespace {

using Op = llvm::Instruction;
using Compare = llvm::CmpInst;
namespace intrinsic = llvm::Intrinsic;

// Gives two operands one type. A literal takes the width of the other integer; otherwise the narrower one grows.
std::pair<llvm::Value*, llvm::Value*> unify(Value a, Value b) {
  const Type first = a.type();
  const Type second = b.type();
  if (first.bits != second.bits && first.kind == Type::kFloat) {
    a = resizeFloat(Float(a), 64);
    b = resizeFloat(Float(b), 64);
  } else if (first.bits != second.bits) {
    const auto isLiteral = [](Value value) { return value.type().bits == 32 && value.constant(); };
    int bits = std::max(first.bits, second.bits);
    if (isLiteral(a)) bits = second.bits;
    if (isLiteral(b)) bits = first.bits;
    a = resize(a, bits, true);
    b = resize(b, bits, true);
  } else if (first.kind != second.kind) {
    b = reinterpret(b, first.withLanes(second.lanes));
  }
  const int count = std::max(first.lanes, second.lanes);
  return {broadcast(a, count).raw(), broadcast(b, count).raw()};
}

template <class T>
T binary(Op::BinaryOps op, T a, T b) {
  const auto [left, right] = unify(a, b);
  return T(Value(ir().CreateBinOp(op, left, right)));
}

Int binary(intrinsic::ID id, Int a, Int b) {
  const auto [left, right] = unify(a, b);
  return Int(Value(ir().CreateBinaryIntrinsic(id, left, right)));
}

template <class T>
T unary(intrinsic::ID id, T a) {
  return T(Value(ir().CreateUnaryIntrinsic(id, a.raw())));
}

Int countZeros(intrinsic::ID id, Int a) { return Int(Value(ir().CreateBinaryIntrinsic(id, a.raw(), ir().getFalse()))); }

Bool compare(Compare::Predicate predicate, Value a, Value b) {
  const auto [left, right] = unify(a, b);
  return Bool(Value(ir().CreateCmp(predicate, left, right)));
}

// LLVM leaves a shift by the width or more undefined, so the count wraps.
Int shiftCount(Int value, Int count) { return resize(count & (value.type().bits - 1), value.type().bits); }

Value withKind(Value value, Type::Kind kind) {
  const Type type = value.type();
  return reinterpret(value, {kind, type.bits, type.lanes});
}

}  // namespace

llvm::Type* llvmType(Type type) {
  llvm::Type* scalar = ir().getIntNTy(type.bits);
  if (type.kind == Type::kFloat) scalar = type.bits == 64 ? ir().getDoubleTy() : ir().getFloatTy();
  if (type.kind == Type::kPointer) scalar = ir().getPtrTy();
  return type.lanes == 1 ? scalar : llvm::FixedVectorType::get(scalar, type.lanes);
}

Type Value::type() const {
  if (raw_ == nullptr) throw Error(VK_ERROR_UNKNOWN, "a routine uses a value that was never defined");
  const auto* vector = llvm::dyn_cast<llvm::FixedVectorType>(raw_->getType());
  const int count = vector != nullptr ? static_cast<int>(vector->getNumElements()) : 1;
  const llvm::Type* scalar = raw_->getType()->getScalarType();
  if (scalar->isPointerTy()) return kPointer.withLanes(count);
  return {scalar->isFloatingPointTy() ? Type::kFloat : Type::kInt, static_cast<int>(scalar->getScalarSizeInBits()),
          count};
}

std::optional<uint64_t> Value::constant() const {
  const auto* known = llvm::dyn_cast<llvm::Constant>(raw_);
  if (known != nullptr && !isUniform()) known = known->getSplatValue();
  if (const auto* integer = llvm::dyn_cast_or_null<llvm::ConstantInt>(known)) return integer->getZExtValue();
  return std::nullopt;
}

Bool::Bool(bool constant) : Value(ir().getInt1(constant)) {}
Int::Int(int32_t constant) : Value(ir().getInt32(constant)) {}
Int::Int(Value value) : Value(withKind(value, Type::kInt)) {}
Float::Float(float constant) : Value(llvm::ConstantFP::get(ir().getContext(), llvm::APFloat(constant))) {}
Float::Float(Value value) : Value(withKind(value, Type::kFloat)) {}

Bool operator&(Bool a, Bool b) { return binary(Op::And, a, b); }
Bool operator|(Bool a, Bool b) { return binary(Op::Or, a, b); }
Bool operator^(Bool a, Bool b) { return binary(Op::Xor, a, b); }
Bool operator!(Bool a) { return a ^ Bool(true); }

Int operator+(Int a, Int b) { return binary(Op::Add, a, b); }
Int operator-(Int a, Int b) { return binary(Op::Sub, a, b); }
Int operator*(Int a, Int b) { return binary(Op::Mul, a, b); }
Int operator&(Int a, Int b) { return binary(Op::And, a, b); }
Int operator|(Int a, Int b) { return binary(Op::Or, a, b); }
Int operator^(Int a, Int b) { return binary(Op::Xor, a, b); }
Int operator<<(Int a, Int b) { return binary(Op::Shl, a, shiftCount(a, b)); }
Int operator>>(Int a, Int b) { return binary(Op::AShr, a, shiftCount(a, b)); }
Int shiftRightLogical(Int a, Int b) { return binary(Op::LShr, a, shiftCount(a, b)); }
Int divide(Int a, Int b, bool isSigned) { return binary(isSigned ? Op::SDiv : Op::UDiv, a, b); }
Bool operator==(Int a, Int b) { return compare(Compare::ICMP_EQ, a, b); }
Bool operator<(Int a, Int b) { return compare(Compare::ICMP_SLT, a, b); }
Bool below(Int a, Int b) { return compare(Compare::ICMP_ULT, a, b); }
Int min(Int a, Int b) { return binary(intrinsic::smin, a, b); }
Int max(Int a, Int b) { return binary(intrinsic::smax, a, b); }
Int minUnsigned(Int a, Int b) { return binary(intrinsic::umin, a, b); }
Int maxUnsigned(Int a, Int b) { return binary(intrinsic::umax, a, b); }
Int countOnes(Int a) { return unary(intrinsic::ctpop, a); }
Int countLeadingZeros(Int a) { return countZeros(intrinsic::ctlz, a); }
Int countTrailingZeros(Int a) { return countZeros(intrinsic::cttz, a); }
Int reverseBits(Int a) { return unary(intrinsic::bitreverse, a); }

Int multiplyHigh(Int a, Int b, bool isSigned) {
  const int bits = a.type().bits;
  return resize(shiftRightLogical(resize(a, 2 * bits, isSigned) * resize(b, 2 * bits, isSigned), bits), bits);
}

Int resize(Value integer, int bits, bool isSigned) {
  return Int(Value(ir().CreateIntCast(integer.raw(), llvmType({Type::kInt, bits, integer.type().lanes}), isSigned)));
}

Int constantOf(int bits, uint64_t value) {
  return Int(Value(llvm::ConstantInt::get(ir().getContext(), llvm::APInt(64, value).trunc(bits))));
}

Float operator+(Float a, Float b) { return binary(Op::FAdd, a, b); }
Float operator-(Float a, Float b) { return binary(Op::FSub, a, b); }
Float operator*(Float a, Float b) { return binary(Op::FMul, a, b); }
Float operator/(Float a, Float b) { return binary(Op::FDiv, a, b); }
Float operator-(Float a) { return Float(Value(ir().CreateFNeg(a.raw()))); }
Bool operator==(Float a, Float b) { return compare(Compare::FCMP_OEQ, a, b); }
Bool operator<(Float a, Float b) { return compare(Compare::FCMP_OLT, a, b); }
Bool operator<=(Float a, Float b) { return compare(Compare::FCMP_OLE, a, b); }
Float abs(Float a) { return unary(intrinsic::fabs, a); }
Float sqrt(Float a) { return unary(intrinsic::sqrt, a); }
Float floor(Float a) { return unary(intrinsic::floor, a); }
Float ceil(Float a) { return unary(intrinsic::ceil, a); }
Float trunc(Float a) { return unary(intrinsic::trunc, a); }
Float roundEven(Float a) { return unary(intrinsic::roundeven, a); }

Float toFloat(Int a, bool isSigned, int bits) {
  llvm::Type* type = llvmType({Type::kFloat, bits, a.type().lanes});
  return Float(Value(ir().CreateCast(isSigned ? Op::SIToFP : Op::UIToFP, a.raw(), type)));
}

Float resizeFloat(Float a, int bits) {
  return Float(Value(ir().CreateFPCast(a.raw(), llvmType({Type::kFloat, bits, a.type().lanes}))));
}

Int toSaturatedInt(Float a, bool isSigned, int bits) {
  llvm::Type* type = llvmType({Type::kInt, bits, a.type().lanes});
  return Int(Value(ir().CreateIntrinsic(type, isSigned ? intrinsic::fptosi_sat : intrinsic::fptoui_sat, {a.raw()})));
}

// Freezing keeps the optimiser from reasoning about an overflow, which could remove a bounds check.
Int toInt(Float a) {
  return Int(Value(ir().CreateFreeze(ir().CreateFPToSI(a.raw(), llvmType(kInt.withLanes(a.type().lanes))))));
}

Int roundToInt(Float a) {
  return Int(Value(ir().CreateIntrinsic(llvmType(kInt.withLanes(a.type().lanes)), intrinsic::lrint, {a.raw()})));
}

Pointer operator+(Pointer base, Int bytes) {
  return Pointer(Value(ir().CreateGEP(ir().getInt8Ty(), base.raw(), bytes.raw())));
}

Bool isNull(Pointer pointer) { return Bool(Value(ir().CreateIsNull(pointer.raw()))); }

Value selectValue(Bool condition, Value a, Value b) {
  const auto [left, right] = unify(a, broadcast(b, condition.type().lanes));
  return Value(ir().CreateSelect(condition.raw(), left, right));
}

Value zero(Type type) { return Value(llvm::Constant::getNullValue(llvmType(type))); }

Value broadcast(Value value, int lanes) {
  return value.isUniform() && lanes > 1 ? Value(ir().CreateVectorSplat(lanes, value.raw())) : value;
}

Value reinterpret(Value value, Type type) { return Value(ir().CreateBitOrPointerCast(value.raw(), llvmType(type))); }

Int perLane(std::span<const int> constants) {
  const llvm::SmallVector<uint32_t, 16> bits(constants.begin(), constants.end());
  return Int(Value(llvm::ConstantDataVector::get(ir().getContext(), bits)));
}

Value shuffle(Value value, std::span<const int> sourceLanes) {
  if (value.isUniform()) return value;
  return Value(ir().CreateShuffleVector(value.raw(), llvm::ArrayRef(sourceLanes.data(), sourceLanes.size())));
}

Value concatenate(Value low, Value high) {
  llvm::SmallVector<int, 32> order(2 * static_cast<size_t>(low.type().lanes));
  std::iota(order.begin(), order.end(), 0);
  return Value(ir().CreateShuffleVector(low.raw(), high.raw(), order));
}

Value extract(Value value, Int lane) {
  return value.isUniform() ? value : Value(ir().CreateExtractElement(value.raw(), lane.raw()));
}

Value insert(Value vector, Int lane, Value element) {
  return Value(ir().CreateInsertElement(vector.raw(), element.raw(), lane.raw()));
}

Int laneBits(Bool mask) { return resize(reinterpret(mask, {Type::kInt, mask.type().lanes}), 32); }
Bool any(Bool mask) { return mask.isUniform() ? mask : laneBits(mask) != 0; }
Int reduceMin(Int value) { return Int(Value(ir().CreateIntMinReduce(value.raw(), true))); }
Int reduceMax(Int value) { return Int(Value(ir().CreateIntMaxReduce(value.raw(), true))); }

}  // namespace vkreel::soft::jit
