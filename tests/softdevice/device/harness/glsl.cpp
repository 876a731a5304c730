#include "tests/softdevice/device/harness/glsl.h"

#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>
#include <glslang/SPIRV/GlslangToSpv.h>

#include <map>
#include <stdexcept>

namespace vkreel::test {
namespace {

std::vector<uint32_t> compile(EShLanguage language, const std::string& source) {
  [[maybe_unused]] static const bool kInitialized = glslang::InitializeProcess();
  const std::string text = "#version 450\n" + source;
  const char* start = text.c_str();
  glslang::TShader shader(language);
  shader.setStrings(&start, 1);
  shader.setEnvInput(glslang::EShSourceGlsl, language, glslang::EShClientVulkan, 100);
  const bool needsNewer = source.find("GL_EXT_mesh_shader") != std::string::npos;
  shader.setEnvClient(glslang::EShClientVulkan,
                      needsNewer ? glslang::EShTargetVulkan_1_2 : glslang::EShTargetVulkan_1_1);
  shader.setEnvTarget(glslang::EShTargetSpv, needsNewer ? glslang::EShTargetSpv_1_5 : glslang::EShTargetSpv_1_3);
  const auto rules = static_cast<EShMessages>(EShMsgSpvRules | EShMsgVulkanRules);
  glslang::TProgram program;
  program.addShader(&shader);
  if (!shader.parse(GetDefaultResources(), 450, false, rules) || !program.link(rules)) {
    throw std::runtime_error(std::string(shader.getInfoLog()) + program.getInfoLog() + text);
  }
  std::vector<uint32_t> words;
  glslang::GlslangToSpv(*program.getIntermediate(language), words);
  return words;
}

}  // namespace

const std::vector<uint32_t>& compileGlsl(VkShaderStageFlagBits stage, const std::string& source) {
  static const std::map<VkShaderStageFlagBits, EShLanguage> kLanguages = {
      {VK_SHADER_STAGE_VERTEX_BIT, EShLangVertex},
      {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, EShLangTessControl},
      {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, EShLangTessEvaluation},
      {VK_SHADER_STAGE_GEOMETRY_BIT, EShLangGeometry},
      {VK_SHADER_STAGE_TASK_BIT_EXT, EShLangTask},
      {VK_SHADER_STAGE_MESH_BIT_EXT, EShLangMesh},
      {VK_SHADER_STAGE_FRAGMENT_BIT, EShLangFragment},
      {VK_SHADER_STAGE_COMPUTE_BIT, EShLangCompute}};
  // Nearly every shader is run on two drivers or with several states.
  static std::map<std::pair<VkShaderStageFlagBits, std::string>, std::vector<uint32_t>> compiled;
  std::vector<uint32_t>& words = compiled[{stage, source}];
  if (words.empty()) words = compile(kLanguages.at(stage), source);
  return words;
}

std::string substitute(std::string text, const std::string& placeholder, const std::string& replacement) {
  for (size_t at = 0; (at = text.find(placeholder, at)) != std::string::npos; at += replacement.size()) {
    text.replace(at, placeholder.size(), replacement);
  }
  return text;
}

}  // namespace vkreel::test
