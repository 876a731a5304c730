// The functions behind the expressions in format/generator/rules.py.
// Without a context, as in the decoder, those that need one answer as if the member were used.
#pragma once

#include "format/codec/descriptors.h"
#include "format/codec/scope.h"

namespace vkreel::rules {

inline constexpr uint32_t kVertexInput = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
inline constexpr uint32_t kPreRasterization = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
inline constexpr uint32_t kFragmentShader = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
inline constexpr uint32_t kFragmentOutput = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;

// Which state a VkGraphicsPipelineCreateInfo really defines ("Graphics Pipelines", on the four subsets of state).
// A question about `parts` asks for any of them.
class GraphicsPipeline {
 public:
  GraphicsPipeline(const VkGraphicsPipelineCreateInfo& info, EncodeContext* context);
  explicit GraphicsPipeline(const Scope& scope)
      : GraphicsPipeline(scope.as<VkGraphicsPipelineCreateInfo>(), scope.context) {}

  bool has(uint32_t parts) const { return (parts_ & parts) != 0; }
  bool rasterizes(uint32_t parts) const;
  bool assemblesVertices() const;
  bool tessellates() const;
  bool usesDepthStencil() const;
  bool usesColor() const;

 private:
  VkShaderStageFlags stages() const;
  EncodeContext::SubpassUse attachments() const;

  const VkGraphicsPipelineCreateInfo& info_;
  EncodeContext* context_;
  uint32_t parts_;
};

VkShaderStageFlags stagesOf(const VkPipelineShaderStageCreateInfo* stages, uint32_t count);
bool isDynamic(const Scope& scope, VkDynamicState state);
// False in a pipeline or secondary command buffer that has a render pass, or that lacks `part`.
bool describesRendering(const Scope& scope, uint32_t part);

bool beginsSecondary(const Scope& scope);
bool continuesRenderPass(const Scope& scope);
bool clearsAttachments(const Scope& scope, VkRenderPass renderPass);

bool holdsSampler(VkDescriptorType type);
VkDescriptorType descriptorType(const Scope& imageInfo);
Items templateWrites(const Scope& scope, VkDescriptorUpdateTemplate handle, const void* data);

Items hostCopyBytes(const Scope& region);
Items layerSettingBytes(const Scope& scope);
size_t geometryCount(const Scope& row);
VkDeviceFaultCountsEXT faultCounts(const Scope& scope);
size_t h265SubLayers(const Scope& scope);

}  // namespace vkreel::rules
