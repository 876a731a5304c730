// Variables, and where pointers point.
#include "softdevice/common/error.h"
#include "softdevice/common/limits.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {

using namespace jit;
using namespace spv;

namespace {

// Variables up to this size are cleared by separate stores, which lets them live in registers.
constexpr uint32_t kSmallVariableBytes = 1024;

Int bitsOf(Pointer pointer) { return Int(reinterpret(pointer, kInt64.withLanes(pointer.type().lanes))); }

}  // namespace

void Translator::declareVariable(const Instruction& instruction) {
  const uint32_t storage = instruction[0];
  const Id id = instruction.result;
  Address place = {.pointee = {module_[instruction.type][1]}, .variable = id};
  place.size = module_.wordCount(place.pointee.type) * 4;
  if (storage == StorageClassWorkgroup) {
    place.base = context_.sharedMemory + shader_.sharedOffsets.at(id);
  } else if (shader_.payloads.contains(id)) {
    place.pointee = shader_.payloads.at(id);
    place.base = context_.payload;
    place.size = shader_.payloadBytes;
    place.isConstant = shader_.stage == VK_SHADER_STAGE_MESH_BIT_EXT;
  } else if (shader_.inputBlock.offsets.contains(id)) {
    place.base = context_.inputBlock + shader_.inputBlock.offsets.at(id) * 4;
    place.isConstant = true;
  } else if (shader_.outputBlock.offsets.contains(id)) {
    place.base = context_.outputBlock + shader_.outputBlock.offsets.at(id) * 4;
  } else if (storage == StorageClassPushConstant) {
    place.pointee.isExplicit = place.isConstant = true;
    place.size = shader_.pushConstantBytes;
    atEntry([&] { place.base = read(context_.bindings, &ShaderBindings::pushConstants); });
  } else if (shader_.findResource(id) >= 0) {
    atEntry([&] { place = declareResource(place); });
  } else {
    place = declarePerLane(place, instruction);
  }
  variables_.insert_or_assign(id, place);
  definePointer(instruction);
}

Translator::Address Translator::declarePerLane(Address address, const Instruction& instruction) {
  const uint32_t bytes = module_.wordCount(address.pointee.type) * 4;
  address.isPerLane = true;
  address.mayHoldPointers = instruction[0] == StorageClassFunction || instruction[0] == StorageClassPrivate;
  address.base = stackBytes(std::max(bytes, 4U) * lanes());
  const auto clear = [&](Int offset) { store(address.base + offset * lanes(), zero(varying(kInt))); };
  if (bytes > kSmallVariableBytes) forRange(0, bytes, 4, clear);
  for (uint32_t offset = 0; offset < bytes && bytes <= kSmallVariableBytes; offset += 4) clear(offset);
  if (instruction.operands.size() > 1) storeTo(address, value(instruction[1]));
  for (const InterfaceSlot& slot : shader_.inputs) {
    if (slot.variable != address.variable) continue;
    const Value general = subgroupBuiltIn(slot.varying);
    store(address.base + slot.word * 4 * lanes(), spread(general.exists() ? general : context_.input(slot)));
  }
  return address;
}

Translator::Address Translator::declareResource(Address address) {
  const Op type = module_[address.pointee.type].op;
  pickDescriptor(address, 0);
  address.awaitsDescriptor = type == OpTypeArray || type == OpTypeRuntimeArray;
  const Resource& resource = shader_.resources[shader_.findResource(address.variable)];
  address.pointee.isExplicit = true;
  address.isConstant = resource.isUniformBuffer;
  address.uncheckedBytes = resource.uncheckedBytes;
  if (resource.isUniformBuffer ? shader_.checks.uniformRanges : shader_.checks.storageRanges)
    address.exactOffset = constantOf(64, 0);
  return address;
}

void Translator::pickDescriptor(Address& address, Int index) {
  const Pointer bound = read(context_.bindings, &ShaderBindings::resources) +
                        shader_.findResource(address.variable) * int{sizeof(BoundResource)};
  const Bool exists = (index == 0) | below(index, read(bound, &BoundResource::count));
  address.descriptor = select(exists, read(bound, &BoundResource::descriptors) + index * int{sizeof(Descriptor)},
                              service(&DeviceServices::nullDescriptor));
  address.base = readEach(address.descriptor, &Descriptor::data);
  address.size = readEach(address.descriptor, &Descriptor::size);
  address.element = index;
  address.awaitsDescriptor = false;
}

