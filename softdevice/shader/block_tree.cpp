#include "softdevice/shader/block_tree.h"

#include <algorithm>
#include <set>
#include <unordered_map>

namespace vkreel::soft {
namespace {

std::vector<Id> targetsOf(const Module& module, const Instruction& terminator) {
  if (terminator.op == spv::OpBranch) return {terminator[0]};
  if (terminator.op == spv::OpBranchConditional) return {terminator[1], terminator[2]};
  if (terminator.op != spv::OpSwitch) return {};
  std::vector<Id> targets;
  const size_t step = 1 + module.wordCount(module[terminator[0]].type);
  for (size_t i = 1; i < terminator.operands.size(); i += step) targets.push_back(terminator[i]);
  return targets;
}

void addInPostOrder(Block* block, std::set<Block*>& seen, std::vector<Block*>& order) {
  if (!seen.insert(block).second) return;
  for (Block* successor : block->successors) addInPostOrder(successor, seen, order);
  order.push_back(block);
}

// Back edges cannot change a dominator in a structured function, so one sweep along the forward edges finds them all.
std::unordered_map<Block*, Block*> findDominators(const std::vector<Block*>& order) {
  std::unordered_map<Block*, size_t> position;
  for (Block* block : order) position.emplace(block, position.size());
  std::unordered_map<Block*, Block*> dominator;
  for (Block* block : order) {
    for (Block* successor : block->successors) {
      if (position[successor] <= position[block]) continue;
      Block* known = dominator.emplace(successor, block).first->second;
      for (Block* other = block; known != other;) {
        Block*& later = position[known] > position[other] ? known : other;
        later = dominator[later];
      }
      dominator[successor] = known;
    }
  }
  return dominator;
}

// Returns where lanes can go when they leave a block and all that is nested in it. Null stands for out of the function.
std::set<const Block*> markReconvergence(Block& block) {
  std::set<const Block*> exits(block.successors.begin(), block.successors.end());
  const bool calls = std::ranges::count(block.body, spv::OpFunctionCall, &Instruction::op) > 0;
  if (exits.empty() || calls) exits.insert(nullptr);
  const auto enter = [&](Block& child) {
    child.reconverges = exits == std::set<const Block*>{&child};
    exits.erase(&child);
    exits.merge(markReconvergence(child));
  };
  for (Block* child : block.children) enter(*child);
  exits.erase(&block);
  if (block.afterLoop != nullptr) enter(*block.afterLoop);
  return exits;
}

}  // namespace

BlockTree::BlockTree(const Module& module, Id function) {
  std::unordered_map<Id, Block*> labelled;
  for (const Instruction& instruction : module.function(function)) {
    if (instruction.op == spv::OpLabel) {
      labelled[instruction.result] = &blocks_.emplace_back(Block{instruction.result, {&instruction + 1, 0}});
    } else if (!blocks_.empty()) {
      blocks_.back().body = {blocks_.back().body.data(), &instruction + 1};
    }
  }
  if (blocks_.empty()) invalidShader("a function has no body");

  std::unordered_map<Block*, Block*> loopEndingAt;
  for (Block& block : blocks_) {
    for (const Id target : targetsOf(module, block.body.back())) block.successors.push_back(labelled.at(target));
    const auto merge = std::ranges::find(block.body, spv::OpLoopMerge, &Instruction::op);
    block.isLoop = merge != block.body.end();
    if (block.isLoop) loopEndingAt[labelled.at((*merge)[0])] = &block;
  }

  std::set<Block*> seen;
  std::vector<Block*> order;
  addInPostOrder(&blocks_.front(), seen, order);
  std::ranges::reverse(order);
  const std::unordered_map<Block*, Block*> dominator = findDominators(order);
  for (Block* block : std::span(order).subspan(1)) {
    const auto loop = loopEndingAt.find(block);
    if (loop == loopEndingAt.end()) {
      dominator.at(block)->children.push_back(block);
      continue;
    }
    loop->second->afterLoop = block;
    for (Block* inside = block; inside != loop->second;) {
      inside = dominator.at(inside);
      inside->outlivesLoop = true;
    }
  }
  markReconvergence(blocks_.front());
}

}  // namespace vkreel::soft
