// Loads, stores and atomics. An access that is out of bounds reads zero and writes nothing.
#include <algorithm>

#include "softdevice/shader/jit/scattered.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {

using namespace jit;
using namespace spv;

namespace {

Int atomicResult(Op op, Int old, Int operand, Int comparator) {
  switch (op) {
    case OpAtomicCompareExchange:
    case OpAtomicCompareExchangeWeak:
      return select(old == comparator, operand, old);
    case OpAtomicIIncrement:
      return old + 1;
    case OpAtomicIDecrement:
      return old - 1;
    case OpAtomicIAdd:
      return old + operand;
    case OpAtomicISub:
      return old - operand;
    case OpAtomicSMin:
      return min(old, operand);
    case OpAtomicUMin:
      return minUnsigned(old, operand);
    case OpAtomicSMax:
      return max(old, operand);
    case OpAtomicUMax:
      return maxUnsigned(old, operand);
    case OpAtomicAnd:
      return old & operand;
    case OpAtomicOr:
      return old | operand;
    case OpAtomicXor:
      return old ^ operand;
    default:
      return operand;
  }
}

}  // namespace

Value Translator::output(Varying varying, uint32_t blendIndex) const {
  const InterfaceSlot* slot = shader_.findOutput(varying, blendIndex);
  return slot != nullptr ? loadBits(variables_.at(slot->variable), slot->word * 4, kFloat) : Int(0);
}

Bool Translator::isInBounds(const Address& address, uint32_t offset, uint32_t bytes) const {
  const Int at = address.offset + offset;
  if (const auto known = at.constant(); known && *known + bytes <= address.uncheckedBytes) return address.isValid;
  return address.isValid & below(at, max(address.size - (bytes - 1), 0));
}

// These two move a word at most, and in a variable of each lane exactly one.
Value Translator::loadBits(const Address& address, uint32_t offset, Type type) const {
  const Int at = address.offset + offset;
  const Bool inside = isInBounds(address, offset, type.bits / 8);
  if (address.isPerLane) {
    if (!at.isUniform() || !inside.isUniform())
      return gatherAt(type, address.base, at * lanes() + laneIndex() * 4, inside & mask_);
    return select(inside, load(varying(type), address.base + select<Int>(inside, at * lanes(), 0)), zero(type));
  }
  const Pointer source = address.base + at;
  if (!source.isUniform() || !inside.isUniform()) return gatherAt(type, address.base, at, inside & mask_);
  const Pointer safe = select(inside, source, jit::address(services_, &DeviceServices::zeroWord));
  return address.isConstant ? loadConstant(type, safe) : load(type, safe);
}

void Translator::storeBits(const Address& address, uint32_t offset, Value bits) const {
  const Int at = address.offset + offset;
  const Bool inside = isInBounds(address, offset, bits.type().bits / 8);
  if (address.isConstant) return;
  if (!address.isPerLane) return scatter(address.base + at, bits, inside & mask_ & live_.get());
  if (!at.isUniform() || !inside.isUniform())
    return scatter(address.base + (at * lanes() + laneIndex() * 4), bits, inside & mask_);
  const Pointer target = address.base + select<Int>(inside, at * lanes(), 0);
  // Nothing reads the lanes that hold no invocation, so while all others run there is nothing to keep.
  const Bool written = mask_.raw() == running_.raw() ? inside : inside & mask_;
  store(target, select(written, bits, load(varying(bits.type()), target)));
}

// Whether each lane points at a place of its own in one memory, which holds that many 32-bit numbers side by side.
bool Translator::isScatteredWords(const Address& address, uint32_t least, uint32_t most) const {
  if (address.isPerLane || !address.base.isUniform() || address.offset.isUniform()) return false;
  uint32_t count = 0;
  bool isRun = true;
  address.pointee.forEachComponent(module_, [&](uint32_t offset, Scalar scalar) {
    isRun &= offset == 4 * count++ && scalar.bits == 32 && (scalar.op == OpTypeInt || scalar.op == OpTypeFloat);
  });
  return isRun && count >= least && count <= most;
}

Components Translator::loadScatteredWords(const Address& address) const {
  std::vector<Variable<Value>> words;
  address.pointee.forEachComponent(
      module_, [&](uint32_t, Scalar scalar) { words.emplace_back(zero(varying(typeFor(scalar)))); });
  const auto count = static_cast<int>(words.size());
  const Bool hasFirst = isInBounds(address, 0, 4) & mask_;
  const Bool hasLast = isInBounds(address, (count - 1) * 4, 4) & mask_;
  const auto together = [&] {
    const std::array<Int, 4> run = count == 1
                                       ? std::array<Int, 4>{gatherLikelyRow(address.base, address.offset, hasFirst)}
                                       : gatherRun(address.base, address.offset, count, hasFirst);
    for (int i = 0; i < count; ++i) words[i].set(run[i]);
  };
  const auto apart = [&] {
    for (int i = 0; i < count; ++i) words[i].set(loadBits(address, i * 4, kInt));
  };
  when(count == 1 ? Bool(false) : any(hasFirst ^ hasLast), apart, together);
  return valuesOf(words);
}

