// When both operands of an addition or a multiplication are NaN, x86 gives the first, and the code generator orders
// operands differently at each vector width. So a computed NaN becomes one fixed NaN wherever its bits can be seen.
// A value that is only moved keeps its bits, since shaders pass integers through floats.
#include <llvm/ADT/SmallPtrSet.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>

#include "softdevice/shader/jit/llvm_state.h"

namespace vkreel::soft::jit {
namespace {

using namespace llvm;

bool isArithmetic(const llvm::Value* value) {
  if (!value->getType()->isFPOrFPVectorTy()) return false;
  if (const auto* call = dyn_cast<IntrinsicInst>(value)) {
    return is_contained({Intrinsic::sqrt, Intrinsic::floor, Intrinsic::ceil, Intrinsic::trunc, Intrinsic::roundeven},
                        call->getIntrinsicID());
  }
  return isa<BinaryOperator>(value);
}

bool passesBitsOn(const User* user) {
  const auto* call = dyn_cast<IntrinsicInst>(user);
  return isa<PHINode, SelectInst, ShuffleVectorInst, InsertElementInst, ExtractElementInst, UnaryOperator>(user) ||
         (call != nullptr && call->getIntrinsicID() == Intrinsic::fabs);
}

// x86's minimum and maximum, as selections: they give the value only if it compares, which a NaN does not.
bool dropsNan(const User* user, const llvm::Value* value) {
  const auto* selection = dyn_cast<SelectInst>(user);
  const auto* condition = selection != nullptr ? dyn_cast<FCmpInst>(selection->getCondition()) : nullptr;
  if (condition == nullptr || !is_contained(condition->operands(), value)) return false;
  return (CmpInst::isOrdered(condition->getPredicate()) && selection->getFalseValue() != value) ||
         (CmpInst::isUnordered(condition->getPredicate()) && selection->getTrueValue() != value);
}

bool readsOnlyValue(const User* user) {
  const auto* call = dyn_cast<IntrinsicInst>(user);
  return isArithmetic(user) || isa<FCmpInst, FPToSIInst>(user) ||
         (call != nullptr && call->getIntrinsicID() == Intrinsic::lrint);
}

bool bitsCanBeSeen(const llvm::Value* value) {
  SmallPtrSet<const llvm::Value*, 16> known;
  SmallVector<const llvm::Value*> pending = {value};
  while (!pending.empty()) {
    const llvm::Value* carrier = pending.pop_back_val();
    for (const User* user : carrier->users()) {
      if (readsOnlyValue(user) || dropsNan(user, carrier)) continue;
      if (!passesBitsOn(user)) return true;
      if (known.insert(user).second) pending.push_back(user);
    }
  }
  return false;
}

}  // namespace

void makeNansCanonical(llvm::Function& function) {
  SmallVector<Instruction*> results;
  for (Instruction& instruction : instructions(function)) {
    if (isArithmetic(&instruction) && bitsCanBeSeen(&instruction)) results.push_back(&instruction);
  }
  for (Instruction* result : results) {
    const SmallVector<Use*> uses(make_pointer_range(result->uses()));
    IRBuilder<> builder(result->getNextNode());
    llvm::Value* fixed =
        builder.CreateSelect(builder.CreateFCmpORD(result, result), result, ConstantFP::getQNaN(result->getType()));
    for (Use* use : uses) use->set(fixed);
  }
}

}  // namespace vkreel::soft::jit
