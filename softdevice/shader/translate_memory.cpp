// Variables, pointers, loads, stores and atomics. An access that is out of bounds reads zero and writes nothing.
#include <algorithm>

#include "softdevice/common/error.h"
#include "softdevice/common/limits.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {

using namespace jit;
using namespace spv;

namespace {

// Variables up to this size are cleared by separate stores, which lets them live in registers.
constexpr uint32_t kSmallVariableBytes = 1024;

Int joinHalves(const Components& halves) { return resize(Int(halves.at(0)), 64) | resize(Int(halves.at(1)), 64) << 32; }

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

void Translator::declareVariable(const Instruction& instruction) {
  const uint32_t storage = instruction[0];
  Address place = {.pointee = {module_[instruction.type][1]}, .variable = instruction.result};
  const uint32_t bytes = module_.componentCount(place.pointee.type) * 4;
  if (storage == StorageClassWorkgroup) {
    place.base = context_.sharedMemory + shader_.sharedOffsets.at(place.variable);
    place.size = bytes;
  } else if (storage == StorageClassPushConstant) {
    place.pointee.isExplicit = place.isConstant = true;
    place.size = kMaxPushConstantBytes;
    atEntry([&] { place.base = read(context_.bindings, &ShaderBindings::pushConstants); });
  } else if (shader_.findResource(place.variable) >= 0) {
    atEntry([&] { place = declareResource(place, storage); });
  } else {
    place.isPerLane = true;
    place.size = bytes;
    place.base = stackBytes(std::max(bytes, 4U) * lanes());
    const auto clear = [&](Int offset) { store(place.base + offset * lanes(), zero(varying(kInt))); };
    if (bytes > kSmallVariableBytes) forRange(0, bytes, 4, clear);
    for (uint32_t offset = 0; offset < bytes && bytes <= kSmallVariableBytes; offset += 4) clear(offset);
    if (instruction.operands.size() > 1) storeTo(place, value(instruction[1]));
    for (const InterfaceSlot& slot : shader_.inputs) {
      if (slot.variable == place.variable)
        store(place.base + slot.component * 4 * lanes(), spread(context_.input(slot)));
    }
  }
  variables_.insert_or_assign(instruction.result, place);
}

Translator::Address Translator::declareResource(Address address, uint32_t storage) {
  const Op type = module_[address.pointee.type].op;
  pickDescriptor(address, 0);
  address.awaitsDescriptor = type == OpTypeArray || type == OpTypeRuntimeArray;
  const Id block = address.awaitsDescriptor ? module_.memberType(address.pointee.type, 0) : address.pointee.type;
  address.pointee.isExplicit = true;
  address.isConstant = storage == StorageClassUniform && module_.decoration(block, DecorationBlock);
  address.uncheckedBytes = shader_.resources[shader_.findResource(address.variable)].uncheckedBytes;
  return address;
}

void Translator::pickDescriptor(Address& address, Int index) {
  const Pointer bound = read(context_.bindings, &ShaderBindings::resources) +
                        shader_.findResource(address.variable) * int{sizeof(BoundResource)};
  const Bool exists = (index == 0) | below(index, read(bound, &BoundResource::count));
  address.descriptor = select(exists, read(bound, &BoundResource::descriptors) + index * int{sizeof(Descriptor)},
                              service(&DeviceServices::nullDescriptor));
  address.base = read(address.descriptor, &Descriptor::data);
  address.size = read(address.descriptor, &Descriptor::size);
  address.awaitsDescriptor = false;
}

Value Translator::output(Varying varying, uint32_t blendIndex) const {
  const InterfaceSlot* slot = shader_.findOutput(varying, blendIndex);
  return slot != nullptr ? loadComponent(variables_.at(slot->variable), slot->component * 4, kFloat) : Int(0);
}

Translator::Address Translator::address(Id pointer) {
  const Instruction& source = module_[pointer];
  if (source.op == OpVariable) return variables_.at(pointer);
  if (source.op == OpFunctionParameter) return address(argumentOf_.at(pointer));
  if (source.op == OpCopyObject) return address(source[0]);
  if (source.op == OpImageTexelPointer) return texelAddress(source);
  if (source.op < OpAccessChain || source.op > OpPtrAccessChain) {
    return fromDeviceAddress(module_[source.type][1], deviceAddressOf(pointer));
  }
  if (source.op != OpPtrAccessChain) {
    Address result = address(source[0]);
    for (const Id index : source.operands.subspan(1)) step(result, index);
    return result;
  }
  const Instruction& baseType = module_.typeOf(source[0]);
  const Int stride = module_.decoration(baseType.result, DecorationArrayStride).value_or(0);
  Address result =
      fromDeviceAddress(baseType[1], deviceAddressOf(source[0]) + resize(integer(source[1]), 64, true) * stride);
  for (const Id index : source.operands.subspan(2)) step(result, index);
  return result;
}

Int Translator::deviceAddressOf(Id pointer) {
  if (value(pointer).size() != 2) unsupported("a pointer that comes from " + opcodeName(module_[pointer].op));
  return joinHalves(value(pointer));
}

Translator::Address Translator::fromDeviceAddress(Id pointee, Int deviceAddress) {
  const Pointer size = stackSlot(kInt);
  const auto translate = [&](Value one) {
    return call(service(&DeviceServices::translateAddress), {service(&DeviceServices::addressSpace), one, size});
  };
  Address result = {.pointee = {pointee, true}, .deviceAddress = deviceAddress};
  if (deviceAddress.isUniform()) {
    result.base = translate(deviceAddress);
    result.size = Int(load(kInt, size));
    return result;
  }
  const Variable<Value> bases(zero(varying(kPointer)));
  const Variable<Value> sizes(zero(varying(kInt)));
  forEachBit(laneBits(mask_), [&](Int lane) {
    bases.set(insert(bases.get(), lane, translate(extract(deviceAddress, lane))));
    sizes.set(insert(sizes.get(), lane, load(kInt, size)));
  });
  result.base = Pointer(bases.get());
  result.size = Int(sizes.get());
  return result;
}

void Translator::step(Address& address, Id index) {
  const LaidOutType parent = address.pointee;
  const Op type = module_[parent.type].op;
  const uint32_t member = type == OpTypeStruct ? module_.requireConstant(index) : 0;
  address.pointee = parent.member(module_, member);
  if (address.awaitsDescriptor) {
    // The index must be dynamically uniform, so any running lane will do.
    pickDescriptor(address, Int(extract(integer(index), countTrailingZeros(laneBits(mask_)) & (lanes() - 1))));
  } else if (type == OpTypeStruct) {
    address.offset = address.offset + parent.offsetOf(module_, member);
  } else {
    // An array in a buffer ends where the buffer does. The limit then only keeps the offset from wrapping.
    const uint32_t stride = parent.stride(module_);
    const bool endsWithBuffer = type == OpTypeRuntimeArray || (type == OpTypeArray && parent.isExplicit);
    const uint32_t limit = endsWithBuffer ? INT32_MAX / std::max(stride, 1U) : module_.memberCount(parent.type);
    address.offset = address.offset + integer(index) * stride;
    address.isValid = address.isValid & below(integer(index), limit) & (address.offset >= 0);
  }
}

Bool Translator::isInBounds(const Address& address, uint32_t offset) const {
  const Int at = address.offset + offset;
  if (const auto known = at.constant(); known && *known + 4 <= address.uncheckedBytes) return address.isValid;
  return address.isValid & below(at, max(address.size - 3, 0));
}

Value Translator::loadComponent(const Address& address, uint32_t offset, Type type) const {
  const Int at = address.offset + offset;
  const Bool inside = isInBounds(address, offset);
  if (address.isPerLane) {
    if (!at.isUniform() || !inside.isUniform())
      return gather(type, address.base + (at * lanes() + laneIndex() * 4), inside & mask_);
    return select(inside, load(varying(type), address.base + select<Int>(inside, at * lanes(), 0)), zero(type));
  }
  const Pointer source = address.base + at;
  if (!source.isUniform() || !inside.isUniform()) return gather(type, source, inside & mask_);
  const Pointer safe = select(inside, source, jit::address(services_, &DeviceServices::zeroWord));
  return address.isConstant ? loadConstant(type, safe) : load(type, safe);
}

void Translator::storeComponent(const Address& address, uint32_t offset, Value component) const {
  const Int at = address.offset + offset;
  const Bool inside = isInBounds(address, offset);
  if (address.isConstant) return;
  if (!address.isPerLane) return scatter(address.base + at, component, inside & mask_ & live_.get());
  if (!at.isUniform() || !inside.isUniform())
    return scatter(address.base + (at * lanes() + laneIndex() * 4), component, inside & mask_);
  const Pointer target = address.base + select<Int>(inside, at * lanes(), 0);
  store(target, select(inside & mask_, component, load(varying(component.type()), target)));
}

Components Translator::loadFrom(const Address& address) const {
  Components result;
  address.pointee.forEachComponent(module_, [&](uint32_t offset, Op scalar) {
    const Value bits = loadComponent(address, offset, scalar == OpTypeFloat ? kFloat : kInt);
    result.push_back(scalar == OpTypeBool ? Int(bits) != 0 : bits);
  });
  return result;
}

void Translator::storeTo(const Address& address, const Components& components) const {
  size_t next = 0;
  address.pointee.forEachComponent(module_, [&](uint32_t offset, Op scalar) {
    const Value component = components.at(next++);
    storeComponent(address, offset, scalar == OpTypeBool ? resize(component, 32) : component);
  });
}

// Images and samplers have no components: their descriptors are traced back from the instruction that uses them.
void Translator::loadValue(const Instruction& instruction) {
  if (module_.componentCount(instruction.type) > 0) define(instruction, loadFrom(address(instruction[0])));
}

void Translator::storeValue(const Instruction& instruction) {
  const Components components = instruction.op == OpStore ? value(instruction[1]) : loadFrom(address(instruction[1]));
  storeTo(address(instruction[0]), components);
}

// Only a device address can also be used as a value.
void Translator::accessChain(const Instruction& instruction) {
  if (module_.componentCount(instruction.type) == 0) return;
  const Address target = address(instruction.result);
  const Int sum = target.deviceAddress + resize(target.offset, 64);
  define(instruction, {resize(sum, 32), resize(sum >> 32, 32)});
}

void Translator::arrayLength(const Instruction& instruction) {
  const Address block = address(instruction[0]);
  const Int bytes = max(block.size - block.offset - block.pointee.offsetOf(module_, instruction[1]), 0);
  const uint32_t stride = block.pointee.member(module_, instruction[1]).stride(module_);
  define(instruction, {divide(bytes, std::max(stride, 1U), false)});
}

// Invocations that can meet at an atomic run on one thread, so the lanes simply take turns.
void Translator::atomic(const Instruction& instruction) {
  const Address target = address(instruction[0]);
  if (instruction.op == OpAtomicLoad) return define(instruction, loadFrom(target));
  if (instruction.op == OpAtomicStore) return storeTo(target, value(instruction[3]));
  if (target.isPerLane || target.isConstant) return define(instruction, zeros(instruction.type));

  const size_t count = instruction.operands.size();
  const Int operand = count > 3 ? integer(instruction[count == 6 ? 4 : 3]) : 0;
  const Int comparator = count == 6 ? integer(instruction[5]) : 0;
  const Pointer addresses = target.base + target.offset;
  const Variable<Value> originals(zero(varying(kInt)));
  forEachBit(laneBits(isInBounds(target, 0) & mask_ & live_.get()), [&](Int lane) {
    const Pointer at(extract(addresses, lane));
    const Int old(load(kInt, at));
    store(at, atomicResult(instruction.op, old, Int(extract(operand, lane)), Int(extract(comparator, lane))));
    originals.set(insert(originals.get(), lane, old));
  });
  define(instruction, {originals.get()});
}

void Translator::interpolateAt(const Instruction& instruction) {
  const Address source = address(instruction[2]);
  const Components argument = instruction.operands.size() > 3 ? value(instruction[3]) : Components();
  Components result = zeros(instruction.type);
  for (const InterfaceSlot& slot : shader_.inputs) {
    for (uint32_t c = 0; c < result.size() && slot.variable == source.variable && context_.interpolate; ++c) {
      const Bool isMeant = source.offset + c * 4 == slot.component * 4;
      if (isMeant.constant() != 0U)
        result[c] = select(isMeant, context_.interpolate(slot, instruction[1], argument), result[c]);
    }
  }
  define(instruction, result);
}

}  // namespace vkreel::soft
