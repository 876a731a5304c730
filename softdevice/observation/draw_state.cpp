#include "softdevice/observation/draw_state.h"

#include "softdevice/common/error.h"
#include "softdevice/observation/images.h"

namespace vkreel::soft {
namespace {

using observer::StateField;

struct Fields {
  template <class... Values>
  void add(const std::string& name, const char* type, Values... values) {
    list.push_back({group, prefix + name, type, {static_cast<double>(values)...}});
  }
  void flag(const std::string& name, VkBool32 value) { add(name, "VkBool32", value != VK_FALSE); }
  void within(const std::string& array, uint32_t index) { prefix = array + "[" + std::to_string(index) + "]."; }
  void begin(const char* next) {
    group = next;
    prefix.clear();
  }

  std::vector<StateField> list;
  const char* group = "";
  std::string prefix;
};

// What has no effect on the draw is left out, here and below.
void addGeometry(Fields& out, const LoggedDraw& draw, bool isMesh) {
  const GraphicsState& state = draw.fixed;
  out.begin("Input assembly");
  if (!isMesh) {
    out.add("topology", "VkPrimitiveTopology", state.topology);
    out.flag("primitiveRestartEnable", state.primitiveRestartEnable);
  }
  out.add("provokingVertexMode", "VkProvokingVertexModeEXT", state.provokingVertexMode);
  if (!isMesh && draw.stages[kControlStage] != nullptr) {
    out.add("patchControlPoints", "", state.patchControlPoints);
    out.add("domainOrigin", "VkTessellationDomainOrigin", state.domainOrigin);
  }
}

void addRasterization(Fields& out, const GraphicsState& state) {
  out.begin("Rasterization");
  out.flag("rasterizerDiscardEnable", state.rasterizerDiscardEnable);
  if (state.rasterizerDiscardEnable) return;
  out.add("polygonMode", "VkPolygonMode", state.polygonMode);
  out.add("cullMode", "VkCullModeFlagBits", state.cullMode);
  out.add("frontFace", "VkFrontFace", state.frontFace);
  out.flag("depthClampEnable", state.depthClampEnable);
  out.flag("depthClipEnable", state.depthClipEnable.value_or(!state.depthClampEnable));
  out.flag("negativeOneToOne", state.negativeOneToOne);
  out.flag("depthBiasEnable", state.depthBiasEnable);
  if (state.depthBiasEnable) {
    out.add("depthBiasConstantFactor", "", state.depthBias.constantFactor);
    out.add("depthBiasSlopeFactor", "", state.depthBias.slopeFactor);
    out.add("depthBiasClamp", "", state.depthBias.clamp);
  }
  out.add("lineWidth", "", state.lineWidth);
  out.add("lineRasterizationMode", "VkLineRasterizationMode", state.lineMode);
  if (state.stippleEnable) out.add("lineStipple (factor, pattern)", "", state.stipple.factor, state.stipple.pattern);
  out.add("rasterizationStream", "", state.rasterizationStream);

  out.begin("Viewports");
  for (uint32_t i = 0; i < std::clamp(state.viewportCount, 1U, kMaxViewports); ++i) {
    const auto& [x, y, width, height, minDepth, maxDepth] = state.viewports[i];
    const auto& [offset, extent] = state.scissors[i];
    out.within("viewports", i);
    out.add("rectangle", "", x, y, width, height);
    out.add("depthRange", "", minDepth, maxDepth);
    out.add("scissor", "", offset.x, offset.y, extent.width, extent.height);
  }

  out.begin("Multisampling");
  out.add("rasterizationSamples", "", state.samples);
  out.add("sampleMask", "", state.sampleMask & ((uint64_t{1} << std::min<uint32_t>(state.samples, 32)) - 1));
  out.add("minSampleShading", "", state.minSampleShading);
  out.flag("alphaToCoverageEnable", state.alphaToCoverageEnable);
  out.flag("alphaToOneEnable", state.alphaToOneEnable);
}

void addDepthStencil(Fields& out, const GraphicsState& state, const TargetFormats& targets) {
  out.begin("Depth and stencil");
  if (targets.formats[kDepthTarget] != VK_FORMAT_UNDEFINED) {
    out.flag("depthTestEnable", state.depthTestEnable);
    if (state.depthTestEnable) {
      out.flag("depthWriteEnable", state.depthWriteEnable);
      out.add("depthCompareOp", "VkCompareOp", state.depthCompareOp);
    }
    out.flag("depthBoundsTestEnable", state.depthBoundsTestEnable);
    if (state.depthBoundsTestEnable) out.add("depthBounds", "", state.depthBounds[0], state.depthBounds[1]);
  }
  if (targets.formats[kStencilTarget] == VK_FORMAT_UNDEFINED) return;
  out.flag("stencilTestEnable", state.stencilTestEnable);
  for (uint32_t face = 0; face < 2 && state.stencilTestEnable; ++face) {
    out.prefix = face == 0 ? "front." : "back.";
    out.add("compareOp", "VkCompareOp", state.stencilOps[face].compare);
    out.add("failOp", "VkStencilOp", state.stencilOps[face].fail);
    out.add("depthFailOp", "VkStencilOp", state.stencilOps[face].depthFail);
    out.add("passOp", "VkStencilOp", state.stencilOps[face].pass);
    out.add("reference", "", state.stencilReference[face] & 255);
    out.add("compareMask", "", state.stencilCompareMask[face] & 255);
    out.add("writeMask", "", state.stencilWriteMask[face] & 255);
  }
}

void addBlending(Fields& out, const GraphicsState& state, const TargetFormats& targets) {
  out.begin("Blending");
  out.flag("logicOpEnable", state.logicOpEnable);
  if (state.logicOpEnable) out.add("logicOp", "VkLogicOp", state.logicOp);
  const auto& [red, green, blue, alpha] = state.blendConstants;
  out.add("blendConstants", "", red, green, blue, alpha);
  for (uint32_t i = 0; i < kMaxColorAttachments; ++i) {
    if (targets.formats[i] == VK_FORMAT_UNDEFINED) continue;
    out.within("attachments", i);
    out.add("colorWriteMask", "VkColorComponentFlagBits", state.colorWriteEnable[i] ? state.colorWriteMask[i] : 0);
    out.flag("blendEnable", state.blendEnable[i]);
    if (!state.blendEnable[i]) continue;
    const VkColorBlendEquationEXT& equation = state.blendEquation[i];
    out.add("srcColorBlendFactor", "VkBlendFactor", equation.srcColorBlendFactor);
    out.add("dstColorBlendFactor", "VkBlendFactor", equation.dstColorBlendFactor);
    out.add("colorBlendOp", "VkBlendOp", equation.colorBlendOp);
    out.add("srcAlphaBlendFactor", "VkBlendFactor", equation.srcAlphaBlendFactor);
    out.add("dstAlphaBlendFactor", "VkBlendFactor", equation.dstAlphaBlendFactor);
    out.add("alphaBlendOp", "VkBlendOp", equation.alphaBlendOp);
  }
}

std::vector<StateField> describeSampler(const SamplerDescriptor& sampler) {
  const SamplerState& state = sampler.state;
  Fields out = {.group = "Sampler"};
  out.add("magFilter", "VkFilter", state.magFilter);
  out.add("minFilter", "VkFilter", state.minFilter);
  out.add("mipmapMode", "VkSamplerMipmapMode", state.mipmapMode);
  out.add("addressModeUVW", "VkSamplerAddressMode", state.addressMode[0], state.addressMode[1], state.addressMode[2]);
  out.add("mipLodBias", "", sampler.lodBias);
  out.add("lodRange", "", sampler.minLod, sampler.maxLod);
  if (state.isAnisotropic) out.add("maxAnisotropy", "", sampler.maxAnisotropy);
  if (state.compareOp != VK_COMPARE_OP_NEVER) out.add("compareOp", "VkCompareOp", state.compareOp);
  if (state.borderColor != SamplerState::kCustomBorder) out.add("borderColor", "VkBorderColor", state.borderColor);
  if (state.isUnnormalized) out.flag("unnormalizedCoordinates", VK_TRUE);
  return out.list;
}

const ShaderBindings* usedBindings(const LoggedDraw& draw, StageIndex stage) {
  return draw.views != 0 && draw.stages[stage] != nullptr ? bindingsOf(*draw.items()[0].draw, stage) : nullptr;
}

observer::BoundShader describeShader(const Shader& shader, const ShaderBindings* bindings) {
  observer::BoundShader bound = {shader.stage, shader.source.words, shader.source.entryPoint};
  bound.specialization.assign(shader.source.constants.begin(), shader.source.constants.end());
  std::ranges::sort(bound.specialization);
  for (size_t i = 0; bindings != nullptr && i < shader.resources.size(); ++i) {
    const Resource& resource = shader.resources[i];
    bound.bindings.push_back({resource.variable, resource.set, resource.binding, bindings->resources[i].count});
  }
  return bound;
}

std::vector<observer::VertexAttribute> describeAttributes(const LoggedDraw& draw) {
  std::vector<observer::VertexAttribute> attributes;
  const VertexInput& input = draw.fixed.vertexInput;
  for (uint32_t locations = attributesOf(*draw.stages[kVertexStage]->shader()); locations != 0;
       locations &= locations - 1) {
    const uint32_t location = std::countr_zero(locations);
    const auto& [format, binding, offset] = input.attributes[location];
    const auto [isPerInstance, divisor] = input.bindings[binding];
    attributes.push_back({location, binding, format, offset, draw.fixed.strides[binding],
                          isPerInstance ? std::optional(divisor) : std::nullopt, draw.vertexBuffers[binding]});
  }
  return attributes;
}

observer::Descriptor describe(const Descriptor& descriptor) {
  observer::Descriptor described = {{descriptor.data, descriptor.size}, publish(*descriptor.image)};
  if (descriptor.sampler != &kNullSampler) described.sampler = describeSampler(*descriptor.sampler);
  return described;
}

}  // namespace

observer::DrawState describeState(const LoggedDispatch& dispatch) {
  const ShaderBindings bindings = {dispatch.resources.data()};
  return {.shaders = {describeShader(*dispatch.shader, &bindings)},
          .pushConstants = {dispatch.pushConstants.begin(), dispatch.pushConstants.end()}};
}

observer::Descriptor describeDescriptor(const LoggedDispatch& dispatch, size_t binding, uint32_t element) {
  require(binding < dispatch.resources.size(), "the dispatch has no such binding");
  return describe(dispatch.resources[binding][element]);
}

observer::DrawState describeState(const LoggedDraw& draw, const observer::DrawArguments& arguments) {
  const bool isMesh = arguments.kind == arguments.kMesh || arguments.kind == arguments.kMeshNv;
  Fields fields;
  addGeometry(fields, draw, isMesh);
  addRasterization(fields, draw.fixed);
  if (!draw.fixed.rasterizerDiscardEnable) {
    addDepthStencil(fields, draw.fixed, draw.formats);
    addBlending(fields, draw.fixed, draw.formats);
  }
  observer::DrawState state = {fields.list};
  for (const StageIndex index : {kClusterStage, kVertexStage, kControlStage, kEvaluationStage, kGeometryStage,
                                 kTaskStage, kMeshStage, kFragmentStage}) {
    const bool belongs = index == kFragmentStage || isMesh == (index == kTaskStage || index == kMeshStage);
    if (belongs && draw.stages[index] != nullptr)
      state.shaders.push_back(describeShader(*draw.stages[index]->shader(), usedBindings(draw, index)));
  }
  if (!isMesh && draw.stages[kVertexStage] != nullptr) state.attributes = describeAttributes(draw);
  if (arguments.kind == arguments.kIndexed) {
    state.indices = {draw.indices.data, draw.indices.available * draw.indices.indexBytes};
    state.indexBytes = draw.indices.indexBytes;
  }
  state.pushConstants.assign(draw.pushConstants.begin(), draw.pushConstants.end());
  return state;
}

observer::Descriptor describeDescriptor(const LoggedDraw& draw, StageIndex stage, size_t binding, uint32_t element) {
  const ShaderBindings* bindings = usedBindings(draw, stage);
  require(bindings != nullptr && binding < draw.stages[stage]->shader()->resources.size(),
          "the draw has no such binding");
  return describe(bindings->resources[binding][element]);
}

}  // namespace vkreel::soft
