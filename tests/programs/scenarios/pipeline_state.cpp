// Graphics pipelines with garbage in the state that the specification ignores, and with legal nulls.
#include <array>

#include "tests/programs/framework/canvas.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/traps.h"

namespace vkreel::programs {
namespace {

void dynamicState() {
  VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT vertexInput{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT, nullptr, VK_TRUE};
  VkPhysicalDeviceExtendedDynamicState3FeaturesEXT features{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT,
      .pNext = &vertexInput,
      .extendedDynamicState3SampleMask = VK_TRUE,
      .extendedDynamicState3ColorBlendEnable = VK_TRUE,
      .extendedDynamicState3ColorBlendEquation = VK_TRUE,
      .extendedDynamicState3ColorWriteMask = VK_TRUE};
  const Gpu gpu(
      {.extensions = {VK_EXT_EXTENDED_DYNAMIC_STATE_3_EXTENSION_NAME, VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME},
       .features = &features});
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout);
  state.makeDynamic({VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_VERTEX_INPUT_EXT,
                     VK_DYNAMIC_STATE_SAMPLE_MASK_EXT, VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT,
                     VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT});
  state.viewport.pViewports = kGarbage;
  state.viewport.pScissors = kGarbage;
  state.info.pVertexInputState = kGarbage;
  // The sample mask is ignored too, but lavapipe reads it.
  state.colorBlend.pAttachments = kGarbage;
  canvas.presentCells(state.create(), [&](VkCommandBuffer commands) {
    vkCmdSetViewport(commands, 0, 1, &kSheetViewport);
    vkCmdSetScissor(commands, 0, 1, &kSheetArea);
    setPlainInputAndOutput(gpu, commands);
  });
}

void absentStagesAndAttachments() {
  const Gpu gpu;
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout);
  state.info.pTessellationState = kGarbage;
  state.info.pDepthStencilState = kGarbage;
  canvas.presentCells(state.create());

  // With a render pass, the subpass says which attachments exist.
  const Owned<VkRenderPass> renderPass = createRenderPass(gpu, VK_ATTACHMENT_LOAD_OP_LOAD);
  state.useRenderPass(renderPass);
  const Owned<VkPipeline> pipeline = state.create();
  const Owned<VkFramebuffer> framebuffer =
      gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer, framebufferInfo(renderPass, canvas.view.pointer()));
  canvas.presentRenderPass(renderPassBeginInfo(renderPass, framebuffer), pipeline);

  const VkSubpassDescription noAttachments{};
  const Owned<VkRenderPass> emptyPass =
      gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                 {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, .subpassCount = 1, .pSubpasses = &noAttachments});
  state.useRenderPass(emptyPass);
  state.info.stageCount = 1;
  state.info.pColorBlendState = kGarbage;
  state.create();
  canvas.screen.showNoise(1);
}

void discardedState() {
  const Gpu gpu;
  Canvas canvas(gpu);
  GraphicsState discarding(gpu, canvas.layout, {"cell.vert"});
  discarding.discardEverything();
  discarding.info.pViewportState = kGarbage;
  discarding.info.pMultisampleState = kGarbage;
  discarding.info.pDepthStencilState = kGarbage;
  discarding.info.pColorBlendState = kGarbage;
  const Owned<VkPipeline> silent = discarding.create();
  renderWithoutAttachments(gpu, [&](VkCommandBuffer commands) {
    bindGraphics(commands, silent);
    canvas.drawCells(commands, {}, 1);
  });

  // The same flag means nothing where it is dynamic: this pipeline's state must not be dropped.
  GraphicsState drawing(gpu, canvas.layout);
  drawing.rasterization.rasterizerDiscardEnable = VK_TRUE;
  drawing.makeDynamic({VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE});
  const Owned<VkPipeline> visible = drawing.create();
  canvas.presentCells(visible, [](VkCommandBuffer commands) { vkCmdSetRasterizerDiscardEnable(commands, VK_FALSE); });
}

// A pipeline linked from four libraries, of one part each.
class Libraries {
 public:
  enum Part { kVertexInput, kPreRasterization, kFragmentShader, kFragmentOutput, kPartCount };
  using Alter = std::function<void(Part, GraphicsState&)>;

  static Needs needs() {
    static VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT features{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT, nullptr, VK_TRUE};
    return {.extensions = {VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME, VK_EXT_GRAPHICS_PIPELINE_LIBRARY_EXTENSION_NAME},
            .features = &features};
  }

  Libraries(const Gpu& gpu, VkPipelineLayout layout, const Alter& alter) {
    constexpr VkPipelineDepthStencilStateCreateInfo kNoDepth{
        VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO};
    const std::array<std::vector<std::string>, kPartCount> shaders = {{{}, {"cell.vert"}, {"flat.frag"}, {}}};
    std::array<VkPipeline, kPartCount> handles{};
    for (const Part part : {kVertexInput, kPreRasterization, kFragmentShader, kFragmentOutput}) {
      GraphicsState state(gpu, layout, shaders[part]);
      const VkGraphicsPipelineLibraryCreateInfoEXT library{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
                                                           &state.rendering, 1U << part};
      state.info.pNext = &library;
      state.info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
      state.info.pDepthStencilState = &kNoDepth;
      alter(part, state);
      parts_[part] = state.create();
      handles[part] = parts_[part];
    }
    const VkPipelineLibraryCreateInfoKHR libraries{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, nullptr,
                                                   kPartCount, handles.data()};
    GraphicsState state(gpu, layout, {});
    state.info.pNext = &libraries;
    alter(kPartCount, state);
    linked_ = state.create();
  }

