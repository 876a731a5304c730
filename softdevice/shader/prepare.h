// Checks a shader with SPIRV-Tools, and rewrites it into the form that is quickest to translate.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace vkreel::soft {

// A shader as the program gave it.
struct ShaderSource {
  ShaderSource(std::span<const uint32_t> spirv, const VkPipelineShaderStageCreateInfo& stage);

  std::vector<uint32_t> words;
  std::string entryPoint;
  std::unordered_map<uint32_t, std::vector<uint32_t>> constants;  // the words of each that is specialised
};

// Validates, applies the specialisation, inlines functions and turns local variables into values.
// Throws an Error with the validator's own words if the SPIR-V is invalid.
// A cluster culling shader comes back as a compute shader, with OpEmitVertex for OpDispatchClusterHUAWEI.
std::vector<uint32_t> prepareSpirv(const ShaderSource& source, VkShaderStageFlagBits stage);

}  // namespace vkreel::soft
