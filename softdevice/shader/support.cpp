#include "softdevice/shader/support.h"

#include <spirv-tools/libspirv.hpp>

#include <algorithm>

#include "softdevice/common/error.h"
#include "softdevice/common/limits.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {
namespace {

using namespace spv;

constexpr Capability kCapabilities[] = {
    CapabilityMatrix,
    CapabilityShader,
    CapabilityImageGatherExtended,
    CapabilityStorageImageMultisample,
    CapabilityUniformBufferArrayDynamicIndexing,
    CapabilitySampledImageArrayDynamicIndexing,
    CapabilityStorageBufferArrayDynamicIndexing,
    CapabilityStorageImageArrayDynamicIndexing,
    CapabilityClipDistance,
    CapabilityCullDistance,
    CapabilityImageCubeArray,
    CapabilitySampleRateShading,
    CapabilityInputAttachment,
    CapabilitySampled1D,
    CapabilityImage1D,
    CapabilitySampledCubeArray,
    CapabilitySampledBuffer,
    CapabilityImageBuffer,
    CapabilityImageMSArray,
    CapabilityStorageImageExtendedFormats,
    CapabilityImageQuery,
    CapabilityDerivativeControl,
    CapabilityInterpolationFunction,
    CapabilityStorageImageReadWithoutFormat,
    CapabilityStorageImageWriteWithoutFormat,
    CapabilityGroupNonUniform,
    CapabilityDrawParameters,
    CapabilityDeviceGroup,
    CapabilityMultiView,
    CapabilityPhysicalStorageBufferAddresses,
    CapabilityDemoteToHelperInvocation,
    CapabilityGeometry,
    CapabilityGeometryPointSize,
    CapabilityGeometryStreams,
    CapabilityTessellation,
    CapabilityTessellationPointSize,
    CapabilityTransformFeedback,
    CapabilityMultiViewport,
    CapabilityShaderLayer,
    CapabilityShaderViewportIndex,
    CapabilityShaderViewportIndexLayerEXT,
    CapabilityMeshShadingEXT,
    CapabilityMeshShadingNV,
    CapabilityFragmentShadingRateKHR,  // glslang 12 declares it for any use of gl_MeshPrimitivesEXT; the rate is 1 x 1
    CapabilityFloat16,
    CapabilityFloat64,
    CapabilityInt8,
    CapabilityInt16,
    CapabilityInt64,
    CapabilityInt64Atomics,
    CapabilityStorageBuffer8BitAccess,
    CapabilityUniformAndStorageBuffer8BitAccess,
    CapabilityStoragePushConstant8,
    CapabilityStorageBuffer16BitAccess,
    CapabilityUniformAndStorageBuffer16BitAccess,
    CapabilityStoragePushConstant16,
    CapabilityStorageInputOutput16,
    CapabilityVariablePointers,
    CapabilityVariablePointersStorageBuffer,
    CapabilityGroupNonUniformVote,
    CapabilityGroupNonUniformArithmetic,
    CapabilityGroupNonUniformBallot,
    CapabilityGroupNonUniformShuffle,
    CapabilityGroupNonUniformShuffleRelative,
    CapabilityGroupNonUniformClustered,
    CapabilityGroupNonUniformQuad,
    CapabilityGroupNonUniformRotateKHR,
    CapabilityShaderNonUniform,
    CapabilityRuntimeDescriptorArray,
    CapabilityInputAttachmentArrayDynamicIndexing,
    CapabilityUniformTexelBufferArrayDynamicIndexing,
    CapabilityStorageTexelBufferArrayDynamicIndexing,
    CapabilityUniformBufferArrayNonUniformIndexing,
    CapabilitySampledImageArrayNonUniformIndexing,
    CapabilityStorageBufferArrayNonUniformIndexing,
    CapabilityStorageImageArrayNonUniformIndexing,
    CapabilityInputAttachmentArrayNonUniformIndexing,
    CapabilityUniformTexelBufferArrayNonUniformIndexing,
    CapabilityStorageTexelBufferArrayNonUniformIndexing,
    CapabilityVulkanMemoryModel,
    CapabilityVulkanMemoryModelDeviceScope,
    CapabilitySignedZeroInfNanPreserve,
    CapabilityRoundingModeRTE,
    CapabilityDotProduct,
    CapabilityDotProductInputAll,
    CapabilityDotProductInput4x8Bit,
    CapabilityDotProductInput4x8BitPacked,
    CapabilityExpectAssumeKHR,
};

// Every variable of a shader lives on the stack, once for each lane.
constexpr uint64_t kMaxPrivateComponents = 32768;
constexpr uint32_t kMaxInterfaceWords = 1 << 17;
constexpr uint64_t kMaxInstructions = 1000000;
constexpr uint64_t kMaxBlocks = 8192;

// Has the disassembler supply the name, from a module that declares the capability and nothing else.
std::string capabilityName(uint32_t capability) {
  std::string text;
  spvtools::SpirvTools(SPV_ENV_UNIVERSAL_1_6)
      .Disassemble({MagicNumber, Version, 0, 1, 0, 2U << 16 | OpCapability, capability}, &text);
  return text.substr(0, text.find('\n'));
}

}  // namespace

