// Pointers that the specification ignores, aimed at unmapped memory. Each case sets up the specification's condition;
// an encoder that follows the pointer crashes.
#include <set>

#include "tests/format/support/codec_fixture.h"

namespace vkreel {
namespace {

// Becomes a pointer to anything.
const struct {
  template <class T>
  operator T*() const {
    return kGarbage<T>;
  }
} garbage;

class Ignored : public CodecFixture {
 protected:
  template <class T>
  const T& send(const T& structure) {
    const auto note = [&](const Field& field, const Scope& scope) {
      if (load<void*>(scope.addressOf(field)) == kGarbage<void>) spoilt_.insert(&field);
    };
    leavesOf({&typeOf(kTypeId<T>), &structure, nullptr, 0, &program_}, {.onIgnoredPointer = note});
    return decode<T>(encode(structure));
  }

  // A structure with these members spoilt, and with the given counts set to 3.
  template <class T, class... Members>
  static T spoil(Members T::*... members) {
    T structure{};
    if constexpr (requires { structure.sType; }) structure = blank<T>();
    const auto set = [](auto& member) {
      if constexpr (std::is_pointer_v<std::remove_reference_t<decltype(member)>>) {
        member = garbage;
      } else {
        member = 3;
      }
    };
    (set(structure.*members), ...);
    return structure;
  }

  void sendResources();
  void sendDescriptors();
  void sendCommandBuffers();
  void sendPipelineParts();
  void sendDynamicState();
  void sendVideo();

  std::set<const Field*> spoilt_;
};

#define VKREEL_SPOIL1(T, a) spoil(&T::a)
#define VKREEL_SPOIL2(T, a, b) spoil(&T::a, &T::b)

void Ignored::sendResources() {
  const auto buffer = VKREEL_SPOIL2(VkBufferCreateInfo, queueFamilyIndexCount, pQueueFamilyIndices);
  EXPECT_EQ(send(buffer).queueFamilyIndexCount, 0U);
  send(VKREEL_SPOIL2(VkImageCreateInfo, queueFamilyIndexCount, pQueueFamilyIndices));
  send(VKREEL_SPOIL2(VkPhysicalDeviceImageDrmFormatModifierInfoEXT, queueFamilyIndexCount, pQueueFamilyIndices));
  auto swapchain = VKREEL_SPOIL2(VkSwapchainCreateInfoKHR, queueFamilyIndexCount, pQueueFamilyIndices);
  swapchain.surface = handle<VkSurfaceKHR>(1);
  send(swapchain);
  send(VKREEL_SPOIL2(VkImageCompressionControlEXT, compressionControlPlaneCount, pFixedRateFlags));

  auto framebuffer = VKREEL_SPOIL2(VkFramebufferCreateInfo, attachmentCount, pAttachments);
  framebuffer.flags = VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT;
  framebuffer.renderPass = handle<VkRenderPass>(1);
  EXPECT_EQ(send(framebuffer).attachmentCount, 3U);

  const auto chain = handle<VkSwapchainKHR>(1);
  const uint32_t image = 0;
  send(VkPresentInfoKHR{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 0, garbage, 1, &chain, &image, garbage});
}

void Ignored::sendDescriptors() {
  send(VkDescriptorSetLayoutBinding{0, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 2, 0, garbage});
  const VkDescriptorImageInfo image{garbage, handle<VkImageView>(4)};
  VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, garbage, 0,      0, 1,
                             VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,       &image,  garbage, garbage};
  EXPECT_EQ(send(write).pImageInfo->sampler, VK_NULL_HANDLE);
  EXPECT_EQ(send(write).dstSet, VK_NULL_HANDLE);
  write.descriptorType = VK_DESCRIPTOR_TYPE_SAMPLER;
  EXPECT_EQ(send(write).pImageInfo->imageView, VK_NULL_HANDLE);
  write.descriptorType = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
  write.pImageInfo = garbage;
  send(write);

