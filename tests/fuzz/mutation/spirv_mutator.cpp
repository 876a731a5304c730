#include "tests/fuzz/mutation/spirv_mutator.h"

#define SPV_ENABLE_UTILITY_CODE
#include <spirv/unified1/spirv.hpp>

#include <algorithm>

namespace vkreel::fuzz {
namespace {

constexpr size_t kSpirvHeaderWords = 5;

struct Instruction {
  size_t at = 0;
  size_t size = 0;
  spv::Op op = spv::OpNop;
  uint32_t type = 0;
  uint32_t result = 0;
  size_t firstOperand = 1;
};

std::vector<Instruction> instructionsOf(const std::vector<uint32_t>& words) {
  std::vector<Instruction> all;
  for (size_t at = kSpirvHeaderWords; at < words.size(); at += all.back().size) {
    Instruction next{at, words[at] >> 16, static_cast<spv::Op>(words[at] & 0xffff)};
    bool hasResult = false;
    bool hasType = false;
    spv::HasResultAndType(next.op, &hasResult, &hasType);
    next.firstOperand += size_t{hasResult} + size_t{hasType};
    if (next.size < next.firstOperand || next.size > words.size() - at) break;
    if (hasType) next.type = words[at + 1];
    if (hasResult) next.result = words[at + next.firstOperand - 1];
    all.push_back(next);
  }
  return all;
}

// Another id that could stand in its place: a value of the same type, or failing that something of the same kind.
uint32_t relativeOf(uint32_t id, const std::vector<Instruction>& all, size_t user, Dice& dice) {
  const auto old = std::ranges::find(all, id, &Instruction::result);
  if (id == 0 || old == all.end()) return static_cast<uint32_t>(dice.number(id));
  const bool keepsType = old->type != 0 && !dice.oneIn(6);
  std::vector<uint32_t> candidates;
  for (const Instruction& other : all) {
    const bool isKnown = other.at < user || other.op == spv::OpLabel || other.op == spv::OpFunction;
    if (isKnown && other.result != id && (keepsType ? other.type == old->type : other.op == old->op))
      candidates.push_back(other.result);
  }
  return candidates.empty() ? dice.pick(all).result : dice.pick(candidates);
}

bool hasLiterals(spv::Op op) {
  return op == spv::OpConstant || op == spv::OpSpecConstant || op == spv::OpDecorate || op == spv::OpMemberDecorate ||
         op == spv::OpExecutionMode || op == spv::OpCompositeExtract || op == spv::OpCompositeInsert ||
         op == spv::OpVectorShuffle || op == spv::OpExtInst || (op >= spv::OpTypeInt && op <= spv::OpTypeImage);
}

}  // namespace

void mutateSpirv(std::vector<uint32_t>& words, Dice& dice) {
  std::vector<Instruction> all = instructionsOf(words);
  std::erase_if(all,
                [](const Instruction& each) { return each.op >= spv::OpSourceContinued && each.op <= spv::OpLine; });
  if (all.empty() || dice.oneIn(30)) {
    if (!words.empty()) LLVMFuzzerMutate(reinterpret_cast<uint8_t*>(words.data()), 4 * words.size(), 4 * words.size());
    return;
  }
  const Instruction chosen = dice.pick(all);
  const auto first = words.begin() + static_cast<ptrdiff_t>(chosen.at);
  const auto end = first + static_cast<ptrdiff_t>(chosen.size);
  const size_t way = dice.below(16);
  if (way < 10 && chosen.size > chosen.firstOperand) {
    const size_t operand = chosen.firstOperand + dice.below(chosen.size - chosen.firstOperand);
    uint32_t& word = words[chosen.at + operand];
    const bool isLiteral = hasLiterals(chosen.op) ? operand > 1 && !dice.oneIn(4) : dice.oneIn(12);
    if (!isLiteral) {
      word = relativeOf(word, all, chosen.at, dice);
    } else {
      word = dice.oneIn(6) ? dice.real() : static_cast<uint32_t>(dice.number(word));
    }
  } else if (way < 12) {
    *first += static_cast<uint32_t>(dice.below(13)) - 6;  // opcodes with the same operands are neighbours
  } else if (way == 12 && chosen.type != 0) {
    first[1] = relativeOf(chosen.type, all, chosen.at, dice);
  } else if (way < 15) {
    std::vector<uint32_t> copy(first, end);
    if (chosen.result != 0) copy[chosen.firstOperand - 1] = words[3]++;
    words.insert(dice.oneIn(2) ? end : words.begin() + static_cast<ptrdiff_t>(dice.pick(all).at), copy.begin(),
                 copy.end());
  } else {
    words.erase(first, end);
  }
}

}  // namespace vkreel::fuzz
