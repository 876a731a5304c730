#include "softdevice/shader/translator.h"

#include <spirv/unified1/GLSL.std.450.h>

#include "softdevice/common/error.h"

namespace vkreel::soft {

using namespace jit;
using namespace spv;

namespace {

bool isInterpolation(uint32_t number) {
  return number >= GLSLstd450InterpolateAtCentroid && number <= GLSLstd450InterpolateAtOffset;
}
// Each is followed in the numbering by a form that returns both results.
bool storesSecondResult(uint32_t number) { return number == GLSLstd450Modf || number == GLSLstd450Frexp; }

}  // namespace

Translator::Translator(const Shader& shader, StageContext context)
    : shader_(shader),
      module_(shader.module),
      context_(std::move(context)),
      mask_(spread(context_.running)),
      live_(spread(context_.live)) {
  atEntry([&] { services_ = read(context_.bindings, &ShaderBindings::services); });
  for (const Id variable : shader_.variables) declareVariable(module_[variable]);
  runFunction(shader_.entryPoint);
}

Translator::Handler Translator::findHandler(Op op) {
  struct Row {
    Op first;
    Op last;
    Handler handler;
  };
  static constexpr Row kHandlers[] = {
      {OpNop, OpNop, &Translator::ignore},
      {OpUndef, OpUndef, &Translator::constant},
      {OpLine, OpLine, &Translator::ignore},
      {OpNoLine, OpNoLine, &Translator::ignore},
      {OpExtInst, OpExtInst, &Translator::extended},
      {OpConstantTrue, OpConstant, &Translator::constant},
      {OpConstantNull, OpConstantNull, &Translator::constant},
      {OpSpecConstantOp, OpSpecConstantOp, &Translator::specConstantOp},
      {OpFunction, OpFunctionParameter, &Translator::ignore},
      {OpFunctionCall, OpFunctionCall, &Translator::callFunction},
      {OpVariable, OpVariable, &Translator::declareVariable},
      {OpImageTexelPointer, OpImageTexelPointer, &Translator::ignore},
      {OpLoad, OpLoad, &Translator::loadValue},
      {OpStore, OpCopyMemory, &Translator::storeValue},
      {OpAccessChain, OpPtrAccessChain, &Translator::accessChain},
      {OpArrayLength, OpArrayLength, &Translator::arrayLength},
      {OpVectorShuffle, OpVectorShuffle, &Translator::shuffleVectors},
      {OpCompositeExtract, OpCompositeInsert, &Translator::compositePart},
      {OpTranspose, OpTranspose, &Translator::transpose},
      {OpSampledImage, OpSampledImage, &Translator::ignore},
      {OpImageSampleImplicitLod, OpImageWrite, &Translator::accessImage},
      {OpImage, OpImage, &Translator::ignore},
      {OpImageQuerySizeLod, OpImageQuerySize, &Translator::queryImage},
      {OpImageQueryLod, OpImageQueryLod, &Translator::accessImage},
      {OpImageQueryLevels, OpImageQuerySamples, &Translator::queryImage},
      {OpControlBarrier, OpControlBarrier, &Translator::barrier},
      {OpMemoryBarrier, OpMemoryBarrier, &Translator::ignore},  // invocations that communicate share a thread
      {OpAtomicLoad, OpAtomicXor, &Translator::atomic},
      {OpPhi, OpPhi, &Translator::phi},
      {OpLoopMerge, OpLabel, &Translator::ignore},
      {OpBranch, OpBranchConditional, &Translator::branch},
      {OpSwitch, OpSwitch, &Translator::branchOnSelector},
      {OpKill, OpKill, &Translator::discard},
      {OpReturn, OpReturnValue, &Translator::returnFromFunction},
      {OpUnreachable, OpUnreachable, &Translator::ignore},
      {OpGroupNonUniformElect, OpGroupNonUniformElect, &Translator::elect},
      {OpTerminateInvocation, OpTerminateInvocation, &Translator::discard},
      {OpDemoteToHelperInvocation, OpDemoteToHelperInvocation, &Translator::discard},
      {OpIsHelperInvocationEXT, OpIsHelperInvocationEXT, &Translator::isHelper},
  };
  for (const Row& row : kHandlers) {
    if (op >= row.first && op <= row.last) return row.handler;
  }
  return nullptr;
}

bool Translator::supports(Op op) { return findCoreOperation(op) != nullptr || findHandler(op) != nullptr; }

bool Translator::supportsGlsl(uint32_t number) {
  return findGlslOperation(number) != nullptr || isInterpolation(number) || storesSecondResult(number);
}

void Translator::execute(const Instruction& instruction) {
  if (const Operation* operation = findCoreOperation(instruction.op))
    return apply(*operation, instruction, instruction.operands);
  const Handler handler = findHandler(instruction.op);
  if (handler == nullptr) unsupported("a value that comes from " + opcodeName(instruction.op));
  (this->*handler)(instruction);
}

const Components& Translator::value(Id id) {
  if (values_.contains(id)) return values_[id];
  // Constants are evaluated on first use. They fold, so they belong to no block.
  const Instruction& definition = module_[id];
  const bool isConstant =
      (definition.op >= OpConstantTrue && definition.op <= OpSpecConstantOp) || definition.op == OpUndef;
  if (isConstant) execute(definition);
  return values_[id];
}

void Translator::define(const Instruction& instruction, Components components) {
  if (components.size() != module_.componentCount(instruction.type)) {
    invalidShader("the result of " + opcodeName(instruction.op) + " does not fit its type");
  }
  values_[instruction.result] = std::move(components);
}

Components Translator::zeros(Id type) const {
  Components result;
  LaidOutType{type}.forEachComponent(module_, [&](uint32_t, Op scalar) {
    result.push_back(scalar == OpTypeBool ? zero(kBool) : zero(scalar == OpTypeFloat ? kFloat : kInt));
  });
  return result;
}

Translator::Variables Translator::makeVariables(Id type) const {
  Variables variables;
  for (const Value initial : zeros(type)) variables.emplace_back(spread(initial));
  return variables;
}

Components Translator::valuesOf(const Variables& variables) {
  Components result;
  for (const Variable<Value>& variable : variables) result.push_back(variable.get());
  return result;
}

void Translator::assign(const Variables& variables, const Components& components, Bool mask) const {
  for (size_t c = 0; c < variables.size(); ++c) {
    variables[c].set(components.at(c), variables[c].get().isUniform() ? Bool(true) : mask);
  }
}

void Translator::apply(const Operation& operation, const Instruction& instruction, std::span<const uint32_t> operands) {
  Arguments arguments;
  for (const Id operand : operands) arguments.push_back(value(operand));
  define(instruction, operation(arguments, module_.componentCount(instruction.type)));
}

void Translator::constant(const Instruction& instruction) {
  Components result = zeros(instruction.type);
  if (instruction.op == OpConstantTrue) result = {Bool(true)};
  if (instruction.op == OpConstant) result = {reinterpret(Int(instruction[0]), result.at(0).type())};
  define(instruction, result);
}

// SPIRV-Tools folds most of these, but not all.
void Translator::specConstantOp(const Instruction& instruction) {
  execute({static_cast<Op>(instruction[0]), instruction.type, instruction.result, instruction.operands.subspan(1)});
}

void Translator::compositePart(const Instruction& instruction) {
  const size_t compositeOperand = instruction.op == OpCompositeInsert ? 1 : 0;
  Components whole = value(instruction[compositeOperand]);
  Id type = module_[instruction[compositeOperand]].type;
  size_t first = 0;
  for (const uint32_t index : instruction.operands.subspan(compositeOperand + 1)) {
    first += module_.firstComponent(type, index);
    type = module_.memberType(type, index);
  }
  Components part;
  for (size_t c = 0; c < module_.componentCount(type); ++c) {
    if (instruction.op == OpCompositeInsert) whole.at(first + c) = value(instruction[0]).at(c);
    part.push_back(whole.at(first + c));
  }
  define(instruction, instruction.op == OpCompositeInsert ? whole : part);
}

void Translator::shuffleVectors(const Instruction& instruction) {
  Components both = value(instruction[0]);
  for (const Value component : value(instruction[1])) both.push_back(component);
  Components result;
  for (const uint32_t index : instruction.operands.subspan(2))
    result.push_back(both.at(index < both.size() ? index : 0));
  define(instruction, result);
}

void Translator::transpose(const Instruction& instruction) {
  const Components& matrix = value(instruction[0]);
  const size_t rows = module_.memberCount(instruction.type);
  const size_t columns = matrix.size() / rows;
  Components result;
  for (size_t i = 0; i < matrix.size(); ++i) result.push_back(matrix[i % columns * rows + i / columns]);
  define(instruction, result);
}

void Translator::extended(const Instruction& instruction) {
  const uint32_t number = instruction[1];
  if (isInterpolation(number)) return interpolateAt(instruction);
  if (!storesSecondResult(number))
    return apply(*findGlslOperation(number), instruction, instruction.operands.subspan(2));
  const Components both = (*findGlslOperation(number + 1))({value(instruction[2])}, 0);
  const auto middle = both.begin() + std::ssize(both) / 2;
  storeTo(address(instruction[3]), {middle, both.end()});
  define(instruction, {both.begin(), middle});
}

}  // namespace vkreel::soft