  const VkDescriptorUpdateTemplateEntry entry{};
  VkDescriptorUpdateTemplateCreateInfo info{
      VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO, nullptr, 0,  1,      &entry,
      VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET,        garbage, {}, garbage};
  EXPECT_EQ(send(info).pipelineLayout, VK_NULL_HANDLE);
  info.templateType = VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS;
  EXPECT_EQ(send(info).descriptorSetLayout, VK_NULL_HANDLE);
}

void Ignored::sendCommandBuffers() {
  auto pass = VKREEL_SPOIL2(VkRenderPassBeginInfo, clearValueCount, pClearValues);
  pass.renderPass = handle<VkRenderPass>(FakeProgram::kHasColor);
  pass.framebuffer = handle<VkFramebuffer>(1);
  EXPECT_EQ(send(pass).clearValueCount, 0U);
  EXPECT_EQ(send(VKREEL_SPOIL2(VkRenderingAttachmentInfo, imageView, resolveImageView)).resolveImageView, nullptr);

  auto begin = VKREEL_SPOIL1(VkCommandBufferBeginInfo, pInheritanceInfo);
  send(args::vkBeginCommandBuffer{handle<VkCommandBuffer>(2), &begin});

  auto viewports = VKREEL_SPOIL2(VkCommandBufferInheritanceViewportScissorInfoNV, viewportDepthCount, pViewportDepths);
  auto rendering =
      VKREEL_SPOIL2(VkCommandBufferInheritanceRenderingInfo, colorAttachmentCount, pColorAttachmentFormats);
  auto inheritance = VKREEL_SPOIL2(VkCommandBufferInheritanceInfo, renderPass, framebuffer);
  inheritance.pNext = &rendering;
  rendering.pNext = &viewports;
  begin.pInheritanceInfo = &inheritance;
  const auto& call = send(args::vkBeginCommandBuffer{handle<VkCommandBuffer>(FakeProgram::kSecondary), &begin});
  EXPECT_EQ(call.pBeginInfo->pInheritanceInfo->renderPass, VK_NULL_HANDLE);
  EXPECT_EQ(call.pBeginInfo->pInheritanceInfo->framebuffer, VK_NULL_HANDLE);
}

// Every state pointer is garbage.
VkGraphicsPipelineCreateInfo spoiltPipeline(const void* next) {
  return {VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
          next,
          0,
          3,
          garbage,
          garbage,
          garbage,
          garbage,
          garbage,
          garbage,
          garbage,
          garbage,
          garbage};
}

void Ignored::sendPipelineParts() {
  auto rendering = VKREEL_SPOIL2(VkPipelineRenderingCreateInfo, colorAttachmentCount, pColorAttachmentFormats);
  auto samples = VKREEL_SPOIL2(VkAttachmentSampleCountInfoAMD, colorAttachmentCount, pColorAttachmentSamples);
  auto locations = VKREEL_SPOIL2(VkRenderingAttachmentLocationInfo, colorAttachmentCount, pColorAttachmentLocations);
  const VkRenderingInputAttachmentIndexInfo inputs{
      VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO, nullptr, 3, garbage, garbage, garbage};
  rendering.pNext = &samples;
  samples.pNext = &locations;
  locations.pNext = &inputs;

  // A library with no part, then with only the vertex input.
  auto pipeline = spoiltPipeline(&rendering);
  pipeline.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
  EXPECT_EQ(send(pipeline).stageCount, 0U);
  auto part = blank<VkGraphicsPipelineLibraryCreateInfoEXT>(&rendering);
  part.flags = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
  const auto vertexInput = blank<VkPipelineVertexInputStateCreateInfo>();
  const auto assembly = blank<VkPipelineInputAssemblyStateCreateInfo>();
  pipeline.pNext = &part;
  pipeline.pVertexInputState = &vertexInput;
  pipeline.pInputAssemblyState = &assembly;
  EXPECT_NE(send(pipeline).pInputAssemblyState, nullptr);

  // A whole mesh pipeline in a render pass, which discards; then one that draws to a subpass without attachments.
  VkPipelineShaderStageCreateInfo stage{VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                        nullptr,
                                        0,
                                        VK_SHADER_STAGE_MESH_BIT_EXT,
                                        VK_NULL_HANDLE,
                                        "main"};
  auto rasterization = blank<VkPipelineRasterizationStateCreateInfo>();
  rasterization.rasterizerDiscardEnable = VK_TRUE;
  pipeline = spoiltPipeline(&rendering);
  pipeline.stageCount = 1;
  pipeline.pStages = &stage;
  pipeline.pRasterizationState = &rasterization;
  pipeline.renderPass = handle<VkRenderPass>(FakeProgram::kHasColor | FakeProgram::kHasDepth);
  EXPECT_NE(send(pipeline).pRasterizationState, nullptr);
  const auto multisample = blank<VkPipelineMultisampleStateCreateInfo>();
  rasterization.rasterizerDiscardEnable = VK_FALSE;
  pipeline.pViewportState = nullptr;
  pipeline.pMultisampleState = &multisample;
  pipeline.renderPass = handle<VkRenderPass>(FakeProgram::kClears);
  EXPECT_NE(send(pipeline).pMultisampleState, nullptr);

  send(VkGraphicsShaderGroupCreateInfoNV{VK_STRUCTURE_TYPE_GRAPHICS_SHADER_GROUP_CREATE_INFO_NV, nullptr, 1, &stage,
                                         garbage, garbage});
}

void Ignored::sendDynamicState() {
  const VkDynamicState states[] = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT,
                                   VK_DYNAMIC_STATE_VIEWPORT,
                                   VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT,
                                   VK_DYNAMIC_STATE_SAMPLE_MASK_EXT,
                                   VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT,
                                   VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
                                   VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT,
                                   VK_DYNAMIC_STATE_VIEWPORT_W_SCALING_NV,
                                   VK_DYNAMIC_STATE_DISCARD_RECTANGLE_EXT,
                                   VK_DYNAMIC_STATE_EXCLUSIVE_SCISSOR_NV,
                                   VK_DYNAMIC_STATE_VIEWPORT_SHADING_RATE_PALETTE_NV,
                                   VK_DYNAMIC_STATE_COVERAGE_MODULATION_TABLE_NV};
  const VkPipelineDynamicStateCreateInfo dynamic{VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, nullptr, 0,
                                                 std::size(states), states};
  auto scalings = VKREEL_SPOIL2(VkPipelineViewportWScalingStateCreateInfoNV, viewportCount, pViewportWScalings);
  auto exclusive =
      VKREEL_SPOIL2(VkPipelineViewportExclusiveScissorStateCreateInfoNV, exclusiveScissorCount, pExclusiveScissors);
  auto rates = VKREEL_SPOIL2(VkPipelineViewportShadingRateImageStateCreateInfoNV, viewportCount, pShadingRatePalettes);
  scalings.viewportWScalingEnable = VK_TRUE;
  scalings.pNext = &exclusive;
  exclusive.pNext = &rates;
  const VkPipelineViewportStateCreateInfo viewport{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, &scalings, 0, 2, garbage, 2, garbage};
  const VkPipelineCoverageModulationStateCreateInfoNV modulation{
      VK_STRUCTURE_TYPE_PIPELINE_COVERAGE_MODULATION_STATE_CREATE_INFO_NV, nullptr, 0, {}, VK_TRUE, 3, garbage};
  auto multisample = VKREEL_SPOIL1(VkPipelineMultisampleStateCreateInfo, pSampleMask);
  multisample.pNext = &modulation;
  auto blend = VKREEL_SPOIL2(VkPipelineColorBlendStateCreateInfo, attachmentCount, pAttachments);
  auto discard = VKREEL_SPOIL2(VkPipelineDiscardRectangleStateCreateInfoEXT, discardRectangleCount, pDiscardRectangles);

