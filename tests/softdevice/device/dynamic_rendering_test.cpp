// Dynamic rendering, pipeline libraries and shader objects must draw what a whole pipeline in a render pass does.
#include "tests/softdevice/device/harness/everything.h"

namespace vkreel::test {
namespace {

VkRenderingAttachmentInfo cleared(const Image& image, const VkClearValue& value = {}) {
  return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
          .imageView = image.view,
          .imageLayout = kGeneral,
          .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
          .clearValue = value};
}

class DynamicRendering : public FullDevice {
 protected:
  DynamicRendering() {
    Random random(3);
    scene_.vertices = randomTriangles(random, 30);
    scene_.state.attachments = {kOver};
    scene_.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
  }

  Texels draw(const std::function<void(const Pass&)>& bind, uint32_t viewMask = 0) {
    const Image target = makeImage(gpu_, {.extent = {kWidth, kHeight, 1},
                                          .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                          .layers = std::max<uint32_t>(std::bit_width(viewMask), 1),
                                          .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    const VkRenderingAttachmentInfo color = cleared(target);
    const VkRenderingInfo info{
        VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, scene_.state.scissor, 1, viewMask, 1, &color};
    gpu_.run([&](VkCommandBuffer commands) {
      vkCmdBeginRendering(commands, &info);
      const Pass pass{gpu_, commands, VK_NULL_HANDLE, bindings_};
      bind(pass);
      pass.draw(scene_.vertices);
      vkCmdEndRendering(commands);
    });
    return download(gpu_, target);
  }

  testing::AssertionResult showsTheScene(const Texels& texels) { return agree(texels, render(gpu_, scene_).colors[0]); }

  Scene scene_;
  Bindings bindings_ = makeBindings(gpu_, {});
  VkPipelineRenderingCreateInfo formats_{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, 0, 1, &kRgba8};
};

TEST_F(DynamicRendering, EachViewGoesToItsLayer) {
  PipelineState state = scene_.state;
  state.vertex = vertexShader("if (gl_ViewIndex != 2) shade = vec4(1);", "#extension GL_EXT_multiview : require\n");
  state.next = &formats_;
  formats_.viewMask = 0b101;
  Texels layers = draw([&](const Pass& pass) { pass.use(state); }, formats_.viewMask);
  const ptrdiff_t layerBytes = 4 * kWidth * kHeight;
  const Bytes first(layers.bytes.begin(), layers.bytes.begin() + layerBytes);
  EXPECT_EQ(std::ranges::count(first, 0) + std::ranges::count(first, 255), layerBytes);
  layers.bytes.erase(layers.bytes.begin(), layers.bytes.begin() + 2 * layerBytes);
  EXPECT_TRUE(showsTheScene(layers));
}

TEST_F(DynamicRendering, LibrariesBringOnlyTheirOwnPart) {
  EXPECT_TRUE(showsTheScene(draw([&](const Pass& pass) {
    std::vector<VkPipeline> parts;
    for (const VkGraphicsPipelineLibraryFlagsEXT part : {1U, 2U, 4U, 8U}) {
      const VkGraphicsPipelineLibraryCreateInfoEXT library{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
                                                           &formats_, part};
      PipelineState state = scene_.state;
      state.next = &library;
      state.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
      if (part != VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT) state.assembly = {};
      if (part != VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT) state.vertex = "", state.raster = {};
      if (part != VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT) state.fragment = "";
      if (part != VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT) state.attachments = {kAdd};
      parts.push_back(pass.create(state));
    }
    const VkPipelineLibraryCreateInfoKHR link{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, nullptr, 4,
                                              parts.data()};
    pass.use({.vertex = "", .fragment = "", .next = &link});
  })));
}

TEST_F(DynamicRendering, ShaderObjectsTakeAllTheirStateFromCommands) {
  const PipelineState& state = scene_.state;
  const VkShaderStageFlagBits stages[] = {VK_SHADER_STAGE_VERTEX_BIT,
                                          VK_SHADER_STAGE_FRAGMENT_BIT,
                                          VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
                                          VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
                                          VK_SHADER_STAGE_GEOMETRY_BIT,
                                          VK_SHADER_STAGE_TASK_BIT_EXT,
                                          VK_SHADER_STAGE_MESH_BIT_EXT};
  VkShaderEXT shaders[std::size(stages)] = {};
  for (const int i : {0, 1}) {
    const Words& code = compileGlsl(stages[i], i == 0 ? state.vertex : state.fragment);
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .stage = stages[i],
                                     .nextStage = i == 0 ? VkShaderStageFlags{VK_SHADER_STAGE_FRAGMENT_BIT} : 0,
                                     .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                     .codeSize = 4 * code.size(),
                                     .pCode = code.data(),
                                     .pName = "main"};
    check(VKREEL_CALL(gpu_, vkCreateShadersEXT)(gpu_.device(), 1, &info, nullptr, &shaders[i]));
    gpu_.own(shaders[i], VKREEL_CALL(gpu_, vkDestroyShaderEXT));
  }

  EXPECT_TRUE(showsTheScene(draw([&](const Pass& pass) {
    VkCommandBuffer commands = pass.commands;
    VKREEL_CALL(gpu_, vkCmdBindShadersEXT)(commands, countOf(stages), stages, shaders);
    const VkVertexInputBindingDescription2EXT binding{
        VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT, nullptr, 0, sizeof(Vertex), {}, 1};
    std::vector<VkVertexInputAttributeDescription2EXT> attributes;
    attributes.reserve(state.attributes.size());
    for (const auto& [location, from, format, offset] : state.attributes) {
      attributes.push_back(
          {VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT, nullptr, location, from, format, offset});
    }
    VKREEL_CALL(gpu_, vkCmdSetVertexInputEXT)(commands, 1, &binding, countOf(attributes), attributes.data());
    vkCmdSetPrimitiveTopology(commands, state.assembly.topology);
    vkCmdSetViewportWithCount(commands, 1, &state.viewport);
    vkCmdSetScissorWithCount(commands, 1, &state.scissor);
    vkCmdSetCullMode(commands, state.raster.cullMode);
    vkCmdSetFrontFace(commands, state.raster.frontFace);
    for (const auto setEnable :
         {vkCmdSetPrimitiveRestartEnable, vkCmdSetRasterizerDiscardEnable, vkCmdSetDepthTestEnable,
          vkCmdSetDepthWriteEnable, vkCmdSetDepthBiasEnable, vkCmdSetDepthBoundsTestEnable, vkCmdSetStencilTestEnable,
          VKREEL_CALL(gpu_, vkCmdSetDepthClampEnableEXT), VKREEL_CALL(gpu_, vkCmdSetAlphaToCoverageEnableEXT),
          VKREEL_CALL(gpu_, vkCmdSetAlphaToOneEnableEXT), VKREEL_CALL(gpu_, vkCmdSetLogicOpEnableEXT)}) {
      setEnable(commands, VK_FALSE);
    }
    VKREEL_CALL(gpu_, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_FILL);
    VKREEL_CALL(gpu_, vkCmdSetProvokingVertexModeEXT)(commands, VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT);
    VKREEL_CALL(gpu_, vkCmdSetRasterizationSamplesEXT)(commands, VK_SAMPLE_COUNT_1_BIT);
    const VkSampleMask mask = 1;
    VKREEL_CALL(gpu_, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_1_BIT, &mask);
    const VkColorBlendEquationEXT over{kOver.srcColorBlendFactor, kOver.dstColorBlendFactor, VK_BLEND_OP_ADD,
                                       kOver.srcAlphaBlendFactor, kOver.dstAlphaBlendFactor, VK_BLEND_OP_ADD};
    VKREEL_CALL(gpu_, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &kOver.blendEnable);
    VKREEL_CALL(gpu_, vkCmdSetColorBlendEquationEXT)(commands, 0, 1, &over);
    VKREEL_CALL(gpu_, vkCmdSetColorWriteMaskEXT)(commands, 0, 1, &kAllChannels);
  })));
}

// The stencil aspect of the resolve attachment has no resolve mode, but it has a load operation.
TEST_F(DynamicRendering, ARenderPassClearsTheAspectThatItDoesNotResolve) {
  ImageShape shape{.format = VK_FORMAT_D32_SFLOAT_S8_UINT,
                   .extent = {kWidth, kHeight, 1},
                   .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT};
  const Image resolved = makeRandomImage(gpu_, shape, 1);
  shape.samples = VK_SAMPLE_COUNT_4_BIT;
  const Image samples = makeImage(gpu_, shape);
  std::vector<VkAttachmentDescription2> attachments;
  std::vector<VkAttachmentReference2> references;
  for (const Image& image : {samples, resolved}) {
    references.push_back({VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, countOf(attachments), kGeneral});
    attachments.push_back({VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2, nullptr, 0, shape.format, image.shape.samples,
                           VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_STORE, VK_ATTACHMENT_LOAD_OP_CLEAR,
                           VK_ATTACHMENT_STORE_OP_STORE, kGeneral, kGeneral});
  }
  const VkSubpassDescriptionDepthStencilResolve resolve{VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE,
                                                        nullptr, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, VK_RESOLVE_MODE_NONE,
                                                        &references[1]};
  const VkSubpassDescription2 subpass{
      .sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2, .pNext = &resolve, .pDepthStencilAttachment = &references[0]};
  const VkRenderPassCreateInfo2 info{
      VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, nullptr, 0, 2, attachments.data(), 1, &subpass};
  VkRenderPass pass = VK_NULL_HANDLE;
  check(vkCreateRenderPass2(gpu_.device(), &info, nullptr, &pass));
  gpu_.own(pass, vkDestroyRenderPass);
  gpu_.run([&](VkCommandBuffer commands) {
    beginPass(gpu_, commands, pass, {samples, resolved}, {{.depthStencil = {0.25F, 1}}, {.depthStencil = {1, 7}}});
    vkCmdEndRenderPass(commands);
  });
  EXPECT_TRUE(follows(download(gpu_, resolved, 0, VK_IMAGE_ASPECT_DEPTH_BIT), [](auto, auto) { return Color{0.25}; }));
  EXPECT_TRUE(follows(download(gpu_, resolved, 0, VK_IMAGE_ASPECT_STENCIL_BIT), [](auto, auto) { return Color{7}; }));
}

}  // namespace
}  // namespace vkreel::test
