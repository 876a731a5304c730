// Divergent control flow. A branch does not jump: it adds its lanes to the mask of its target, and the blocks run one
// after another in the order of the BlockTree, each skipped if no lane has arrived.
#include "softdevice/shader/translator.h"

namespace vkreel::soft {

using namespace jit;
using namespace spv;

namespace {

Variable<Bool> noLanes() { return Variable<Bool>(spread(Bool(false))); }

Id valueFrom(const Instruction& phi, Id predecessor) {
  for (size_t i = 0; i < phi.operands.size(); i += 2) {
    if (phi[i + 1] == predecessor) return phi[i];
  }
  return 0;
}

}  // namespace

// Leaves in mask_ the lanes that returned.
Components Translator::runFunction(Id function) {
  const BlockTree tree(module_, function);
  Frame frame = {.returned = noLanes(), .result = makeVariables(module_[function].type)};
  Frame* caller = std::exchange(frame_, &frame);
  runBlock(tree.root());
  frame_ = caller;
  mask_ = frame.returned.get();
  return valuesOf(frame.result);
}

void Translator::expect(const Block& block) {
  Arrivals arrivals = {noLanes()};
  for (const Instruction& instruction : block.body) {
    if (instruction.op != OpPhi) continue;
    const bool isUniform = isInductionVariable(instruction, block);
    arrivals.phis[instruction.result] =
        isUniform ? Variables{Variable<Value>(zeros(instruction.type).at(0))} : makeVariables(instruction.type);
  }
  frame_->arrivals.insert_or_assign(block.label, std::move(arrivals));
}

// A counter that starts uniform and moves by a constant is the same in all the lanes that are still in the loop.
bool Translator::isInductionVariable(const Instruction& phi, const Block& header) {
  if (!header.isLoop || phi.operands.size() != 4 || module_[phi.type].op != OpTypeInt) return false;
  const Id initial = valueFrom(phi, frame_->block->label);
  if (initial == 0 || !integer(initial).isUniform()) return false;
  const Instruction& next = module_[phi[0] == initial ? phi[2] : phi[0]];
  return (next.op == OpIAdd || next.op == OpISub) && next[0] == phi.result && module_.constant(next[1]);
}

void Translator::enter(const Block& block, Bool parentMask) {
  const Bool mask = block.reconverges ? parentMask : frame_->arrivals.at(block.label).mask.get();
  when(block.reconverges ? Bool(true) : any(mask), [&] {
    mask_ = mask;
    block.isLoop ? runLoop(block) : runBlock(block);
  });
}

void Translator::runLoop(const Block& header) {
  const Bool entering = mask_;
  const Variable<Bool> iterating = frame_->arrivals.at(header.label).mask;
  if (header.afterLoop != nullptr) expect(*header.afterLoop);
  frame_->loops.emplace_back();
  iterating.set(entering);
  doWhile([&] {
    mask_ = iterating.get();
    iterating.set(false);
    runBlock(header);
    return any(iterating.get()) & (Int(loadShared(kInt, service(&DeviceServices::cancelled))) == 0);
  });

  const std::map<Id, Variables> kept = std::move(frame_->loops.back());
  frame_->loops.pop_back();
  mask_ = entering;
  for (const auto& [id, variables] : kept) {
    values_[id] = valuesOf(variables);
    keepForAfterLoop(id);
  }
  if (header.afterLoop != nullptr) enter(*header.afterLoop, entering);
}

void Translator::runBlock(const Block& block) {
  frame_->block = &block;
  for (const Instruction& instruction : block.body.first(block.body.size() - 1)) {
    execute(instruction);
    if (block.outlivesLoop && values_.contains(instruction.result)) keepForAfterLoop(instruction.result);
  }
  for (const Block* child : block.children) expect(*child);
  execute(block.body.back());
  const Bool leaving = mask_;
  for (const Block* child : block.children) enter(*child, leaving);
}

// Lanes leave a loop at different iterations. The optimiser drops the copies that nothing reads.
void Translator::keepForAfterLoop(Id id) {
  if (frame_->loops.empty()) return;
  Variables& variables = frame_->loops.back()[id];
  atEntry([&] { variables = makeVariables(module_[id].type); });
  assign(variables, values_[id], mask_);
}

void Translator::branchTo(Id target, Bool mask) {
  const auto found = frame_->arrivals.find(target);
  if (found == frame_->arrivals.end()) invalidShader("its control flow is not structured");
  const Arrivals& arrivals = found->second;
  arrivals.mask.set(arrivals.mask.get() | mask);
  for (const auto& [id, variables] : arrivals.phis)
    assign(variables, value(valueFrom(module_[id], frame_->block->label)), mask);
}

void Translator::branch(const Instruction& instruction) {
  if (instruction.op == OpBranch) return branchTo(instruction[0], mask_);
  const Bool condition(value(instruction[0]).at(0));
  branchTo(instruction[1], mask_ & condition);
  branchTo(instruction[2], mask_ & !condition);
}

void Translator::branchOnSelector(const Instruction& instruction) {
  Bool unmatched = mask_;
  const Scalar type = module_.scalarOf(module_[instruction[0]].type);
  for (size_t i = 2; i < instruction.operands.size(); i += type.words() + 1) {
    const Bool matches = Int(value(instruction[0]).at(0)) == Int(literal(instruction.operands.subspan(i), type));
    branchTo(instruction[i + type.words()], mask_ & matches);
    unmatched = unmatched & !matches;
  }
  branchTo(instruction[1], unmatched);
}

void Translator::phi(const Instruction& instruction) {
  define(instruction, valuesOf(frame_->arrivals.at(frame_->block->label).phis.at(instruction.result)));
}

// The few calls that SPIRV-Tools leaves, those to functions that return early, are expanded here.
void Translator::callFunction(const Instruction& instruction) {
  size_t argument = 1;
  for (const Instruction& parameter : module_.function(instruction[0])) {
    if (parameter.op != OpFunctionParameter) continue;
    argumentOf_[parameter.result] = instruction[argument];
    values_[parameter.result] = Components(value(instruction[argument++]));
  }
  define(instruction, runFunction(instruction[0]));
}

void Translator::returnFromFunction(const Instruction& instruction) {
  frame_->returned.set(frame_->returned.get() | mask_);
  if (instruction.op == OpReturnValue) assign(frame_->result, value(instruction[0]), mask_);
}

// After a demotion the lanes run on as helpers. The other kinds end their block, so the lanes go nowhere.
void Translator::discard(const Instruction& /*instruction*/) { live_.set(live_.get() & !mask_); }

void Translator::isHelper(const Instruction& instruction) { define(instruction, {!live_.get()}); }

// A subgroup is part of one vector, so it is always in step.
void Translator::barrier(const Instruction& instruction) {
  if (shader_.hasBarriers && module_.requireConstant(instruction[0]) != ScopeSubgroup) suspend();
}

void Translator::emit(const Instruction& instruction) {
  const bool endsPrimitive = instruction.op == OpEndPrimitive || instruction.op == OpEndStreamPrimitive;
  const uint32_t stream = instruction.operands.empty() ? 0 : module_.requireConstant(instruction[0]);
  if (context_.emit) context_.emit(*this, mask_, stream, endsPrimitive);
}

// The first invocation decides. OpEmitMeshTasksEXT also ends its block, so its lanes go nowhere.
void Translator::setCounts(const Instruction& instruction) {
  if (!context_.counts.exists()) return;
  const Pointer isSet = context_.counts + 3 * 4;
  const Int active = select<Int>(Int(load(kInt, isSet)) == 0, laneBits(spread(mask_)), 0);
  forEachBit(active & (0 - active), [&](Int lane) {
    for (uint32_t i = 0; i < std::min<size_t>(instruction.operands.size(), 3); ++i)
      store(context_.counts + i * 4, extract(integer(instruction[i]), lane));
    store(isSet, Int(1));
  });
}

}  // namespace vkreel::soft
