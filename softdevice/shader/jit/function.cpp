#include "softdevice/shader/jit/function.h"

#include <vector>

#include "softdevice/shader/jit/llvm_state.h"

namespace vkreel::soft::jit {
namespace {

namespace intrinsic = llvm::Intrinsic;

thread_local LlvmState* current = nullptr;

llvm::BasicBlock* newBlock() { return llvm::BasicBlock::Create(ir().getContext(), "", state().function); }

void continueIn(llvm::BasicBlock* block) {
  ir().CreateBr(block);
  ir().SetInsertPoint(block);
}

std::vector<int> tabulate(const std::function<int(int)>& function, int count) {
  std::vector<int> values(count);
  for (int lane = 0; lane < count; ++lane) values[lane] = function(lane);
  return values;
}

llvm::LoadInst* emitLoad(Type type, Pointer address) {
  return ir().CreateAlignedLoad(llvmType(type), address.raw(), llvm::Align(1));
}

void suspendPoint(bool isFinal) {
  llvm::Value* token = llvm::ConstantTokenNone::get(ir().getContext());
  llvm::Value* outcome = ir().CreateIntrinsic(intrinsic::coro_suspend, {}, {token, ir().getInt1(isFinal)});
  llvm::BasicBlock* resumed = newBlock();
  ir().CreateSwitch(outcome, state().coroutineExit)->addCase(ir().getInt8(0), resumed);
  ir().SetInsertPoint(resumed);
}

}  // namespace

LlvmState::LlvmState(llvm::Module& module, int laneCount, int widest)
    : builder(module.getContext(), llvm::InstSimplifyFolder(module.getDataLayout())),
      lanes(laneCount),
      vectorLanes(widest) {
  current = this;
  const std::vector<llvm::Type*> parameters(kArgumentCount, builder.getPtrTy());
  function = llvm::Function::Create(llvm::FunctionType::get(builder.getVoidTy(), parameters, false),
                                    llvm::Function::ExternalLinkage, kEntryName, module);
  function->addFnAttr(llvm::Attribute::NoUnwind);
  function->addFnAttr("prefer-vector-width", "512");
  function->addFnAttr("probe-stack", "inline-asm");
  builder.SetInsertPoint(newBlock());
  continueIn(newBlock());
}

LlvmState::~LlvmState() { current = nullptr; }

LlvmState& state() { return *current; }
int lanes() { return state().lanes; }
bool hasFastGathers() { return state().vectorLanes == 16; }
Pointer argument(int index) { return Pointer(Value(state().function->getArg(index))); }

Int eachLane(const std::function<int(int)>& constant, int count) { return perLane(tabulate(constant, count)); }

Value fromLanes(Value value, const std::function<int(int)>& sourceLane, int count) {
  return shuffle(value, tabulate(sourceLane, count));
}

Pointer stackBytes(uint32_t size) {
  llvm::BasicBlock& entry = state().function->getEntryBlock();
  llvm::AllocaInst* slot =
      llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(llvm::ArrayType::get(ir().getInt8Ty(), size));
  slot->setAlignment(llvm::Align(size >= 64 ? 64 : 16));
  return Pointer(Value(slot));
}

Pointer stackSlot(Type type) {
  llvm::BasicBlock& entry = state().function->getEntryBlock();
  return Pointer(Value(llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(llvmType(type))));
}

Value load(Type type, Pointer address) { return Value(emitLoad(type, address)); }

Value loadConstant(Type type, Pointer address) {
  llvm::LoadInst* result = emitLoad(type, address);
  result->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(ir().getContext(), {}));
  return Value(result);
}

Value loadShared(Type type, Pointer address) {
  llvm::LoadInst* result = emitLoad(type, address);
  result->setVolatile(true);
  return Value(result);
}

void store(Pointer address, Value value) { ir().CreateAlignedStore(value.raw(), address.raw(), llvm::Align(1)); }

void prefetch(Pointer address) {
  // For reading, into every level of the data cache.
  ir().CreateIntrinsic(intrinsic::prefetch, {ir().getPtrTy()},
                       {address.raw(), ir().getInt32(0), ir().getInt32(3), ir().getInt32(1)});
}

