#include "format/codec/rules.h"

namespace vkreel::rules {

bool beginsSecondary(const Scope& scope) {
  const auto* call = scope.enclosing<args::vkBeginCommandBuffer>();
  return !call || !scope.context || scope.context->isSecondary(call->commandBuffer);
}

bool continuesRenderPass(const Scope& scope) {
  const auto* begin = scope.enclosing<VkCommandBufferBeginInfo>();
  return !begin || (begin->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
}

bool clearsAttachments(const Scope& scope, VkRenderPass renderPass) {
  return !scope.context || scope.context->clearsAttachments(renderPass);
}

bool holdsSampler(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_SAMPLER || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
}

VkDescriptorType descriptorType(const Scope& imageInfo) {
  if (const auto* write = imageInfo.enclosing<VkWriteDescriptorSet>()) return write->descriptorType;
  const auto* get = imageInfo.enclosing<VkDescriptorGetInfoEXT>();
  return get ? get->type : VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
}

Items templateWrites(const Scope& scope, VkDescriptorUpdateTemplate handle, const void* data) {
  if (!data) return {};
  const auto writes = templateDataAsWrites(scope.context->templateEntries(handle), data, scope.context->scratch);
  return {writes.data(), writes.size(), sizeof(VkWriteDescriptorSet)};
}

Items hostCopyBytes(const Scope& region) {
  const auto* copy = region.enclosing<VkCopyMemoryToImageInfo>();
  const auto& info = region.as<VkMemoryToImageCopy>();
  return {info.pHostPointer, copy ? region.context->hostCopySize(*copy, info) : 0, 1};
}

Items layerSettingBytes(const Scope& scope) {
  const auto& setting = scope.as<VkLayerSettingEXT>();
  if (setting.type != VK_LAYER_SETTING_TYPE_STRING_EXT || !setting.pValues) {
    const bool isWide = setting.type == VK_LAYER_SETTING_TYPE_INT64_EXT ||
                        setting.type == VK_LAYER_SETTING_TYPE_UINT64_EXT ||
                        setting.type == VK_LAYER_SETTING_TYPE_FLOAT64_EXT;
    return {setting.pValues, setting.valueCount * size_t{isWide ? 8U : 4U}, 1};
  }
  ByteBuffer& joined = scope.context->scratch;
  joined.clear();
  for (const char* text : std::span(static_cast<const char* const*>(setting.pValues), setting.valueCount)) {
    joined.append(asBytes({text, std::strlen(text) + 1}));
  }
  return {joined.data(), joined.size(), 1};
}

size_t geometryCount(const Scope& row) {
  if (!row.parent) return 0;
  const auto* call = static_cast<const uint8_t*>(row.parent->object);
  const VkAccelerationStructureBuildGeometryInfoKHR* builds = nullptr;
  for (const Field& field : row.parent->type->fields) {
    if (std::string_view(field.name) == "pInfos") builds = load<decltype(builds)>(call + field.offset);
  }
  return builds ? builds[row.index].geometryCount : 0;
}

VkDeviceFaultCountsEXT faultCounts(const Scope& scope) {
  const auto* call = scope.enclosing<args::vkGetDeviceFaultInfoEXT>();
  return call && call->pFaultCounts ? *call->pFaultCounts : VkDeviceFaultCountsEXT{};
}

size_t h265SubLayers(const Scope& scope) {
  if (const auto* set = scope.enclosing<StdVideoH265SequenceParameterSet>()) return set->sps_max_sub_layers_minus1 + 1;
  const auto* set = scope.enclosing<StdVideoH265VideoParameterSet>();
  return set ? set->vps_max_sub_layers_minus1 + 1 : 1;
}

}  // namespace vkreel::rules
