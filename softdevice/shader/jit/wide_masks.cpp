// Without AVX-512 a mask is a vector of words whose bits are all equal. LLVM tends to pack one into 16 bytes when it
// combines it with another or passes it to another block, and unpacks it wherever it is used. So those masks are
// rewritten as words.
#include <llvm/ADT/MapVector.h>
#include <llvm/IR/InstIterator.h>

#include "softdevice/shader/jit/llvm_state.h"

namespace vkreel::soft::jit {
namespace {

class MaskWidener {
 public:
  explicit MaskWidener(llvm::Function& function) {
    for (llvm::Instruction& instruction : llvm::instructions(function)) {
      const llvm::Type* type = instruction.getType();
      const bool isMask = type->isVectorTy() && type->isIntOrIntVectorTy(1);
      if (isMask && (isLogic(&instruction) || instruction.isUsedOutsideOfBlock(instruction.getParent())))
        wordsOf(&instruction);
    }
    while (!pending_.empty()) connect(pending_.pop_back_val());
  }

  void replaceMasks() const {
    for (const auto& [mask, words] : words_) {
      if (isLogic(mask)) mask->dropAllReferences();
    }
    for (const auto& [mask, words] : words_) {
      for (llvm::Use& use : llvm::make_early_inc_range(mask->uses())) {
        auto* user = llvm::cast<llvm::Instruction>(use.getUser());
        // A comparison stays beside its selection, which may be a minimum or a maximum.
        if (isLogic(mask) || user->getParent() != words->getParent())
          use.set(llvm::IRBuilder<>(user).CreateIsNeg(words));
      }
      if (isLogic(mask)) mask->eraseFromParent();
    }
  }

 private:
  static bool isLogic(const llvm::Instruction* mask) {
    return mask->isBitwiseLogicOp() || llvm::isa<llvm::PHINode, llvm::SelectInst>(mask);
  }

  // Logic gets its operands later, because a loop's masks depend on each other.
  llvm::Value* wordsOf(llvm::Value* value) {
    llvm::Type* type = value->getType()->getWithNewBitWidth(32);
    auto* mask = llvm::dyn_cast<llvm::Instruction>(value);
    if (mask == nullptr) return llvm::IRBuilder<>(value->getContext()).CreateSExt(value, type);
    llvm::Instruction*& words = words_[mask];
    if (words != nullptr) return words;
    if (isLogic(mask)) {
      words = mask->clone();
      words->mutateType(type);
      pending_.push_back(mask);
    } else {
      words = new llvm::SExtInst(mask, type);
    }
    words->insertAfter(mask);
    return words;
  }

  void connect(llvm::Instruction* mask) {
    for (unsigned i = llvm::isa<llvm::SelectInst>(mask) ? 1 : 0; i < mask->getNumOperands(); ++i) {
      llvm::Value* operand = wordsOf(mask->getOperand(i));
      words_[mask]->setOperand(i, operand);
    }
    if (llvm::isa<llvm::SelectInst>(mask) && mask->getOperand(0)->getType()->isVectorTy()) wordsOf(mask->getOperand(0));
  }

  llvm::MapVector<llvm::Instruction*, llvm::Instruction*> words_;
  llvm::SmallVector<llvm::Instruction*> pending_;
};

}  // namespace

void widenMasks(llvm::Function& function) { MaskWidener(function).replaceMasks(); }

}  // namespace vkreel::soft::jit
