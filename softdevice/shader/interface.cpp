#include "softdevice/shader/interface.h"

#include <algorithm>

#include "softdevice/common/error.h"
#include "softdevice/common/limits.h"

namespace vkreel::soft {
namespace {

// Compilers declare ClipDistance and the rest of gl_PerVertex whether or not they are written.
bool touchesMember(const Module& module, Id variable, uint32_t member) {
  return std::ranges::any_of(module.instructions(), [&](const Instruction& instruction) {
    const spv::Op op = instruction.op;
    const bool isChain = op == spv::OpAccessChain || op == spv::OpInBoundsAccessChain;
    if (!(isChain || op == spv::OpLoad || op == spv::OpStore || op == spv::OpCopyMemory) || instruction[0] != variable)
      return false;
    return !isChain || instruction.operands.size() < 2 || module.constant(instruction[1]) == member;
  });
}

struct Flattener {
  // `slot` holds what has been inherited from the enclosing variable and structures.
  void add(Id decorated, uint32_t member, Id type, InterfaceSlot slot, uint32_t firstComponent) {
    const auto find = [&](spv::Decoration decoration) { return module.decoration(decorated, decoration, member); };
    slot.isFlat |= find(spv::DecorationFlat).has_value();
    slot.isNoPerspective |= find(spv::DecorationNoPerspective).has_value();
    slot.isCentroid |= find(spv::DecorationCentroid).has_value();
    slot.isPerSample |= find(spv::DecorationSample).has_value();
    slot.blendIndex = find(spv::DecorationIndex).value_or(slot.blendIndex);
    location = find(spv::DecorationLocation).value_or(location);
    if (const auto builtIn = find(spv::DecorationBuiltIn)) {
      const bool isUsed = member == Module::kWhole || touchesMember(module, slot.variable, member);
      for (uint32_t i = 0; i < module.componentCount(type); ++i)
        emit(slot, Varying::of(spv::BuiltIn(*builtIn), i), isUsed);
    } else {
      addType(type, slot, find(spv::DecorationComponent).value_or(firstComponent));
    }
  }

  void addType(Id type, const InterfaceSlot& slot, uint32_t firstComponent) {
    const spv::Op op = module[type].op;
    if (op == spv::OpTypeStruct) {
      for (uint32_t i = 0; i < module.memberCount(type); ++i) add(type, i, module.memberType(type, i), slot, 0);
    } else if (op == spv::OpTypeArray || op == spv::OpTypeMatrix) {
      for (uint32_t i = 0; i < module.memberCount(type); ++i) addType(module.memberType(type, i), slot, firstComponent);
    } else {
      if (location >= kMaxLocations || firstComponent > 4 - module.componentCount(type)) {
        unsupported("a shader interface beyond " + std::to_string(kMaxLocations) + " locations of 4 components");
      }
      for (uint32_t i = 0; i < module.componentCount(type); ++i)
        emit(slot, Varying::at(location, firstComponent + i), true);
      ++location;
    }
  }

  void emit(InterfaceSlot slot, Varying varying, bool isUsed) {
    slot.varying = varying;
    slot.component = component++;
    if (isUsed) slots.push_back(slot);
  }

  const Module& module;
  std::vector<InterfaceSlot>& slots;
  uint32_t location = 0;
  uint32_t component = 0;
};

}  // namespace

void addInterfaceSlots(const Module& module, Id variable, std::vector<InterfaceSlot>& slots) {
  const Id type = module.typeOf(variable)[1];
  if (module.componentCount(type) > kMaxLocations * 4)
    unsupported("a shader input or output of more than 128 components");
  Flattener{module, slots}.add(variable, Module::kWhole, type, {.variable = variable}, 0);
}

}  // namespace vkreel::soft
