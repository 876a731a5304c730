// The LLVM objects behind value.h and function.h. Only the files of this folder include LLVM's headers.
#pragma once

#include <llvm/Analysis/InstSimplifyFolder.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>

#include "softdevice/shader/jit/value.h"

namespace vkreel::soft::jit {

inline constexpr char kEntryName[] = "routine";

// While one exists, this thread's values are emitted into its function.
struct LlvmState {
  LlvmState(llvm::Module& module, int laneCount, int widest);
  ~LlvmState();
  LlvmState(const LlvmState&) = delete;
  LlvmState& operator=(const LlvmState&) = delete;

  llvm::IRBuilder<llvm::InstSimplifyFolder> builder;
  int lanes;
  int vectorLanes;  // of the widest instructions that it may use
  llvm::Function* function = nullptr;
  llvm::BasicBlock* coroutineExit = nullptr;
};

LlvmState& state();
inline auto& ir() { return state().builder; }
llvm::Type* llvmType(Type type);

// To run after every optimisation.
void makeNansCanonical(llvm::Function& function);
void hideMasksOfIntegers(llvm::Function& function);
void widenMasks(llvm::Function& function);

}  // namespace vkreel::soft::jit