  VkPipeline linked() const { return linked_; }

 private:
  std::array<Owned<VkPipeline>, kPartCount> parts_;
  Owned<VkPipeline> linked_;
};

// The call that links, here part kPartCount, has no state of its own at all.
void spoilOtherParts(Libraries::Part part, GraphicsState& state) {
  VkGraphicsPipelineCreateInfo& info = state.info;
  info.pTessellationState = kGarbage;
  if (info.stageCount == 0) info.pStages = kGarbage;
  if (part != Libraries::kVertexInput) {
    info.pVertexInputState = kGarbage;
    info.pInputAssemblyState = kGarbage;
  }
  if (part != Libraries::kPreRasterization) {
    info.pViewportState = kGarbage;
    info.pRasterizationState = kGarbage;
  }
  if (part != Libraries::kFragmentShader) info.pDepthStencilState = kGarbage;
  if (part != Libraries::kFragmentShader && part != Libraries::kFragmentOutput) info.pMultisampleState = kGarbage;
  if (part != Libraries::kFragmentOutput) {
    info.pColorBlendState = kGarbage;
    state.rendering.pColorAttachmentFormats = kGarbage;
  }
}

void libraryParts() {
  const Gpu gpu(Libraries::needs());
  Canvas canvas(gpu);
  canvas.presentCells(Libraries(gpu, canvas.layout, spoilOtherParts).linked());
}

// Each shader's library knows only the set layouts of its own stage.
void nullSetLayouts() {
  const Gpu gpu(Libraries::needs());
  Canvas canvas(gpu);
  const Bindings vertexBindings = {{0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, VK_SHADER_STAGE_VERTEX_BIT}};
  const Bindings fragmentBindings = {{0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, VK_SHADER_STAGE_FRAGMENT_BIT}};
  const Owned<VkDescriptorSetLayout> vertexSet = createSetLayout(gpu, vertexBindings);
  const Owned<VkDescriptorSetLayout> fragmentSet = createSetLayout(gpu, fragmentBindings);
  const auto layoutOf = [&](const std::vector<VkDescriptorSetLayout>& sets) {
    return createPipelineLayout(gpu, sets, canvas.brushRange, VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT);
  };
  const Owned<VkPipelineLayout> vertexLayout = layoutOf({vertexSet, VK_NULL_HANDLE});
  const Owned<VkPipelineLayout> fragmentLayout = layoutOf({VK_NULL_HANDLE, fragmentSet});
  canvas.layout = layoutOf({vertexSet, fragmentSet});
  const Libraries libraries(gpu, canvas.layout, [&](Libraries::Part part, GraphicsState& state) {
    if (part == Libraries::kPreRasterization) state.info.layout = vertexLayout;
    if (part == Libraries::kFragmentShader) state.info.layout = fragmentLayout;
  });
  const DescriptorSet set(gpu, fragmentSet, fragmentBindings);
  canvas.presentCells(libraries.linked(), [&](VkCommandBuffer commands) {
    const std::array<VkDescriptorSet, 2> sets = {VK_NULL_HANDLE, set};
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, canvas.layout, 0, 2, sets.data(), 0, nullptr);
  });
}

void codeWithoutModule() {
  VkPhysicalDeviceMaintenance5Features features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES, nullptr,
                                                VK_TRUE};
  const Gpu gpu({.extensions = {VK_KHR_MAINTENANCE_5_EXTENSION_NAME}, .features = &features});
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout);
  const std::array spirv = {loadSpirv("cell.vert"), loadSpirv("flat.frag")};
  const std::array code = {moduleInfo(spirv[0]), moduleInfo(spirv[1])};
  for (size_t i = 0; i < code.size(); ++i) {
    state.stages[i].module = VK_NULL_HANDLE;
    state.stages[i].pNext = &code[i];
  }
  canvas.presentCells(state.create());
}

void ignoredBasePipeline() {
  const Gpu gpu;
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout);
  state.info.basePipelineHandle = kGarbage;
  canvas.presentCells(state.create());
}

const Scenarios kPipelineState("parameters", {{"p1_dynamic_state", dynamicState},
                                              {"p1_absent_stages_and_attachments", absentStagesAndAttachments},
                                              {"p1_discarded_state", discardedState},
                                              {"p1_library_parts", libraryParts},
                                              {"p2_base_pipeline", ignoredBasePipeline},
                                              {"p3_null_set_layouts", nullSetLayouts},
                                              {"p3_code_without_module", codeWithoutModule}});

}  // namespace
}  // namespace vkreel::programs
