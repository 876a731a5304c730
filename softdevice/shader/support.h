// What of SPIR-V the device can run. Each check throws an Error that names what it cannot.
#pragma once

#include "softdevice/shader/shader.h"

namespace vkreel::soft {

bool isModelOf(VkShaderStageFlagBits stage, uint32_t executionModel);
void checkDeclaration(const Instruction& instruction);  // outside functions
void checkInstruction(const Module& module, const Instruction& instruction);
void checkLimits(const Shader& shader);

// Keeps a shader, with its calls expanded, within the stacks of the threads that translate and run it.
class SizeBudget {
 public:
  void spend(const Module& module, const Instruction& instruction);

 private:
  uint64_t instructions_ = 0;
  uint64_t blocks_ = 0;
  uint64_t privateComponents_ = 0;
};

}  // namespace vkreel::soft