Translator::Address Translator::address(Id pointer) {
  const Instruction& source = module_[pointer];
  if (source.op == OpVariable) return variables_.at(pointer);
  if (source.op == OpFunctionParameter) return address(argumentOf_.at(pointer));
  if (source.op == OpCopyObject) return address(source[0]);
  if (source.op == OpImageTexelPointer) return texelAddress(source);
  if (source.op < OpAccessChain || source.op > OpPtrAccessChain) return fromValue(pointer);

  Address result;
  if (source.op != OpPtrAccessChain) {
    result = address(source[0]);
  } else if (value(source[0]).size() == 1) {
    const Int distance = resize(value(source[1]).at(0), 64, true) * elementStride(source[0]);
    result = fromDeviceAddress(module_.typeOf(source[0])[1], Int(value(source[0])[0]) + distance);
  } else {
    result = address(source[0]);
    result.offset = result.offset + integer(source[1]) * elementStride(source[0]);
    followOffset(result, integer(source[1]), elementStride(source[0]));
    result.isValid = result.isValid & (result.offset >= 0) & Bool(!result.isPerLane);
  }
  for (const Id index : source.operands.subspan(source.op == OpPtrAccessChain ? 2 : 1)) step(result, index);
  return result;
}

uint32_t Translator::elementStride(Id pointer) const {
  const Instruction& type = module_.typeOf(pointer);
  if (type[0] == StorageClassWorkgroup) return module_.wordCount(type[1]) * 4;
  return module_.decoration(type.result, DecorationArrayStride).value_or(0);
}

Translator::Address Translator::fromValue(Id pointer) {
  const Instruction& type = module_.typeOf(pointer);
  const Components& parts = value(pointer);
  if (parts.empty()) unsupported("a pointer that comes from " + opcodeName(module_[pointer].op));
  if (parts.size() == 1) return fromDeviceAddress(type[1], Int(parts[0]));
  return {.pointee = {type[1], type[0] == StorageClassStorageBuffer},
          .base = Pointer(reinterpret(parts[0], kPointer.withLanes(parts[0].type().lanes))),
          .size = Int(parts[1]),
          .offset = Int(parts[2])};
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
    // Unless the shader says otherwise, every running lane has the same index.
    const Int lane = countTrailingZeros(laneBits(mask_)) & (lanes() - 1);
    pickDescriptor(address, shader_.indexesNonUniformly ? integer(index) : Int(extract(integer(index), lane)));
  } else if (type == OpTypeStruct) {
    address.offset = address.offset + parent.offsetOf(module_, member);
    followOffset(address, 1, parent.offsetOf(module_, member));
  } else {
    // An array in a buffer ends where the buffer does. The limit then only keeps the offset from wrapping.
    const uint32_t stride = parent.stride(module_);
    const bool endsWithBuffer = type == OpTypeRuntimeArray || (type == OpTypeArray && parent.isExplicit);
    const uint32_t limit = endsWithBuffer ? INT32_MAX / std::max(stride, 1U) : module_.memberCount(parent.type);
    address.offset = address.offset + integer(index) * stride;
    followOffset(address, integer(index), stride);
    address.isValid = address.isValid & below(integer(index), limit) & (address.offset >= 0);
  }
}

// Only device addresses and variable pointers can also be used as values.
void Translator::definePointer(const Instruction& instruction) {
  if (module_.componentCount(instruction.type) == 0) return;
  const Address target = address(instruction.result);
  if (!module_.isVariablePointer(instruction.type)) {
    return define(instruction, {target.deviceAddress + resize(target.offset, 64)});
  }
  define(instruction, {bitsOf(target.base), select<Int>(target.isValid, target.size, 0), target.offset});
}

void Translator::comparePointers(const Instruction& instruction) {
  const auto place = [&](Id pointer) {
    if (value(pointer).size() == 1) return Int(value(pointer)[0]);
    const Address target = address(pointer);
    return bitsOf(target.base) + resize(target.offset, 64, true);
  };
  const Int difference = place(instruction[0]) - place(instruction[1]);
  if (instruction.op != OpPtrDiff) return define(instruction, {(difference == 0) ^ (instruction.op == OpPtrNotEqual)});
  const Int stride = std::clamp<uint32_t>(elementStride(instruction[0]), 1, INT32_MAX);
  define(instruction, fitted(instruction.type, {divide(difference, stride, true)}));
}

}  // namespace vkreel::soft
