#include "softdevice/shader/interface.h"

#include <algorithm>
#include <utility>

#include "softdevice/common/error.h"
#include "softdevice/common/limits.h"
#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"
#include "softdevice/shader/memory_layout.h"

namespace vkreel::soft {
namespace {

using namespace spv;

// Compilers declare ClipDistance and the rest of gl_PerVertex whether or not they are written.
bool touchesMember(const Module& module, const InterfaceSlot& slot, uint32_t member) {
  const size_t index = slot.elements > 0 ? 2 : 1;
  return std::ranges::any_of(module.instructions(), [&](const Instruction& instruction) {
    const Op op = instruction.op;
    const bool isChain = op == OpAccessChain || op == OpInBoundsAccessChain;
    if (op == OpCopyMemory) return instruction[0] == slot.variable || instruction[1] == slot.variable;
    if (!(isChain || op == OpLoad || op == OpStore) || instruction[0] != slot.variable) return false;
    return !isChain || instruction.operands.size() <= index || module.constant(instruction[index]) == member;
  });
}

struct Flattener {
  // `slot` holds what has been inherited from the enclosing variable and structures.
  void add(Id decorated, uint32_t member, Id type, InterfaceSlot slot) {
    const auto find = [&](Decoration decoration) { return module.decoration(decorated, decoration, member); };
    slot.isFlat |= find(DecorationFlat).has_value();
    slot.isNoPerspective |= find(DecorationNoPerspective).has_value();
    slot.isCentroid |= find(DecorationCentroid).has_value();
    slot.isPerSample |= find(DecorationSample).has_value();
    slot.isPerPrimitive |= find(DecorationPerPrimitiveEXT).has_value();
    slot.blendIndex = find(DecorationIndex).value_or(slot.blendIndex);
    slot.feedback = {find(DecorationStream).value_or(slot.feedback.stream),
                     find(DecorationXfbBuffer).value_or(slot.feedback.buffer),
                     find(DecorationXfbStride).value_or(slot.feedback.stride), slot.feedback.offset};
    if (const auto offset = find(DecorationOffset); offset && !slot.feedback.offset) {
      slot.feedback.offset = feedbackOffset = *offset;
    }
    location = find(DecorationLocation).value_or(location);
    if (const auto builtIn = find(DecorationBuiltIn)) {
      const bool isUsed = member == Module::kWhole || slot.feedback.offset || touchesMember(module, slot, member);
      for (uint32_t i = 0; i < module.wordCount(type); ++i) emit(slot, Varying::of(*builtIn, i), isUsed);
    } else {
      addType(type, slot, find(DecorationComponent).value_or(0));
    }
  }

  void addType(Id type, InterfaceSlot slot, uint32_t firstComponent) {
    const Op op = module[type].op;
    const auto align = [&] { feedbackOffset = roundUp(feedbackOffset, hasWideMember(type) ? 8U : 4U); };
    align();
    if (op == OpTypeStruct) {
      for (uint32_t i = 0; i < module.memberCount(type); ++i) add(type, i, module.memberType(type, i), slot);
    } else if (op == OpTypeArray || op == OpTypeMatrix) {
      const Id element = module.memberType(type, 0);
      for (uint32_t i = 0; i < module.memberCount(type); ++i) {
        addType(element, slot, firstComponent);
        // Each element of an array of blocks is captured in a buffer of its own.
        if (module.decoration(element, DecorationBlock)) ++slot.feedback.buffer;
      }
    } else {
      const uint64_t end = uint64_t{firstComponent} + module.wordCount(type);
      if (location + divideRoundingUp<uint64_t>(end, 4) > kMaxLocations) {
        unsupported("a shader interface beyond " + std::to_string(kMaxLocations) + " locations of 4 components");
      }
      for (uint32_t c = firstComponent; c < end; ++c) emit(slot, Varying::at(location, c), true);
      location += divideRoundingUp<uint32_t>(end, 4);
    }
    align();
  }

  bool hasWideMember(Id type) const { return module.wordCount(type) != module.componentCount(type); }

  void emit(InterfaceSlot slot, Varying varying, bool isUsed) {
    slot.varying = varying;
    slot.wordInElement = word;
    slot.word += word++;
    if (slot.feedback.offset) slot.feedback.offset = std::exchange(feedbackOffset, feedbackOffset + 4);
    if (isUsed) slots.push_back(slot);
  }

  const Module& module;
  std::vector<InterfaceSlot>& slots;
  uint32_t location = 0;
  uint32_t word = 0;
  uint32_t feedbackOffset = 0;
};

enum class Home { kLane, kBlock, kArrayInBlock };

Home homeOf(const Module& module, VkShaderStageFlagBits stage, Id variable) {
  const uint32_t builtIn = module.decoration(variable, DecorationBuiltIn).value_or(Varying::kUser);
  const bool isLevel = builtIn == BuiltInTessLevelOuter || builtIn == BuiltInTessLevelInner;
  const Home shared =
      isLevel || isDecoratedWithin(module, variable, DecorationPatch) ? Home::kBlock : Home::kArrayInBlock;
  if (module[variable][0] == StorageClassInput) {
    const bool readsPrimitives = stage > VK_SHADER_STAGE_VERTEX_BIT && stage <= VK_SHADER_STAGE_GEOMETRY_BIT;
    const bool comesFromShader = isLevel || builtIn <= BuiltInCullDistance || builtIn == Varying::kUser;
    return readsPrimitives && comesFromShader ? shared : Home::kLane;
  }
  if (stage == VK_SHADER_STAGE_TASK_BIT_NV || builtIn == BuiltInPrimitiveCountNV) return Home::kBlock;
  return stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT || stage == VK_SHADER_STAGE_MESH_BIT_EXT ? shared
                                                                                                    : Home::kLane;
}

}  // namespace

bool isDecoratedWithin(const Module& module, Id variable, Decoration decoration) {
  Id type = module.typeOf(variable)[1];
  while (module[type].op == OpTypeArray) type = module.memberType(type, 0);
  return module.decoration(variable, decoration) || module.decoration(type, decoration, 0);
}

void addInterfaceSlots(const Module& module, VkShaderStageFlagBits stage, Id variable,
                       std::vector<InterfaceSlot>& slots, InterfaceBlock& block) {
  Id type = module.typeOf(variable)[1];
  InterfaceSlot slot = {.variable = variable};
  const Home home = homeOf(module, stage, variable);
  if (home != Home::kLane) {
    slot.isInBlock = true;
    slot.word = block.offsets[variable] = block.words;
    block.words = std::min<uint32_t>(block.words + module.wordCount(type), INT32_MAX);
  }
  if (home == Home::kArrayInBlock) {
    if (module[type].op != OpTypeArray) invalidShader("an input or output for each vertex is not an array");
    slot.elements = module.memberCount(type);
    type = module.memberType(type, 0);
    slot.stride = module.wordCount(type);
  }
  if (module.wordCount(type) > kMaxLocations * 4) unsupported("a shader input or output of more than 128 components");
  Flattener{module, slots}.add(variable, Module::kWhole, type, slot);
}

}  // namespace vkreel::soft
