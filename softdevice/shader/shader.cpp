#include "softdevice/shader/shader.h"

#include <algorithm>
#include <set>

#include "softdevice/common/error.h"
#include "softdevice/common/limits.h"
#include "softdevice/shader/support.h"

namespace vkreel::soft {
namespace {

constexpr int kMaxCallDepth = 64;

bool isAtomic(spv::Op op) { return op >= spv::OpAtomicLoad && op <= spv::OpAtomicXor; }

bool accessesTexels(spv::Op op) {
  return usesSampler(op) || op == spv::OpImageFetch || op == spv::OpImageRead || op == spv::OpImageWrite ||
         op == spv::OpImageTexelPointer;
}

bool isDeviceMemory(uint32_t storage) {
  return storage == spv::StorageClassStorageBuffer || storage == spv::StorageClassUniform ||
         storage == spv::StorageClassPhysicalStorageBuffer || storage == spv::StorageClassImage;
}

// The operands that could be global variables.
std::span<const uint32_t> pointerOperands(const Instruction& instruction) {
  const spv::Op op = instruction.op;
  if (op == spv::OpFunctionCall || op == spv::OpSelect || op == spv::OpPhi || op == spv::OpCompositeConstruct ||
      (op >= spv::OpPtrEqual && op <= spv::OpPtrDiff)) {
    return instruction.operands;
  }
  if (instruction.op == spv::OpExtInst) return instruction.operands.subspan(2);
  if (op == spv::OpCopyMemory || op == spv::OpStore) return instruction.operands.first(2);
  if (op == spv::OpVariable) return instruction.operands.subspan(1);
  if (op == spv::OpFunction || instruction.operands.empty()) return {};
  return instruction.operands.first(1);
}

bool hasGroups(VkShaderStageFlagBits stage) {
  return stage >= VK_SHADER_STAGE_COMPUTE_BIT || stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
}

template <class T>
int indexIn(const std::vector<T>& list, typename std::vector<T>::const_iterator found) {
  return found == list.end() ? -1 : static_cast<int>(found - list.begin());
}

}  // namespace

struct Shader::Scan {
  std::set<Id> used;
  std::vector<const Instruction*> imageInstructions;
  SizeBudget budget;
};

bool usesSampler(spv::Op op) {
  return (op >= spv::OpImageSampleImplicitLod && op <= spv::OpImageDrefGather && op != spv::OpImageFetch) ||
         op == spv::OpImageQueryLod;
}

Id traceHandle(const Module& module, Id handle, bool wantsSampler) {
  const Instruction& source = module[handle];
  if (source.op == spv::OpSampledImage) return traceHandle(module, source[wantsSampler ? 1 : 0], wantsSampler);
  const bool passesOn = source.op == spv::OpLoad || source.op == spv::OpImage || source.op == spv::OpCopyObject;
  return passesOn ? traceHandle(module, source[0], wantsSampler) : handle;
}

Shader::Shader(std::span<const uint32_t> words, const VkPipelineShaderStageCreateInfo& info, ShaderChecks wanted)
    : source(words, info), module(prepareSpirv(source, info.stage)), stage(info.stage), checks(wanted) {
  indexesNonUniformly = module.declares(spv::CapabilityShaderNonUniform);
  readsAttachments = module.declares(spv::CapabilityInputAttachment);
  Scan scan;
  findEntryPoint(info.pName, scan);
  readExecutionModes();
  scanFunction(entryPoint, 0, scan);
  for (const Instruction& instruction : module.instructions()) {
    if (instruction.op == spv::OpFunction) break;
    checkDeclaration(instruction);
    if (instruction.op != spv::OpVariable || !scan.used.contains(instruction.result)) continue;
    scan.budget.spend(module, instruction);
    addVariable(instruction);
  }
  for (const Instruction* instruction : scan.imageInstructions) {
    const std::optional<ImageUse> use = traceImageUse(*instruction);
    if (use && findImageUse(*instruction) < 0) imageUses.push_back(*use);
  }
  checkLimits(*this);
}

// Some variables have an effect by being in the interface, even if no instruction names them.
void Shader::findEntryPoint(const std::string& name, Scan& scan) {
  for (const Instruction& instruction : module.instructions()) {
    if (instruction.op != spv::OpEntryPoint || !isModelOf(stage, instruction[0]) || instruction.text(2) != name)
      continue;
    entryPoint = instruction[1];
    for (const Id variable : instruction.operands.subspan(3 + name.size() / 4)) {
      const std::optional<uint32_t> builtIn = module.decoration(variable, spv::DecorationBuiltIn);
      // OpWritePackedPrimitiveIndices4x8NV writes the last of these.
      if (builtIn == spv::BuiltInSampleId || builtIn == spv::BuiltInSamplePosition ||
          builtIn == spv::BuiltInPrimitiveIndicesNV ||
          (module[variable][0] == spv::StorageClassOutput && module.declares(spv::CapabilityTransformFeedback) &&
           isDecoratedWithin(module, variable, spv::DecorationOffset)))
        scan.used.insert(variable);
    }
  }
  if (entryPoint == 0) invalidShader("no entry point of this stage is called '" + name + "'");
}

void Shader::readExecutionModes() {
  for (const Instruction& instruction : module.instructions()) {
    const bool isMode = instruction.op == spv::OpExecutionMode || instruction.op == spv::OpExecutionModeId;
    if (isMode && instruction[0] == entryPoint) {
      modes_[instruction[1]] = instruction.operands.size() > 2 ? instruction[2] : 0;
      for (int axis = 0; axis < 3; ++axis) {
        if (instruction[1] == spv::ExecutionModeLocalSize) workgroupSize[axis] = instruction[2 + axis];
        if (instruction[1] == spv::ExecutionModeLocalSizeId)
          workgroupSize[axis] = module.requireConstant(instruction[2 + axis]);
      }
    }
    const bool isComposite =
        instruction.op == spv::OpConstantComposite || instruction.op == spv::OpSpecConstantComposite;
    if (isComposite && stage >= VK_SHADER_STAGE_COMPUTE_BIT &&
        module.decoration(instruction.result, spv::DecorationBuiltIn) == spv::BuiltInWorkgroupSize) {
      for (int axis = 0; axis < 3; ++axis) workgroupSize[axis] = module.requireConstant(instruction[axis]);
    }
  }
}

// Follows every call, as translation will.
void Shader::scanFunction(Id function, int depth, Scan& scan) {
  if (depth > kMaxCallDepth) unsupported("recursion in a shader");
  for (const Instruction& instruction : module.function(function)) {
    const spv::Op op = instruction.op;
    checkInstruction(module, instruction);
    scan.budget.spend(module, instruction);
    for (const Id pointer : pointerOperands(instruction)) scan.used.insert(pointer);
    if (accessesTexels(op)) scan.imageInstructions.push_back(&instruction);
    if (op == spv::OpFunctionCall) scanFunction(instruction[0], depth + 1, scan);

    discards |= op == spv::OpKill || op == spv::OpTerminateInvocation || op == spv::OpDemoteToHelperInvocation;
    hasBarriers |=
        op == spv::OpControlBarrier && hasGroups(stage) && module.requireConstant(instruction[0]) != spv::ScopeSubgroup;
    writesMemory |= op == spv::OpImageWrite;
    if ((op == spv::OpStore || op == spv::OpCopyMemory || isAtomic(op)) &&
        isDeviceMemory(module.typeOf(instruction[0])[0])) {
      writesMemory = true;
      hasAtomics |= isAtomic(op);
    }
  }
}

void Shader::addVariable(const Instruction& variable) {
  const Id id = variable.result;
  const Id type = module[variable.type][1];
  const uint32_t storage = variable[0];
  variables.push_back(id);
  const bool isInterface = storage == spv::StorageClassInput || storage == spv::StorageClassOutput;
  const bool isTaskOrMesh = stage == VK_SHADER_STAGE_TASK_BIT_EXT || stage == VK_SHADER_STAGE_MESH_BIT_EXT;
  if (isTaskOrMesh && (storage == spv::StorageClassTaskPayloadWorkgroupEXT ||
                       (isInterface && isDecoratedWithin(module, id, spv::DecorationPerTaskNV)))) {
    const LaidOutType layout = {type, isInterface && module.decoration(type, spv::DecorationOffset, 0).has_value()};
    payloads[id] = layout;
    payloadBytes = std::max<uint64_t>(payloadBytes, std::min<uint64_t>(layout.size(module), UINT32_MAX));
  } else if (storage == spv::StorageClassInput) {
    addInterfaceSlots(module, stage, id, inputs, inputBlock);
  } else if (storage == spv::StorageClassOutput) {
    addInterfaceSlots(module, stage, id, outputs, outputBlock);
  } else if (storage == spv::StorageClassWorkgroup && stage >= VK_SHADER_STAGE_COMPUTE_BIT) {
    sharedOffsets[id] = sharedBytes;
    sharedBytes = std::min<uint32_t>(sharedBytes + module.wordCount(type) * 4, INT32_MAX);
  } else if (isDeviceMemory(storage) || storage == spv::StorageClassUniformConstant) {
    const bool isArray = module[type].op == spv::OpTypeArray || module[type].op == spv::OpTypeRuntimeArray;
    const bool isUniformBuffer = storage == spv::StorageClassUniform &&
                                 module.decoration(isArray ? module.memberType(type, 0) : type, spv::DecorationBlock);
    const uint64_t size = isUniformBuffer && !isArray && !checks.isOn ? LaidOutType{type, true}.size(module) : 0;
    resources.push_back({id, module.decoration(id, spv::DecorationDescriptorSet).value_or(0),
                         module.decoration(id, spv::DecorationBinding).value_or(0),
                         static_cast<uint32_t>(std::min<uint64_t>(size, kMaxUniformBufferBytes)), isUniformBuffer});
  } else if (storage == spv::StorageClassPushConstant) {
    const uint64_t size = std::min<uint64_t>(LaidOutType{type, true}.size(module), kMaxPushConstantBytes);
    pushConstantBytes = std::max(pushConstantBytes, static_cast<uint32_t>(size));
  } else if (storage != spv::StorageClassPrivate) {
    unsupported("SPIR-V storage class " + std::to_string(storage));
  }
}

std::optional<ImageUse> Shader::traceImageUse(const Instruction& instruction) const {
  const auto trace = [&](bool wantsSampler) -> ImageUse::Element {
    const Instruction& source = module[traceHandle(module, instruction[0], wantsSampler)];
    if (source.op != spv::OpAccessChain || source.operands.size() != 2) return {findResource(source.result)};
    const std::optional<uint32_t> index = module.constant(source[1]);
    return {index ? findResource(source[0]) : -1, index.value_or(0)};
  };
  const bool samples = usesSampler(instruction.op);
  const ImageUse use = {trace(false), samples ? trace(true) : ImageUse::Element()};
  if (use.image.resource < 0 || (samples && use.sampler.resource < 0)) return std::nullopt;
  return use;
}

int Shader::findResource(Id variable) const {
  return indexIn(resources, std::ranges::find(resources, variable, &Resource::variable));
}

int Shader::findImageUse(const Instruction& instruction) const {
  const std::optional<ImageUse> use = traceImageUse(instruction);
  return use ? indexIn(imageUses, std::ranges::find(imageUses, *use)) : -1;
}

const InterfaceSlot* Shader::findOutput(Varying varying, uint32_t blendIndex) const {
  const auto found = std::ranges::find_if(
      outputs, [&](const InterfaceSlot& slot) { return slot.varying == varying && slot.blendIndex == blendIndex; });
  return found != outputs.end() ? &*found : nullptr;
}

uint32_t Shader::outputCount(spv::BuiltIn builtIn) const {
  return std::ranges::count_if(outputs, [&](const InterfaceSlot& slot) { return slot.varying.builtIn == builtIn; });
}

std::optional<uint32_t> Shader::mode(spv::ExecutionMode which) const {
  const auto found = modes_.find(which);
  return found != modes_.end() ? std::optional(found->second) : std::nullopt;
}

bool Shader::needsFixedLanes() const {
  return stage == VK_SHADER_STAGE_COMPUTE_BIT ? hasAtomics || sharedBytes > 0 : writesMemory || hasGroups(stage);
}

}  // namespace vkreel::soft
