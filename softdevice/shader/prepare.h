// Checks a shader with SPIRV-Tools, and rewrites it into the form that is quickest to translate.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <span>
#include <vector>

namespace vkreel::soft {

// Validates, applies the specialisation, inlines functions and turns local variables into values.
// Throws an Error with the validator's own words if the SPIR-V is invalid.
// A cluster culling shader comes back as a compute shader, with OpEmitVertex for OpDispatchClusterHUAWEI.
std::vector<uint32_t> prepareSpirv(std::span<const uint32_t> words, const VkPipelineShaderStageCreateInfo& stage);

}  // namespace vkreel::soft