bool isModelOf(VkShaderStageFlagBits stage, uint32_t model) {
  if (stage <= VK_SHADER_STAGE_COMPUTE_BIT) return model <= ExecutionModelGLCompute && stage == 1 << model;
  if (stage == VK_SHADER_STAGE_TASK_BIT_EXT) return model == ExecutionModelTaskEXT || model == ExecutionModelTaskNV;
  if (stage == VK_SHADER_STAGE_MESH_BIT_EXT) return model == ExecutionModelMeshEXT || model == ExecutionModelMeshNV;
  if (stage == VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI) return model == ExecutionModelGLCompute;  // see prepare.h
  unsupported("ray tracing shaders");
}

void checkDeclaration(const Instruction& instruction) {
  if (instruction.op == OpCapability && std::ranges::count(kCapabilities, instruction[0]) == 0) {
    unsupported(capabilityName(instruction[0]));
  }
  if (instruction.op == OpSpecConstantOp && !Translator::supports(static_cast<Op>(instruction[0]))) {
    unsupported("OpSpecConstantOp with " + opcodeName(static_cast<Op>(instruction[0])));
  }
}

void checkInstruction(const Module& module, const Instruction& instruction) {
  if (!Translator::supports(instruction.op)) unsupported("the instruction " + opcodeName(instruction.op));
  if (instruction.type != 0 && module.componentCount(instruction.type) > kMaxPrivateComponents) {
    unsupported("a shader value of more than " + std::to_string(kMaxPrivateComponents) + " components");
  }
  if (instruction.op != OpExtInst) return;
  const std::string set = module[instruction[0]].text(0);
  if (set != "GLSL.std.450" || !Translator::supportsGlsl(instruction[1])) {
    unsupported("instruction " + std::to_string(instruction[1]) + " of the extended set " + set);
  }
}

void checkLimits(const Shader& shader) {
  const auto [x, y, z] = shader.workgroupSize;
  if (const double size = 1.0 * x * y * z; size < 1 || size > kMaxWorkgroupInvocations) {
    unsupported("a workgroup that is empty or has more than " + std::to_string(kMaxWorkgroupInvocations) +
                " invocations");
  }
  const auto limit = [](uint64_t count, uint32_t most, const char* what) {
    if (count > most) unsupported("more than " + std::to_string(most) + " " + what);
  };
  const bool isControl = shader.stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
  limit(shader.mode(ExecutionModeOutputVertices).value_or(0), isControl ? kMaxPatchSize : kMaxOutputVertices,
        "output vertices");
  limit(shader.mode(ExecutionModeOutputPrimitivesEXT).value_or(0), kMaxOutputPrimitives, "output primitives");
  limit(shader.mode(ExecutionModeInvocations).value_or(0), kMaxGeometryInvocations, "geometry shader invocations");
  limit(std::max(shader.inputBlock.words, shader.outputBlock.words), kMaxInterfaceWords, "words of inputs or outputs");
  // A component of 8 bits takes a word here, and counts as a byte towards the limits.
  limit(shader.sharedBytes / 4, kMaxSharedBytes, "words of shared memory");
  limit(shader.payloadBytes / 4, kMaxTaskPayloadBytes, "words in a task's payload");
  if (shader.outputCount(BuiltInClipDistance) + shader.outputCount(BuiltInCullDistance) > kMaxClipAndCullDistances) {
    unsupported("more than " + std::to_string(kMaxClipAndCullDistances) + " clip and cull distances");
  }
}

void SizeBudget::spend(const Module& module, const Instruction& instruction) {
  if (++instructions_ > kMaxInstructions || (instruction.op == OpLabel && ++blocks_ > kMaxBlocks)) {
    unsupported("a shader of more than " + std::to_string(kMaxInstructions) + " instructions or " +
                std::to_string(kMaxBlocks) + " blocks");
  }
  if (instruction.op != OpVariable || (instruction[0] != StorageClassFunction && instruction[0] != StorageClassPrivate))
    return;
  privateComponents_ += module.wordCount(module[instruction.type][1]);
  if (privateComponents_ > kMaxPrivateComponents) {
    unsupported("more than " + std::to_string(kMaxPrivateComponents * 4) + " bytes of variables in one invocation");
  }
}

}  // namespace vkreel::soft
