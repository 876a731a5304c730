// Group operations. A subgroup is four neighbouring lanes, so each operation is a few shuffles within one vector.
#include <spirv/unified1/GLSL.std.450.h>

#include <limits>

#include "softdevice/common/limits.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {

using namespace jit;
using namespace spv;

namespace {

constexpr int kEveryMember = (1 << kSubgroupSize) - 1;

Int memberIndex() { return laneIndex() & (kSubgroupSize - 1); }
Int membersBefore() { return (Int(1) << memberIndex()) - 1; }
Int membersUpTo() { return (Int(2) << memberIndex()) - 1; }

Value ofMember(Value value, int member) {
  return fromLanes(value, [=](int lane) { return lane - lane % kSubgroupSize + member; });
}

// A bit for each member of a lane's subgroup.
Int ballot(Bool mask) { return laneBits(spread(mask)) >> (laneIndex() & -kSubgroupSize) & kEveryMember; }

// Those that a scan or a reduction takes in.
Int membersFor(uint32_t operation, uint32_t clusterSize) {
  if (operation == GroupOperationInclusiveScan) return membersUpTo();
  if (operation == GroupOperationExclusiveScan) return membersBefore();
  return Int((1 << clusterSize) - 1) << (memberIndex() & -clusterSize);
}

// An inactive member gives zero, since what its lane holds depends on the lane count.
Components shuffled(Components components, Int source, Int active) {
  for (Value& component : components) {
    Value result = zero(component.type());
    for (int member = 0; member < kSubgroupSize; ++member) {
      result = select((source == member) & ((active >> member & 1) != 0), ofMember(component, member), result);
    }
    component = result;
  }
  return components;
}

struct Reduction {
  const Operation* operation;
  Value identity;
};

Reduction reductionFor(Op op, int bits) {
  const auto real = [&](float value) { return resizeFloat(value, std::max(bits, 32)); };
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  const Int none = constantOf(bits, 0);
  // In the order of the opcodes.
  const Reduction reductions[] = {
      {findCoreOperation(OpIAdd), none},
      {findCoreOperation(OpFAdd), real(0)},
      {findCoreOperation(OpIMul), constantOf(bits, 1)},
      {findCoreOperation(OpFMul), real(1)},
      {findGlslOperation(GLSLstd450SMin), ~signBit(bits)},
      {findGlslOperation(GLSLstd450UMin), ~none},
      {findGlslOperation(GLSLstd450NMin), real(kInfinity)},
      {findGlslOperation(GLSLstd450SMax), signBit(bits)},
      {findGlslOperation(GLSLstd450UMax), none},
      {findGlslOperation(GLSLstd450NMax), real(-kInfinity)},
      {findCoreOperation(OpBitwiseAnd), ~none},
      {findCoreOperation(OpBitwiseOr), none},
      {findCoreOperation(OpBitwiseXor), none},
      {findCoreOperation(OpLogicalAnd), Bool(true)},
      {findCoreOperation(OpLogicalOr), Bool(false)},
      {findCoreOperation(OpLogicalNotEqual), Bool(false)},
  };
  return reductions[op - OpGroupNonUniformIAdd];
}

Components reduced(Components components, const Reduction& reduction, Int members) {
  for (Value& component : components) {
    Value total = reduction.identity;
    for (int member = 0; member < kSubgroupSize; ++member) {
      const Value next = (*reduction.operation)({{total}, {ofMember(component, member)}}, 1)[0];
      total = select((members >> member & 1) != 0, next, total);
    }
    component = total;
  }
  return components;
}

Bool areAllEqual(const Components& components, bool areFloats, Int active) {
  const Components first = shuffled(components, countTrailingZeros(active), active);
  Bool same = true;
  for (size_t c = 0; c < components.size(); ++c) {
    same = same & (areFloats ? Float(components[c]) == Float(first[c]) : Int(components[c]) == Int(first[c]));
  }
  return (active & ~ballot(same)) == 0;
}

}  // namespace