// Without a layout a narrow component is widened to its word, so that it can pass between stages like any other.
Components Translator::loadFrom(const Address& address) const {
  checkAccess(address);
  if (isScatteredWords(address, 1, 4)) return loadScatteredWords(address);
  Components result;
  address.pointee.forEachComponent(module_, [&](uint32_t offset, Scalar scalar) {
    const auto word = [&](uint32_t index) { return loadBits(address, offset + index * 4, kInt); };
    if (scalar.op == OpTypePointer && !address.mayHoldPointers) {
      result.push_back(zero(typeFor(scalar)));
    } else if (scalar.op == OpTypeBool) {
      result.push_back(Int(word(0)) != 0);
    } else if (scalar.bits == 64) {
      result.push_back(regroupBits({word(0), word(1)}, 64)[0]);
    } else {
      const bool isExact = scalar.bits == 32 || address.pointee.isExplicit;
      result.push_back(isExact ? loadBits(address, offset, typeFor(scalar)) : fit(word(0), scalar));
    }
  });
  return result;
}

void Translator::storeTo(const Address& address, const Components& components) const {
  checkAccess(address);
  if (!address.isConstant && isScatteredWords(address, 1, 1)) {
    return scatterLikelyRow(address.base, address.offset, Int(components.at(0)),
                            isInBounds(address, 0, 4) & mask_ & live_.get());
  }
  size_t next = 0;
  address.pointee.forEachComponent(module_, [&](uint32_t offset, Scalar scalar) {
    Value component = components.at(next++);
    if (scalar.op == OpTypePointer && !address.mayHoldPointers) return;
    if (scalar.op == OpTypeBool || (scalar.bits < 32 && !address.pointee.isExplicit)) {
      component = scalar.isHalf() ? Value(fromHalf(component)) : resize(component, 32, scalar.isSigned);
    }
    for (const Value part : regroupBits({component}, std::min(component.type().bits, 32))) {
      storeBits(address, std::exchange(offset, offset + 4), part);
    }
  });
}

// Images and samplers have no components: their descriptors are traced back from the instruction that uses them.
void Translator::loadValue(const Instruction& instruction) {
  if (module_.decoration(instruction[0], DecorationBuiltIn) == BuiltInHelperInvocation) return isHelper(instruction);
  if (module_.componentCount(instruction.type) > 0) define(instruction, loadFrom(address(instruction[0])));
}

void Translator::storeValue(const Instruction& instruction) {
  const Components components = instruction.op == OpStore ? value(instruction[1]) : loadFrom(address(instruction[1]));
  storeTo(address(instruction[0]), components);
}

void Translator::writePackedIndices(const Instruction& instruction) {
  const InterfaceSlot* slot = shader_.findOutput(Varying::of(BuiltInPrimitiveIndicesNV));
  if (slot == nullptr) return;
  Address indices = variables_.at(slot->variable);
  indices.offset = minUnsigned(integer(instruction[0]), slot->elements) * 4;
  for (uint32_t i = 0; i < 4; ++i) storeBits(indices, i * 4, shiftRightLogical(integer(instruction[1]), i * 8) & 255);
}

void Translator::arrayLength(const Instruction& instruction) {
  const Address block = address(instruction[0]);
  checkDescriptor(block, false);
  const Int bytes = max(block.size - block.offset - block.pointee.offsetOf(module_, instruction[1]), 0);
  const uint32_t stride = block.pointee.member(module_, instruction[1]).stride(module_);
  define(instruction, {divide(bytes, std::max(stride, 1U), false)});
}

// Invocations that can meet at an atomic run on one thread, so the lanes simply take turns.
void Translator::atomic(const Instruction& instruction) {
  const Address target = address(instruction[0]);
  if (instruction.op == OpAtomicLoad) return define(instruction, loadFrom(target));
  if (instruction.op == OpAtomicStore) return storeTo(target, value(instruction[3]));
  // An image's texels have 32 bits, whatever the shader says.
  const Type type = {Type::kInt, module_.scalarOf(instruction.type).bits};
  const bool isTooWide = type.bits > 32 && module_.typeOf(instruction[0])[0] == StorageClassImage;
  if (target.isPerLane || target.isConstant || isTooWide) return define(instruction, zeros(instruction.type));

  checkAccess(target);
  const size_t count = instruction.operands.size();
  const Value operand = count > 3 ? value(instruction[count == 6 ? 4 : 3]).at(0) : zero(type);
  const Value comparator = count == 6 ? value(instruction[5]).at(0) : zero(type);
  const Pointer addresses = target.base + target.offset;
  const Variable<Value> originals(zero(varying(type)));
  forEachBit(laneBits(isInBounds(target, 0, type.bits / 8) & mask_ & live_.get()), [&](Int lane) {
    const Pointer at(extract(addresses, lane));
    const Int old(load(type, at));
    store(at, atomicResult(instruction.op, old, Int(extract(operand, lane)), Int(extract(comparator, lane))));
    originals.set(insert(originals.get(), lane, old));
  });
  define(instruction, {originals.get()});
}

void Translator::interpolateAt(const Instruction& instruction) {
  const Address source = address(instruction[2]);
  const Components argument = instruction.operands.size() > 3 ? widened(instruction[3]) : Components();
  Components result(module_.componentCount(instruction.type), Float(0.0F));
  for (const InterfaceSlot& slot : shader_.inputs) {
    for (uint32_t c = 0; c < result.size() && slot.variable == source.variable && context_.interpolate; ++c) {
      const Bool isMeant = source.offset + c * 4 == slot.word * 4;
      if (isMeant.constant() != 0U)
        result[c] = select(isMeant, context_.interpolate(slot, instruction[1], argument), result[c]);
    }
  }
  define(instruction, fitted(instruction.type, result));
}

}  // namespace vkreel::soft
