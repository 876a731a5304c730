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
};

// Every variable of a shader lives on the stack, once for each lane.
constexpr uint64_t kMaxPrivateComponents = 32768;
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

ExecutionModel executionModel(VkShaderStageFlagBits stage) {
  if (stage == VK_SHADER_STAGE_VERTEX_BIT) return ExecutionModelVertex;
  if (stage == VK_SHADER_STAGE_FRAGMENT_BIT) return ExecutionModelFragment;
  if (stage == VK_SHADER_STAGE_COMPUTE_BIT) return ExecutionModelGLCompute;
  if (stage == VK_SHADER_STAGE_GEOMETRY_BIT) unsupported("geometry shaders");
  unsupported(stage < VK_SHADER_STAGE_GEOMETRY_BIT ? "tessellation shaders"
                                                   : "task, mesh, cluster or ray tracing shaders");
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
  privateComponents_ += module.componentCount(module[instruction.type][1]);
  if (privateComponents_ > kMaxPrivateComponents) {
    unsupported("more than " + std::to_string(kMaxPrivateComponents * 4) + " bytes of variables in one invocation");
  }
}

}  // namespace vkreel::soft