  auto pipeline = spoiltPipeline(&discard);
  pipeline.stageCount = 0;
  pipeline.pInputAssemblyState = nullptr;
  pipeline.pViewportState = &viewport;
  pipeline.pRasterizationState = nullptr;
  pipeline.pMultisampleState = &multisample;
  pipeline.pColorBlendState = &blend;
  pipeline.pDynamicState = &dynamic;
  pipeline.renderPass = handle<VkRenderPass>(FakeProgram::kHasColor);
  const auto& decoded = send(pipeline);
  EXPECT_EQ(decoded.pViewportState->viewportCount, 2U);
  EXPECT_EQ(decoded.pColorBlendState->attachmentCount, 3U);
}

// With their flags clear, but for the last.
void Ignored::sendVideo() {
  send(VKREEL_SPOIL2(StdVideoH264SequenceParameterSet, pScalingLists, pSequenceParameterSetVui));
  send(VKREEL_SPOIL1(StdVideoH264SequenceParameterSetVui, pHrdParameters));
  send(VKREEL_SPOIL1(StdVideoH264PictureParameterSet, pScalingLists));
  send(VKREEL_SPOIL2(StdVideoH265HrdParameters, pSubLayerHrdParametersNal, pSubLayerHrdParametersVcl));
  send(VKREEL_SPOIL2(StdVideoH265SequenceParameterSet, pScalingLists, pLongTermRefPicsSps));
  send(VKREEL_SPOIL2(StdVideoH265SequenceParameterSet, pSequenceParameterSetVui, pPredictorPaletteEntries));
  send(VKREEL_SPOIL2(StdVideoH265PictureParameterSet, pScalingLists, pPredictorPaletteEntries));
  send(VKREEL_SPOIL1(StdVideoAV1SequenceHeader, pTimingInfo));
  send(VKREEL_SPOIL2(StdVideoDecodeAV1PictureInfo, pSegmentation, pFilmGrain));
  auto picture = VKREEL_SPOIL1(StdVideoEncodeH265PictureInfo, pShortTermRefPicSet);
  picture.flags.short_term_ref_pic_set_sps_flag = 1;
  send(picture);
}

TEST_F(Ignored, EveryPointerThatHasARuleMayBeGarbage) {
  sendResources();
  sendDescriptors();
  sendCommandBuffers();
  sendPipelineParts();
  sendDynamicState();
  sendVideo();
  for (const Type& type : types()) {
    for (const Field& field : type.fields) {
      const bool isPointer = field.shape == Shape::Pointer || field.shape == Shape::Array;
      if (!field.used || !isPointer || type.form == Form::Union) continue;
      EXPECT_TRUE(spoilt_.contains(&field)) << type.name << "::" << field.name << " has no case here";
    }
  }
}

}  // namespace
}  // namespace vkreel
