#include "softdevice/shader/module.h"

#include <spirv-tools/libspirv.h>

#include <algorithm>
#include <cstring>

#include "softdevice/common/error.h"
#include "softdevice/shader/rewrite.h"

namespace vkreel::soft {
namespace {

constexpr uint32_t kUndefined = ~0U;
// Counts stop here, which is beyond every limit and leaves a count of bytes inside 32 bits.
constexpr uint64_t kManyComponents = 1 << 24;

}  // namespace

void invalidShader(const std::string& reason) { throw Error(VK_ERROR_INVALID_SHADER_NV, "invalid SPIR-V: " + reason); }

std::string opcodeName(spv::Op op) { return std::string("Op") + spvOpcodeString(op); }

std::string Instruction::text(size_t firstOperand) const {
  const std::span<const uint32_t> rest = operands.subspan(std::min(firstOperand, operands.size()));
  const char* characters = reinterpret_cast<const char*>(rest.data());
  return {characters, strnlen(characters, rest.size_bytes())};
}

Module::Module(std::vector<uint32_t> words)
    : words_(std::move(words)), definitions_(words_.at(3), kUndefined), sizes_(words_.at(3)) {
  for (size_t at = kHeaderWords; at < words_.size(); at += words_[at] >> 16) {
    Instruction next = {static_cast<spv::Op>(words_[at] & 0xffff)};
    bool hasResult = false;
    bool hasType = false;
    spv::HasResultAndType(next.op, &hasResult, &hasType);
    size_t operand = at + 1;
    if (hasType) next.type = words_[operand++];
    if (hasResult) next.result = words_[operand++];
    next.operands = {words_.data() + operand, at + (words_[at] >> 16) - operand};
    if (hasResult) definitions_.at(next.result) = instructions_.size();
    instructions_.push_back(next);

    const auto literal = [&](size_t index) { return index < next.operands.size() ? next[index] : 0; };
    if (next.op == spv::OpDecorate) decorations_[{next[0], kWhole, next[1]}] = literal(2);
    if (next.op == spv::OpMemberDecorate) decorations_[{next[0], next[1], next[2]}] = literal(3);
    if (next.op == spv::OpTypeForwardPointer) sizes_.at(next[0]) = {1, 2};
    if (next.op >= spv::OpTypeVoid && next.op <= spv::OpTypePointer) sizes_[next.result] = measure(next);
  }
}

Module::Size Module::measure(const Instruction& type) const {
  if (type.op >= spv::OpTypeBool && type.op <= spv::OpTypeFloat) return {1, scalarOf(type.result).words()};
  if (type.op == spv::OpTypePointer) {
    if (type[0] == spv::StorageClassPhysicalStorageBuffer) return {1, 2};
    const bool canVary = type[0] == spv::StorageClassStorageBuffer || type[0] == spv::StorageClassWorkgroup;
    const bool varies =
        declares(spv::CapabilityVariablePointersStorageBuffer) || declares(spv::CapabilityVariablePointers);
    return canVary && varies ? Size{3, 4} : Size{};
  }
  const auto total = [&](uint32_t Size::* unit) {
    uint64_t count = 0;
    if (type.op == spv::OpTypeStruct) {
      for (const Id member : type.operands) count += sizes_.at(member).*unit;
    } else if (const uint32_t members = memberCount(type.result); members > 0) {
      count = uint64_t{members} * (sizes_.at(type[0]).*unit);
    }
    return static_cast<uint32_t>(std::min(count, kManyComponents));
  };
  return {total(&Size::components), total(&Size::words)};
}

bool Module::declares(spv::Capability capability) const {
  for (const Instruction& instruction : instructions_) {
    if (instruction.op != spv::OpCapability) break;
    if (instruction[0] == capability) return true;
  }
  return false;
}

Scalar Module::scalarOf(Id type) const {
  const Instruction& definition = (*this)[type];
  switch (definition.op) {
    case spv::OpTypeVector:
    case spv::OpTypeMatrix:
    case spv::OpTypeArray:
      return scalarOf(definition[0]);
    case spv::OpTypeInt:
    case spv::OpTypeFloat:
      return {definition.op, static_cast<int>(definition[0]), definition.op == spv::OpTypeInt && definition[1] != 0};
    case spv::OpTypePointer:
      return {spv::OpTypeInt, 64};
    default:
      return {definition.op};
  }
}

const Instruction& Module::operator[](Id id) const {
  if (id >= definitions_.size() || definitions_[id] == kUndefined)
    invalidShader("%" + std::to_string(id) + " is not defined");
  return instructions_[definitions_[id]];
}

std::span<const Instruction> Module::function(Id id) const {
  const Instruction* first = &(*this)[id];
  const Instruction* end = instructions_.data() + instructions_.size();
  return {first, std::ranges::find(first, end, spv::OpFunctionEnd, &Instruction::op)};
}

std::optional<uint32_t> Module::decoration(Id id, spv::Decoration decoration, uint32_t member) const {
  const auto found = decorations_.find({id, member, decoration});
  return found != decorations_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<uint32_t> Module::constant(Id id) const {
  const Instruction& definition = (*this)[id];
  if (definition.op == spv::OpConstantNull) return 0;
  if (definition.op != spv::OpConstant) return std::nullopt;
  return definition.operands.size() > 1 && definition[1] != 0 ? UINT32_MAX : definition[0];
}

uint32_t Module::requireConstant(Id id) const {
  if (const auto value = constant(id)) return *value;
  unsupported("a size, index or scope given by " + opcodeName((*this)[id].op));
}

uint32_t Module::memberCount(Id type) const {
  const Instruction& definition = (*this)[type];
  if (definition.op == spv::OpTypeStruct) return definition.operands.size();
  if (definition.op == spv::OpTypeArray) return requireConstant(definition[1]);
  return definition.op == spv::OpTypeVector || definition.op == spv::OpTypeMatrix ? definition[1] : 0;
}

Id Module::memberType(Id type, uint32_t index) const {
  const Instruction& definition = (*this)[type];
  return definition[definition.op == spv::OpTypeStruct ? index : 0];
}

uint32_t Module::firstComponent(Id type, uint32_t index) const {
  if ((*this)[type].op != spv::OpTypeStruct) return index * componentCount(memberType(type, 0));
  uint32_t sum = 0;
  for (uint32_t member = 0; member < index; ++member) sum += componentCount(memberType(type, member));
  return sum;
}

}  // namespace vkreel::soft
