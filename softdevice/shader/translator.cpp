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

// These keep the bits of 16-bit floats, which all other operations take as 32-bit ones.
bool onlyMoves(Op op) {
  return op <= OpSpecConstantComposite
             ? op != OpExtInst
             : op == OpSelect || op == OpCopyLogical || (op >= OpVectorExtractDynamic && op <= OpCopyObject);
}

}  // namespace

Translator::Translator(const Shader& shader, StageContext context)
    : shader_(shader),
      module_(shader.module),
      context_(std::move(context)),
      running_(spread(context_.running)),
      mask_(running_),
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
      {OpAccessChain, OpPtrAccessChain, &Translator::definePointer},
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
      {OpConvertFToU, OpFConvert, &Translator::convert},
      {OpConvertPtrToU, OpConvertPtrToU, &Translator::convert},
      {OpConvertUToPtr, OpConvertUToPtr, &Translator::convert},
      {OpBitcast, OpBitcast, &Translator::bitcast},
      {OpSDot, OpSUDotAccSat, &Translator::integerDot},
      {OpPtrEqual, OpPtrDiff, &Translator::comparePointers},
      {OpAssumeTrueKHR, OpAssumeTrueKHR, &Translator::ignore},
      {OpEmitVertex, OpEndStreamPrimitive, &Translator::emit},
      {OpEmitMeshTasksEXT, OpSetMeshOutputsEXT, &Translator::setCounts},
      {OpWritePackedPrimitiveIndices4x8NV, OpWritePackedPrimitiveIndices4x8NV, &Translator::writePackedIndices},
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
      {OpGroupNonUniformElect, OpGroupNonUniformQuadSwap, &Translator::subgroupOperation},
      {OpGroupNonUniformRotateKHR, OpGroupNonUniformRotateKHR, &Translator::subgroupOperation},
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
  // Constants are evaluated on first use, where every block can see them.
  const Instruction& definition = module_[id];
  const bool isConstant =
      (definition.op >= OpConstantTrue && definition.op <= OpSpecConstantOp) || definition.op == OpUndef;
  if (isConstant) atEntry([&] { execute(definition); });
  return values_[id];
}

Int Translator::integer(Id id) {
  const Int number(value(id).at(0));
  if (number.type().bits == 64) return resize(clamp(number, INT32_MIN, INT32_MAX), 32);
  return resize(number, 32, module_.scalarOf(module_[id].type).isSigned);
}

void Translator::define(const Instruction& instruction, Components components) {
  if (components.size() != module_.componentCount(instruction.type)) {
    invalidShader("the result of " + opcodeName(instruction.op) + " does not fit its type");
  }
  values_[instruction.result] = std::move(components);
}

Components Translator::zeros(Id type) const {
  Components result;
  LaidOutType{type}.forEachComponent(module_,
                                     [&](uint32_t, Scalar scalar) { result.push_back(zero(typeFor(scalar))); });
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

Components Translator::widened(Id id) {
  Components components = value(id);
  if (!module_.scalarOf(module_[id].type).isHalf()) return components;
  for (Value& component : components) component = fromHalf(component);
  return components;
}

Components Translator::fitted(Id type, Components components) const {
  size_t next = 0;
  LaidOutType{type}.forEachComponent(module_, [&](uint32_t, Scalar scalar) {
    if (next < components.size()) components[next] = fit(components[next], scalar);
    ++next;
  });
  return components;
}

void Translator::apply(const Operation& operation, const Instruction& instruction, std::span<const uint32_t> operands) {
  Arguments arguments;
  for (const Id operand : operands) arguments.push_back(onlyMoves(instruction.op) ? value(operand) : widened(operand));
  define(instruction, fitted(instruction.type, operation(arguments, module_.componentCount(instruction.type))));
}

void Translator::constant(const Instruction& instruction) {
  Components result = zeros(instruction.type);
  if (instruction.op == OpConstantTrue) result = {Bool(true)};
  if (instruction.op == OpConstant) result = {literal(instruction.operands, module_.scalarOf(instruction.type))};
  define(instruction, result);
}

void Translator::convert(const Instruction& instruction) {
  const Scalar to = module_.scalarOf(instruction.type);
  const bool truncates = module_.decoration(instruction.result, DecorationFPRoundingMode) == FPRoundingModeRTZ;
  Components result = widened(instruction[0]);
  for (Value& component : result) component = convertScalar(instruction.op, component, to, truncates);
  define(instruction, result);
}

void Translator::bitcast(const Instruction& instruction) {
  for (const Id type : {instruction.type, module_[instruction[0]].type}) {
    if (module_[type].op == OpTypePointer && module_.componentCount(type) != 1)
      unsupported("casting a logical pointer");
  }
  define(instruction, regroupBits(value(instruction[0]), module_.scalarOf(instruction.type).bits));
}

void Translator::integerDot(const Instruction& instruction) {
  const int kind = (instruction.op - OpSDot) % 3;  // signed, unsigned or mixed
  const int bits = module_.scalarOf(instruction.type).bits;
  const auto factors = [&](Id id) { return value(id).size() == 1 ? regroupBits(value(id), 8) : value(id); };
  const Components left = factors(instruction[0]);
  const Components right = factors(instruction[1]);
  Int sum = constantOf(bits, 0);
  for (size_t c = 0; c < left.size(); ++c)
    sum = sum + resize(left[c], bits, kind != 1) * resize(right.at(c), bits, kind == 0);
  if (instruction.op >= OpSDotAccSat) sum = addSaturated(sum, Int(value(instruction[2]).at(0)), kind != 1);
  define(instruction, {sum});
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
  const Components both = (*findGlslOperation(number + 1))({widened(instruction[2])}, 0);
  const auto middle = both.begin() + std::ssize(both) / 2;
  const Address second = address(instruction[3]);
  storeTo(second, fitted(second.pointee.type, {middle, both.end()}));
  define(instruction, fitted(instruction.type, {both.begin(), middle}));
}

}  // namespace vkreel::soft