Value Translator::subgroupBuiltIn(Varying varying) {
  const auto mask = [&](Int bits) { return varying.index == 0 ? bits & kEveryMember : 0; };
  switch (varying.builtIn) {
    case BuiltInSubgroupSize:
      return Int(kSubgroupSize);
    case BuiltInSubgroupLocalInvocationId:
      return memberIndex();
    case BuiltInSubgroupEqMask:
      return mask(Int(1) << memberIndex());
    case BuiltInSubgroupGeMask:
      return mask(~membersBefore());
    case BuiltInSubgroupGtMask:
      return mask(~membersUpTo());
    case BuiltInSubgroupLeMask:
      return mask(membersUpTo());
    case BuiltInSubgroupLtMask:
      return mask(membersBefore());
    default:
      return {};
  }
}

void Translator::subgroupOperation(const Instruction& instruction) {
  const Int active = ballot(mask_);
  const auto condition = [&] { return Bool(value(instruction[1]).at(0)); };
  const auto bits = [&](size_t operand) { return integer(instruction[operand]) & kEveryMember; };
  const auto from = [&](Int member) { return shuffled(value(instruction[1]), member, active); };
  const uint32_t clusterSize = instruction.operands.size() > 3
                                   ? std::min<uint32_t>(module_.requireConstant(instruction[3]), kSubgroupSize)
                                   : kSubgroupSize;
  const auto result = [&]() -> Components {
    switch (instruction.op) {
      case OpGroupNonUniformElect:
        return {(active & membersBefore()) == 0};
      case OpGroupNonUniformAll:
        return {(active & ~ballot(condition())) == 0};
      case OpGroupNonUniformAny:
        return {(active & ballot(condition())) != 0};
      case OpGroupNonUniformAllEqual:
        return {areAllEqual(widened(instruction[1]), module_.scalarOf(module_[instruction[1]].type).op == OpTypeFloat,
                            active)};
      case OpGroupNonUniformBallot:
        return {active & ballot(condition()), Int(0), Int(0), Int(0)};
      case OpGroupNonUniformInverseBallot:
        return {(bits(1) >> memberIndex() & 1) != 0};
      case OpGroupNonUniformBallotBitExtract:
        return {(bits(1) >> integer(instruction[2]) & 1) != 0};
      case OpGroupNonUniformBallotBitCount:
        return {countOnes(bits(2) & membersFor(instruction[1], kSubgroupSize))};
      case OpGroupNonUniformBallotFindLSB:
        return {countTrailingZeros(bits(1))};
      case OpGroupNonUniformBallotFindMSB:
        return {31 - countLeadingZeros(bits(1))};
      case OpGroupNonUniformBroadcastFirst:
        return from(countTrailingZeros(active));
      case OpGroupNonUniformBroadcast:
      case OpGroupNonUniformShuffle:
      case OpGroupNonUniformQuadBroadcast:
        return from(integer(instruction[2]));
      case OpGroupNonUniformShuffleXor:
        return from(memberIndex() ^ integer(instruction[2]));
      case OpGroupNonUniformShuffleUp:
        return from(memberIndex() - integer(instruction[2]));
      case OpGroupNonUniformShuffleDown:
        return from(memberIndex() + integer(instruction[2]));
      case OpGroupNonUniformQuadSwap:
        return from(memberIndex() ^ (integer(instruction[2]) + 1));
      case OpGroupNonUniformRotateKHR:
        return from((memberIndex() & -clusterSize) | ((memberIndex() + integer(instruction[2])) & (clusterSize - 1)));
      default:
        return reduced(widened(instruction[2]), reductionFor(instruction.op, module_.scalarOf(instruction.type).bits),
                       active & membersFor(instruction[1], clusterSize));
    }
  };
  define(instruction, fitted(instruction.type, result()));
}

}  // namespace vkreel::soft
