#include "replayer/analysis/shader_text.h"

#include <fmt/format.h>
#include <spirv-tools/libspirv.hpp>

#include "replayer/analysis/spirv_cross.h"

namespace vkreel::analysis {

std::string disassemble(std::span<const uint32_t> spirv) {
  std::string text;
  std::string problem;
  spvtools::SpirvTools tools(SPV_ENV_UNIVERSAL_1_6);
  tools.SetMessageConsumer(
      [&](spv_message_level_t, const char*, const spv_position_t&, const char* message) { problem = message; });
  const bool isDone = tools.Disassemble(spirv.data(), spirv.size(), &text,
                                        SPV_BINARY_TO_TEXT_OPTION_FRIENDLY_NAMES | SPV_BINARY_TO_TEXT_OPTION_INDENT);
  return isDone ? text : "; SPIRV-Tools cannot disassemble this shader: " + problem + "\n";
}

std::string toGlsl(const observer::BoundShader& shader) {
  try {
    spirv_cross::CompilerGLSL compiler(shader.spirv.data(), shader.spirv.size());
    specialize(compiler, shader);
    compiler.set_common_options({.version = 460, .vulkan_semantics = true});
    return compiler.compile();
  } catch (const spirv_cross::CompilerError& error) {
    return fmt::format("// SPIRV-Cross cannot write this shader as GLSL: {}\n", error.what());
  }
}

}  // namespace vkreel::analysis
