#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <string>
#include <vector>

namespace vkreel::test {

// SPIR-V for Vulkan 1.1 (1.2 for EXT mesh shaders), from GLSL 4.50 without its #version line. It is not optimised, so
// functions and variables reach the driver as written. Throws with the compiler's log.
const std::vector<uint32_t>& compileGlsl(VkShaderStageFlagBits stage, const std::string& source);

// Replaces every `placeholder` in `text`.
std::string substitute(std::string text, const std::string& placeholder, const std::string& replacement);

}  // namespace vkreel::test
