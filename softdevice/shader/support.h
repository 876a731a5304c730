// What of SPIR-V the device can run. Each check throws an Error that names what it cannot.
#pragma once

#include "softdevice/shader/shader.h"

namespace vkreel::soft {

spv::ExecutionModel executionModel(VkShaderStageFlagBits stage);
void checkDeclaration(const Instruction& instruction);  // outside functions
void checkInstruction(const Module& module, const Instruction& instruction);
void checkLimits(const Shader& shader);

}  // namespace vkreel::soft
