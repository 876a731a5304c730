// Values of the routine that is being built. Arithmetic on them emits instructions; it does not compute.
//
// A value is either uniform (one scalar) or varying (one element for each lane). An operation on both kinds
// broadcasts the uniform one, so whatever depends on uniform values alone stays scalar without any analysis.
// Every operation is exactly rounded or integral, so results do not depend on the CPU or on the lane count.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

namespace llvm {
class Value;
}

namespace vkreel::soft::jit {

struct Type {
  enum Kind : uint8_t { kInt, kFloat, kPointer };
  Kind kind = kInt;
  int bits = 32;
  int lanes = 1;

  constexpr Type withLanes(int count) const { return {kind, bits, count}; }
};
inline constexpr Type kBool{Type::kInt, 1};
inline constexpr Type kInt{Type::kInt, 32};
inline constexpr Type kInt64{Type::kInt, 64};
inline constexpr Type kFloat{Type::kFloat, 32};
inline constexpr Type kPointer{Type::kPointer, 64};

class Value {
 public:
  Value() = default;
  explicit Value(llvm::Value* raw) : raw_(raw) {}
  llvm::Value* raw() const { return raw_; }
  bool exists() const { return raw_ != nullptr; }
  Type type() const;
  bool isUniform() const { return type().lanes == 1; }
  // The integer, zero-extended, if it is known now and is the same in every lane.
  std::optional<uint64_t> constant() const;

 private:
  llvm::Value* raw_ = nullptr;
};

struct Bool : Value {
  Bool() = default;
  Bool(bool constant);
  explicit Bool(Value value) : Value(value) {}
};

// An integer of any width. Operators treat it as signed; the unsigned operations have names.
struct Int : Value {
  Int() = default;
  Int(int32_t constant);
  Int(uint32_t constant) : Int(static_cast<int32_t>(constant)) {}
  explicit Int(Value value);  // keeps the bits of a Float
};

// Of 32 or 64 bits.
struct Float : Value {
  Float() = default;
  Float(float constant);
  explicit Float(Value value);  // keeps the bits of an Int
};

struct Pointer : Value {
  Pointer() = default;
  explicit Pointer(Value value) : Value(value) {}
};

Bool operator&(Bool a, Bool b);
Bool operator|(Bool a, Bool b);
Bool operator^(Bool a, Bool b);
Bool operator!(Bool a);

Int operator+(Int a, Int b);
Int operator-(Int a, Int b);
Int operator*(Int a, Int b);
Int operator&(Int a, Int b);
Int operator|(Int a, Int b);
Int operator^(Int a, Int b);
Int operator<<(Int a, Int b);
Int operator>>(Int a, Int b);
Int shiftRightLogical(Int a, Int b);
inline Int operator-(Int a) { return Int(0) - a; }
inline Int operator~(Int a) { return a ^ -1; }
// The divisor must not be 0, nor the signed quotient overflow.
Int divide(Int a, Int b, bool isSigned);
Bool operator==(Int a, Int b);
Bool operator<(Int a, Int b);
Bool below(Int a, Int b);  // unsigned <
inline Bool operator!=(Int a, Int b) { return !(a == b); }
inline Bool operator>(Int a, Int b) { return b < a; }
inline Bool operator<=(Int a, Int b) { return !(b < a); }
inline Bool operator>=(Int a, Int b) { return !(a < b); }
Int min(Int a, Int b);
Int max(Int a, Int b);
Int minUnsigned(Int a, Int b);
Int maxUnsigned(Int a, Int b);
Int multiplyHigh(Int a, Int b, bool isSigned);
Int countOnes(Int a);
Int countLeadingZeros(Int a);
Int countTrailingZeros(Int a);
Int reverseBits(Int a);
Int resize(Value integer, int bits, bool isSigned = false);
Int constantOf(int bits, uint64_t value);
inline Int signBit(int bits) { return constantOf(bits, uint64_t{1} << (bits - 1)); }

Float operator+(Float a, Float b);
Float operator-(Float a, Float b);
Float operator*(Float a, Float b);
Float operator/(Float a, Float b);
Float operator-(Float a);
// Comparisons are false if either side is NaN, except that != is then true.
Bool operator==(Float a, Float b);
Bool operator<(Float a, Float b);
Bool operator<=(Float a, Float b);
inline Bool operator!=(Float a, Float b) { return !(a == b); }
inline Bool operator>(Float a, Float b) { return b < a; }
inline Bool operator>=(Float a, Float b) { return b <= a; }
Float abs(Float a);
Float sqrt(Float a);
Float floor(Float a);
Float ceil(Float a);
Float trunc(Float a);
Float roundEven(Float a);
Float toFloat(Int a, bool isSigned = true, int bits = 32);
Float resizeFloat(Float a, int bits);
Int toInt(Float a);       // towards zero; some fixed value if it does not fit
Int roundToInt(Float a);  // to nearest even; it must fit
Int toSaturatedInt(Float a, bool isSigned, int bits);

Pointer operator+(Pointer base, Int bytes);
Bool isNull(Pointer pointer);

Value selectValue(Bool condition, Value a, Value b);
template <class T>
T select(Bool condition, T a, T b) {
  return T(selectValue(condition, a, b));
}
// Both give `b` if either is NaN.
inline Float min(Float a, Float b) { return select(a < b, a, b); }
inline Float max(Float a, Float b) { return select(a > b, a, b); }
inline Float clamp(Float a, Float low, Float high) { return min(max(a, low), high); }
inline Int clamp(Int a, Int low, Int high) { return min(max(a, low), high); }

// Across lanes.
Value zero(Type type);
Value broadcast(Value value, int lanes);
Value reinterpret(Value value, Type type);
Int perLane(std::span<const int> constants);
Value shuffle(Value value, std::span<const int> sourceLanes);
Value concatenate(Value low, Value high);  // two vectors of one type
Value extract(Value value, Int lane);
Value insert(Value vector, Int lane, Value element);
Int laneBits(Bool mask);  // bit i is lane i
Bool any(Bool mask);
Int reduceMin(Int value);
Int reduceMax(Int value);

}  // namespace vkreel::soft::jit
