// The order in which the blocks of a function are emitted, when every lane must pass through all of them.
//
// A block is nested inside its immediate dominator, so values dominate their uses as they did in SPIR-V, and skipping
// a block that no lane reaches skips all that it dominates. The merge block of a loop instead follows the loop.
#pragma once

#include <deque>

#include "softdevice/shader/module.h"

namespace vkreel::soft {

struct Block {
  Id label = 0;
  std::span<const Instruction> body;  // from after the label to the terminator
  std::vector<Block*> successors;
  std::vector<Block*> children;  // each comes after all that can branch to it
  Block* afterLoop = nullptr;
  bool isLoop = false;
  bool reconverges = false;   // every lane that leaves its parent arrives here
  bool outlivesLoop = false;  // its values can be used after a loop that it lies in
};

class BlockTree {
 public:
  BlockTree(const Module& module, Id function);
  const Block& root() const { return blocks_.front(); }

 private:
  std::deque<Block> blocks_;
};

}  // namespace vkreel::soft
