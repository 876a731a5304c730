// VK_EXT_shader_object. A binary is the shader's SPIR-V with its specialisation, so a trace cannot supply machine code.
#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/properties.h"
#include "softdevice/checking/checker.h"

namespace vkreel::soft {
namespace {

// All that a shader is made from. Its binary is the device's UUID, then each of these as a count and the elements.
struct ShaderSource {
  std::vector<uint32_t> words;
  std::vector<char> name;
  std::vector<VkSpecializationMapEntry> entries;
  std::vector<uint8_t> constants;

  auto parts() { return std::tie(words, name, entries, constants); }
};

std::span<const uint8_t> uuid() { return deviceProperties().pipelineCacheUUID; }

ShaderSource fromSpirv(const VkShaderCreateInfoEXT& info) {
  require(info.pName != nullptr, "a shader names no entry point");
  const VkSpecializationInfo values =
      info.pSpecializationInfo != nullptr ? *info.pSpecializationInfo : VkSpecializationInfo();
  return {copyOf(static_cast<const uint32_t*>(info.pCode), info.codeSize / 4),
          copyOf(info.pName, std::strlen(info.pName)), copyOf(values.pMapEntries, values.mapEntryCount),
          copyOf(static_cast<const uint8_t*>(values.pData), values.dataSize)};
}

std::vector<uint8_t> toBinary(ShaderSource source) {
  std::vector<uint8_t> binary(uuid().begin(), uuid().end());
  const auto append = [&](const void* data, size_t size) {
    std::copy_n(static_cast<const uint8_t*>(data), size, std::back_inserter(binary));
  };
  const auto appendPart = [&]<class T>(const std::vector<T>& part) {
    const uint64_t count = part.size();
    append(&count, sizeof count);
    append(part.data(), count * sizeof(T));
  };
  std::apply([&](const auto&... part) { (appendPart(part), ...); }, source.parts());
  return binary;
}

ShaderSource fromBinary(std::span<const uint8_t> rest) {
  const auto refuse = [] {
    throw Error(VK_INCOMPATIBLE_SHADER_BINARY_EXT, "its binary is not one of the software device's");
  };
  const auto take = [&]<class T>(std::vector<T>& part, uint64_t count) {
    if (count > rest.size() / sizeof(T)) refuse();
    part.resize(count);
    std::copy_n(rest.data(), count * sizeof(T), reinterpret_cast<uint8_t*>(part.data()));
    rest = rest.subspan(count * sizeof(T));
  };
  std::vector<uint8_t> owner;
  take(owner, uuid().size());
  if (!std::ranges::equal(owner, uuid())) refuse();
  ShaderSource source;
  std::vector<uint64_t> count;
  std::apply([&](auto&... part) { ((take(count, 1), take(part, count[0])), ...); }, source.parts());
  return source;
}

void createShader(const Device& device, const VkShaderCreateInfoEXT& info, VkShaderEXT* result) {
  const ShaderSource source = info.codeType == VK_SHADER_CODE_TYPE_SPIRV_EXT
                                  ? fromSpirv(info)
                                  : fromBinary({static_cast<const uint8_t*>(info.pCode), info.codeSize});
  const std::string name(source.name.begin(), source.name.end());
  const VkSpecializationInfo values = {static_cast<uint32_t>(source.entries.size()), source.entries.data(),
                                       source.constants.size(), source.constants.data()};
  const VkPipelineShaderStageCreateInfo stage = {
      .stage = info.stage, .pName = name.c_str(), .pSpecializationInfo = &values};
  ShaderChecks checks = device.checker() != nullptr ? device.checker()->checksFor({}) : ShaderChecks();
  checks.isObject = true;
  create<ShaderObject>(result, std::make_shared<Shader>(source.words, stage, checks), device.target, toBinary(source));
  if (info.stage >= VK_SHADER_STAGE_COMPUTE_BIT) object(*result)->stage.prepare(kNoState, emitWorkgroup);
}

}  // namespace

namespace entry {

VkResult vkCreateShadersEXT(VkDevice device, uint32_t count, const VkShaderCreateInfoEXT* infos, Allocator,
                            VkShaderEXT* results) {
  return createEach(
      "shader", std::span(infos, count), results,
      [&](const VkShaderCreateInfoEXT& info, VkShaderEXT* result) { createShader(*object(device), info, result); });
}

void vkDestroyShaderEXT(VkDevice device, VkShaderEXT shader, Allocator) { object(device)->retire(shader); }

VkResult vkGetShaderBinaryDataEXT(VkDevice, VkShaderEXT shader, size_t* size, void* data) {
  return copyWhole(object(shader)->binary, size, data);
}

void vkCmdBindShadersEXT(VkCommandBuffer buffer, uint32_t count, const VkShaderStageFlagBits* stages,
                         const VkShaderEXT* shaders) {
  for (uint32_t i = 0; i < count; ++i) {
    if (shaders != nullptr) uses(buffer, shaders[i]);
    record(buffer, [index = stageIndex(stages[i]), shader = shaders != nullptr ? object(shaders[i]) : nullptr](
                       Executor& executor) { executor.state.bind(index, shader); });
  }
}

}  // namespace entry
}  // namespace vkreel::soft
