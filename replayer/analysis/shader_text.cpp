#include "replayer/analysis/shader_text.h"

#include <fmt/format.h>
#include <spirv-tools/libspirv.hpp>

#include <charconv>
#include <utility>

#include "replayer/analysis/spirv_cross.h"

namespace vkreel::analysis {
namespace {

bool isInWord(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

// SPIRV-Cross writes the float 0.424 as 0.4239999949932098388671875. A double has a suffix, and stays as it is.
std::string withShortFloats(std::string_view glsl) {
  std::string text;
  for (const char *at = glsl.begin(), *end = glsl.end(); at != end;) {
    float value = 0;
    const bool startsNumber =
        std::isdigit(static_cast<unsigned char>(*at)) != 0 && (text.empty() || !isInWord(text.back()));
    const std::from_chars_result parsed =
        startsNumber ? std::from_chars(at, end, value) : std::from_chars_result{at + 1};
    const std::string_view word(std::exchange(at, parsed.ptr), parsed.ptr);
    const bool isFloat =
        startsNumber && parsed.ec == std::errc() && word.find('.') != word.npos && (at == end || !isInWord(*at));
    const std::string shortest = isFloat ? fmt::to_string(value) : "";
    text += shortest.find_first_of(".e") != shortest.npos ? shortest : word;
  }
  return text;
}

}  // namespace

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
    return withShortFloats(compiler.compile());
  } catch (const spirv_cross::CompilerError& error) {
    return fmt::format("// SPIRV-Cross cannot write this shader as GLSL: {}\n", error.what());
  }
}

}  // namespace vkreel::analysis
