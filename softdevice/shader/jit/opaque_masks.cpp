// With AVX-512, LLVM 19 can move logic to and fro for ever between two integers and the masks that are cast from them
// (llvm-project issue 123333). So each such mask passes through an empty piece of assembly, which hides its origin.
#include <llvm/IR/InlineAsm.h>
#include <llvm/IR/InstIterator.h>

#include "softdevice/shader/jit/llvm_state.h"

namespace vkreel::soft::jit {

void hideMasksOfIntegers(llvm::Function& function) {
  for (llvm::Instruction& instruction : llvm::make_early_inc_range(llvm::instructions(function))) {
    auto* mask = llvm::dyn_cast<llvm::BitCastInst>(&instruction);
    if (mask == nullptr || !mask->getDestTy()->isIntOrIntVectorTy(1)) continue;
    // The back end has no integers of fewer bits.
    if (!mask->getSrcTy()->isIntegerTy(8) && !mask->getSrcTy()->isIntegerTy(16)) continue;
    auto* type = llvm::FunctionType::get(mask->getType(), {mask->getType()}, false);
    llvm::CallInst* hidden = llvm::CallInst::Create(llvm::InlineAsm::get(type, "", "=k,0", false), {mask});
    hidden->setDoesNotAccessMemory();
    hidden->insertAfter(mask);
    mask->replaceUsesWithIf(hidden, [&](const llvm::Use& use) { return use.getUser() != hidden; });
  }
}

}  // namespace vkreel::soft::jit
