// SPIRV-Cross, set up for a shader as a pipeline has it. It compiles slowly, so no header includes this one.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <spirv_cross/spirv_glsl.hpp>

#include "softdevice/observer.h"

namespace vkreel::analysis {

// Chooses the entry point, and gives the specialization constants their values.
inline void specialize(spirv_cross::Compiler& compiler, const observer::BoundShader& shader) {
  constexpr std::pair<spv::ExecutionModel, VkShaderStageFlags> kLater[] = {
      {spv::ExecutionModelTaskEXT, VK_SHADER_STAGE_TASK_BIT_EXT},
      {spv::ExecutionModelTaskNV, VK_SHADER_STAGE_TASK_BIT_EXT},
      {spv::ExecutionModelMeshEXT, VK_SHADER_STAGE_MESH_BIT_EXT},
      {spv::ExecutionModelMeshNV, VK_SHADER_STAGE_MESH_BIT_EXT}};
  for (const auto& [name, model] : compiler.get_entry_points_and_stages()) {
    const bool isOfStage =
        model == std::countr_zero(static_cast<uint32_t>(shader.stage)) ||
        std::ranges::count(kLater, std::pair<spv::ExecutionModel, VkShaderStageFlags>(model, shader.stage)) != 0;
    if (name == shader.entryPoint && isOfStage) compiler.set_entry_point(name, model);
  }
  for (const auto& [id, constantId] : compiler.get_specialization_constants()) {
    for (const auto& [given, words] : shader.specialization) {
      if (given == constantId)
        std::memcpy(&compiler.get_constant(id).m.c[0].r[0], words.data(), std::min<size_t>(words.size(), 2) * 4);
    }
  }
}

}  // namespace vkreel::analysis