Value gather(Type element, Pointer addresses, Bool mask) {
  // A mask would add a branch to each lane's load.
  if (!hasFastGathers() && !mask.constant()) {
    const Pointer nothing = stackSlot(element);
    store(nothing, zero(element));
    return gather(element, select(mask, addresses, nothing), true);
  }
  return Value(ir().CreateMaskedGather(llvmType(varying(element)), spread(addresses).raw(), llvm::Align(1),
                                       spread(mask).raw(), zero(varying(element)).raw()));
}

void scatter(Pointer addresses, Value value, Bool mask) {
  ir().CreateMaskedScatter(spread(value).raw(), spread(addresses).raw(), llvm::Align(1), spread(mask).raw());
}

Pointer call(Pointer function, std::initializer_list<Value> arguments) {
  std::vector<llvm::Type*> types;
  std::vector<llvm::Value*> values;
  for (const Value value : arguments) {
    values.push_back(value.raw());
    types.push_back(value.raw()->getType());
  }
  return Pointer(
      Value(ir().CreateCall(llvm::FunctionType::get(ir().getPtrTy(), types, false), function.raw(), values)));
}

void when(Bool condition, const Body& then, const Body& otherwise) {
  if (const auto known = condition.constant()) {
    if (const Body& taken = *known != 0 ? then : otherwise) taken();
    return;
  }
  llvm::BasicBlock* thenBlock = newBlock();
  llvm::BasicBlock* otherBlock = newBlock();
  llvm::BasicBlock* after = otherwise ? newBlock() : otherBlock;
  ir().CreateCondBr(condition.raw(), thenBlock, otherBlock);
  ir().SetInsertPoint(thenBlock);
  then();
  if (otherwise) {
    ir().CreateBr(after);
    ir().SetInsertPoint(otherBlock);
    otherwise();
  }
  continueIn(after);
}

void doWhile(const std::function<Bool()>& body) {
  llvm::BasicBlock* start = newBlock();
  continueIn(start);
  const Bool again = body();
  llvm::BasicBlock* after = newBlock();
  ir().CreateCondBr(again.raw(), start, after);
  ir().SetInsertPoint(after);
}

void forRange(Int begin, Int end, Int step, const std::function<void(Int)>& body) {
  when(begin < end, [&] {
    if ((begin + step >= end).constant() == 1U) return body(begin);
    const Variable<Int> counter(begin);
    doWhile([&] {
      const Int now = counter.get();
      body(now);
      counter.set(now + step);
      return now + step < end;
    });
  });
}

void forEachBit(Int bits, const std::function<void(Int)>& body) {
  when(bits != 0, [&] {
    const Variable<Int> remaining(bits);
    doWhile([&] {
      const Int now = remaining.get();
      body(countTrailingZeros(now));
      remaining.set(now & (now - 1));
      return remaining.get() != 0;
    });
  });
}

void atEntry(const Body& body) {
  const llvm::IRBuilderBase::InsertPointGuard guard(ir());
  ir().SetInsertPoint(state().function->getEntryBlock().getTerminator());
  body();
}

void asCoroutine(Pointer allocate, Pointer allocator, const Body& body) {
  state().function->setPresplitCoroutine();
  llvm::Value* null = zero(kPointer).raw();
  llvm::Value* frame = nullptr;
  atEntry([&] {
    llvm::Value* id = ir().CreateIntrinsic(intrinsic::coro_id, {}, {ir().getInt32(64), null, null, null});
    const Value size(ir().CreateIntrinsic(intrinsic::coro_size, {ir().getInt32Ty()}, {}));
    frame = ir().CreateIntrinsic(intrinsic::coro_begin, {}, {id, call(allocate, {allocator, size}).raw()});
  });
  state().coroutineExit = newBlock();
  body();
  suspendPoint(true);
  ir().CreateUnreachable();
  ir().SetInsertPoint(state().coroutineExit);
  ir().CreateIntrinsic(intrinsic::coro_end, {},
                       {frame, ir().getFalse(), llvm::ConstantTokenNone::get(ir().getContext())});
}

void suspend() { suspendPoint(false); }

}  // namespace vkreel::soft::jit
