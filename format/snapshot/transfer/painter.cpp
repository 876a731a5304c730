#include "format/snapshot/transfer/painter.h"

#include <ranges>

#include "generated/snapshot_shaders.h"

namespace vkreel::snapshot {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr uint32_t kCoverSide = 1024;

struct Constants {
  int32_t rowShift;
  uint32_t sourceSample;
  uint32_t stencilBits;
};

using Code = std::span<const uint32_t>;

Code fragmentCode(VkFormat format, VkImageAspectFlags aspect, bool reads) {
  if (aspect == VK_IMAGE_ASPECT_DEPTH_BIT) return reads ? Code(kReadDepth) : kWriteDepth;
  if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return reads ? Code(kReadStencil) : kWriteStencil;
  const std::string name = nameOf(format);
  if (name.find("_UINT") != std::string::npos) return reads ? Code(kReadUint) : kWriteUint;
  if (name.find("_SINT") != std::string::npos) return reads ? Code(kReadSint) : kWriteSint;
  return reads ? Code(kReadFloat) : kWriteFloat;
}

void undoAll(std::vector<std::function<void()>>& steps) {
  for (const auto& step : steps | std::views::reverse) step();
  steps.clear();
}

VkBufferImageCopy atOrigin(VkBufferImageCopy region, VkImageAspectFlags aspect) {
  region.imageSubresource = {aspect, 0, 0, 1};
  region.imageOffset = {};
  return region;
}

}  // namespace

Painter::~Painter() {
  release();
  undoAll(lasting_);
}

void Painter::release() { undoAll(passing_); }

template <class Handle, class Info>
Handle Painter::make(Undo& undo, VkResult (*create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                     void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info) {
  Handle handle{};
  check(create(device_.handle, &info, nullptr, &handle), typeOf(kTypeId<Info>).name);
  undo.emplace_back([destroy, device = device_.handle, handle] { destroy(device, handle, nullptr); });
  return handle;
}

void Painter::makeLayouts() {
  const DispatchTable& vk = *device_.vk;
  const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1, VK_SHADER_STAGE_FRAGMENT_BIT};
  auto set = blank<VkDescriptorSetLayoutCreateInfo>();
  set.bindingCount = 1;
  set.pBindings = &binding;
  setLayout_ = make(lasting_, vk.vkCreateDescriptorSetLayout, vk.vkDestroyDescriptorSetLayout, set);
  const VkPushConstantRange constants{VK_SHADER_STAGE_FRAGMENT_BIT, 0, sizeof(Constants)};
  auto layout = blank<VkPipelineLayoutCreateInfo>();
  layout.setLayoutCount = layout.pushConstantRangeCount = 1;
  layout.pSetLayouts = &setLayout_;
  layout.pPushConstantRanges = &constants;
  layout_ = make(lasting_, vk.vkCreatePipelineLayout, vk.vkDestroyPipelineLayout, layout);
}

const Painter::Pass& Painter::passFor(const Purpose& purpose) {
  if (!layout_) makeLayouts();
  if (const auto found = passes_.find(purpose); found != passes_.end()) return found->second;
  VkRenderPass renderPass = makeRenderPass(purpose);
  return passes_[purpose] = {renderPass, makePipeline(purpose, renderPass)};
}

VkRenderPass Painter::makeRenderPass(const Purpose& purpose) {
  constexpr VkAttachmentLoadOp kLoad = VK_ATTACHMENT_LOAD_OP_LOAD;
  constexpr VkAttachmentStoreOp kStore = VK_ATTACHMENT_STORE_OP_STORE;
  const VkAttachmentDescription attachment{0,     purpose.format, purpose.samples, kLoad,   kStore,
                                           kLoad, kStore,         kGeneral,        kGeneral};
  const VkAttachmentReference reference{0, kGeneral};
  VkSubpassDescription subpass{};
  if (purpose.aspect == VK_IMAGE_ASPECT_COLOR_BIT) {
    subpass.colorAttachmentCount = 1;
    subpass.pColorAttachments = &reference;
  } else if (purpose.aspect != 0) {
    subpass.pDepthStencilAttachment = &reference;
  }
  auto info = blank<VkRenderPassCreateInfo>();
  info.attachmentCount = purpose.aspect != 0;
  info.pAttachments = &attachment;
  info.subpassCount = 1;
  info.pSubpasses = &subpass;
  return make(lasting_, device_.vk->vkCreateRenderPass, device_.vk->vkDestroyRenderPass, info);
}

VkPipeline Painter::makePipeline(const Purpose& purpose, VkRenderPass renderPass) {
  const DispatchTable& vk = *device_.vk;
  std::vector<VkPipelineShaderStageCreateInfo> stages;
  const auto addStage = [&](VkShaderStageFlagBits kind, Code code) {
    auto module = blank<VkShaderModuleCreateInfo>();
    module.codeSize = code.size_bytes();
    module.pCode = code.data();
    auto& stage = stages.emplace_back(blank<VkPipelineShaderStageCreateInfo>());
    stage.stage = kind;
    stage.module = make(passing_, vk.vkCreateShaderModule, vk.vkDestroyShaderModule, module);
    stage.pName = "main";
  };
  addStage(VK_SHADER_STAGE_VERTEX_BIT, kCover);
  if (purpose.aspect != 0) {
    addStage(VK_SHADER_STAGE_FRAGMENT_BIT, fragmentCode(purpose.format, purpose.aspect, purpose.hasMultisampledSource));
  }
  const auto vertices = blank<VkPipelineVertexInputStateCreateInfo>();
  auto assembly = blank<VkPipelineInputAssemblyStateCreateInfo>();
  assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  auto viewport = blank<VkPipelineViewportStateCreateInfo>();
  viewport.viewportCount = viewport.scissorCount = 1;
  auto raster = blank<VkPipelineRasterizationStateCreateInfo>();
  raster.lineWidth = 1;
  VkSampleMask mask[2] = {};
  mask[purpose.sample / 32 % 2] = 1U << purpose.sample % 32;
  auto multisample = blank<VkPipelineMultisampleStateCreateInfo>();
  multisample.rasterizationSamples = purpose.samples;
  multisample.pSampleMask = mask;
  auto tests = blank<VkPipelineDepthStencilStateCreateInfo>();
  tests.depthTestEnable = tests.depthWriteEnable = purpose.aspect == VK_IMAGE_ASPECT_DEPTH_BIT;
  tests.depthCompareOp = tests.front.compareOp = VK_COMPARE_OP_ALWAYS;
  tests.stencilTestEnable = purpose.aspect == VK_IMAGE_ASPECT_STENCIL_BIT;
  tests.front.passOp = VK_STENCIL_OP_REPLACE;
  tests.back = tests.front;
  const VkPipelineColorBlendAttachmentState allChannels{.colorWriteMask = 0xF};
  auto blend = blank<VkPipelineColorBlendStateCreateInfo>();
  blend.attachmentCount = purpose.aspect == VK_IMAGE_ASPECT_COLOR_BIT;
  blend.pAttachments = &allChannels;
  constexpr VkDynamicState kDynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR,
                                         VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, VK_DYNAMIC_STATE_STENCIL_REFERENCE};
  auto dynamic = blank<VkPipelineDynamicStateCreateInfo>();
  dynamic.dynamicStateCount = tests.stencilTestEnable ? 4 : 2;
  dynamic.pDynamicStates = kDynamic;
  auto info = blank<VkGraphicsPipelineCreateInfo>();
  info.stageCount = static_cast<uint32_t>(stages.size());
  info.pStages = stages.data();
  info.pVertexInputState = &vertices;
  info.pInputAssemblyState = &assembly;
  info.pViewportState = &viewport;
  info.pRasterizationState = &raster;
  info.pMultisampleState = &multisample;
  info.pDepthStencilState = &tests;
  info.pColorBlendState = &blend;
  info.pDynamicState = &dynamic;
  info.layout = layout_;
  info.renderPass = renderPass;
  VkPipeline pipeline = VK_NULL_HANDLE;
  check(vk.vkCreateGraphicsPipelines(device_.handle, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline),
        "vkCreateGraphicsPipelines");
  lasting_.emplace_back([this, pipeline] { device_.vk->vkDestroyPipeline(device_.handle, pipeline, nullptr); });
  return pipeline;
}

// An image with one sample.
Painter::Side Painter::makeRows(VkCommandBuffer commands, VkFormat format, VkImageAspectFlags aspect, VkExtent3D extent,
                                bool isDrawn) {
  const DispatchTable& vk = *device_.vk;
  const bool isColor = aspect == VK_IMAGE_ASPECT_COLOR_BIT;
  auto info = blank<VkImageCreateInfo>();
  info.imageType = VK_IMAGE_TYPE_2D;
  info.format = format;
  info.extent = extent;
  info.mipLevels = info.arrayLayers = 1;
  info.samples = VK_SAMPLE_COUNT_1_BIT;
  info.usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
  if (isDrawn) {
    info.usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                 (isColor ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
  }
  const TransferImage rows{make(passing_, vk.vkCreateImage, vk.vkDestroyImage, info), info};
  VkMemoryRequirements needs{};
  vk.vkGetImageMemoryRequirements(device_.handle, rows.handle, &needs);
  auto allocation = blank<VkMemoryAllocateInfo>();
  allocation.allocationSize = needs.size;
  allocation.memoryTypeIndex =
      chooseMemoryType(device_.memory, needs.memoryTypeBits, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT).value_or(0);
  VkDeviceMemory memory = make(passing_, vk.vkAllocateMemory, vk.vkFreeMemory, allocation);
  check(vk.vkBindImageMemory(device_.handle, rows.handle, memory, 0), "vkBindImageMemory");
  changeLayout(vk, commands, rows.handle, VK_IMAGE_LAYOUT_UNDEFINED, kGeneral, rows.everything());
  return {rows, aspect};
}

VkImageView Painter::makeView(const Side& side, VkImageAspectFlags aspects) {
  auto info = blank<VkImageViewCreateInfo>();
  info.image = side.image.handle;
  info.viewType = VK_IMAGE_VIEW_TYPE_2D;
  info.format = side.image.info.format;
  info.subresourceRange = {aspects, 0, 1, side.layer, 1};
  return make(passing_, device_.vk->vkCreateImageView, device_.vk->vkDestroyImageView, info);
}

void Painter::bindSource(VkCommandBuffer commands, VkImageView view) {
  const DispatchTable& vk = *device_.vk;
  const VkDescriptorPoolSize size{VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1};
  auto pool = blank<VkDescriptorPoolCreateInfo>();
  pool.maxSets = pool.poolSizeCount = 1;
  pool.pPoolSizes = &size;
  auto allocation = blank<VkDescriptorSetAllocateInfo>();
  allocation.descriptorPool = make(passing_, vk.vkCreateDescriptorPool, vk.vkDestroyDescriptorPool, pool);
  allocation.descriptorSetCount = 1;
  allocation.pSetLayouts = &setLayout_;
  const VkDescriptorImageInfo image{VK_NULL_HANDLE, view, kGeneral};
  auto write = blank<VkWriteDescriptorSet>();
  check(vk.vkAllocateDescriptorSets(device_.handle, &allocation, &write.dstSet), "vkAllocateDescriptorSets");
  write.descriptorCount = 1;
  write.descriptorType = size.type;
  write.pImageInfo = &image;
  vk.vkUpdateDescriptorSets(device_.handle, 1, &write, 0, nullptr);
  vk.vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout_, 0, 1, &write.dstSet, 0, nullptr);
}

void Painter::begin(VkCommandBuffer commands, const Pass& pass, VkImageView target, VkRect2D area) {
  const DispatchTable& vk = *device_.vk;
  auto framebuffer = blank<VkFramebufferCreateInfo>();
  framebuffer.renderPass = pass.renderPass;
  framebuffer.attachmentCount = target != VK_NULL_HANDLE;
  framebuffer.pAttachments = &target;
  framebuffer.width = area.extent.width;
  framebuffer.height = static_cast<uint32_t>(area.offset.y) + area.extent.height;
  framebuffer.layers = 1;
  auto info = blank<VkRenderPassBeginInfo>();
  info.renderPass = pass.renderPass;
  info.framebuffer = make(passing_, vk.vkCreateFramebuffer, vk.vkDestroyFramebuffer, framebuffer);
  info.renderArea = area;
  vk.vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
  vk.vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pass.pipeline);
  const VkViewport viewport{0, 0, static_cast<float>(framebuffer.width), static_cast<float>(framebuffer.height), 0, 1};
  vk.vkCmdSetViewport(commands, 0, 1, &viewport);
  vk.vkCmdSetScissor(commands, 0, 1, &area);
}

void Painter::copyRows(VkCommandBuffer commands, const Side& from, const Side& to, uint32_t sample, VkExtent3D extent) {
  const DispatchTable& vk = *device_.vk;
  const bool reads = from.image.info.samples != VK_SAMPLE_COUNT_1_BIT;
  const Pass& pass = passFor({to.image.info.format, to.aspect, to.image.info.samples, reads ? 0 : sample, reads});
  fullBarrier(vk, commands);
  begin(commands, pass, makeView(to, to.image.everything().aspectMask),
        {{0, to.firstRow}, {extent.width, extent.height}});
  bindSource(commands, makeView(from, from.aspect));
  // Without an extension a shader cannot give a stencil value. So the first draw clears it, and eight set its bits.
  const bool isStencil = to.aspect == VK_IMAGE_ASPECT_STENCIL_BIT;
  for (uint32_t draw = 0; draw < (isStencil ? 9 : 1); ++draw) {
    const Constants constants{from.firstRow - to.firstRow, reads ? sample : 0, (1U << draw) >> 1};
    vk.vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_FRAGMENT_BIT, 0, sizeof constants, &constants);
    if (isStencil) {
      vk.vkCmdSetStencilWriteMask(commands, VK_STENCIL_FACE_FRONT_AND_BACK, draw == 0 ? 0xFF : constants.stencilBits);
      vk.vkCmdSetStencilReference(commands, VK_STENCIL_FACE_FRONT_AND_BACK, constants.stencilBits);
    }
    vk.vkCmdDraw(commands, 3, 1, 0, 0);
  }
  vk.vkCmdEndRenderPass(commands);
  fullBarrier(vk, commands);
}

Painter::Side Painter::upload(VkCommandBuffer commands, VkFormat format, VkImageAspectFlags aspect, VkBuffer buffer,
                              const VkBufferImageCopy& region) {
  const Side rows = makeRows(commands, format, aspect, region.imageExtent, false);
  const VkBufferImageCopy copy = atOrigin(region, aspect);
  device_.vk->vkCmdCopyBufferToImage(commands, buffer, rows.image.handle, kGeneral, 1, &copy);
  return rows;
}

void Painter::download(VkCommandBuffer commands, const Side& from, uint32_t sample, VkBuffer buffer,
                       const VkBufferImageCopy& region, bool asFloats) {
  const Side rows = asFloats
                        ? makeRows(commands, VK_FORMAT_R32_SFLOAT, VK_IMAGE_ASPECT_COLOR_BIT, region.imageExtent, true)
                        : makeRows(commands, from.image.info.format, from.aspect, region.imageExtent, true);
  copyRows(commands, from, rows, sample, region.imageExtent);
  const VkBufferImageCopy copy = atOrigin(region, rows.aspect);
  device_.vk->vkCmdCopyImageToBuffer(commands, rows.image.handle, kGeneral, buffer, 1, &copy);
}

void Painter::readSample(VkCommandBuffer commands, const TransferImage& image, uint32_t sample, VkBuffer buffer,
                         const VkBufferImageCopy& region, bool asFloats) {
  const VkImageSubresourceLayers& part = region.imageSubresource;
  download(commands, {image, part.aspectMask, part.baseArrayLayer, region.imageOffset.y}, sample, buffer, region,
           asFloats);
}

void Painter::writeSample(VkCommandBuffer commands, const TransferImage& image, uint32_t sample, VkBuffer buffer,
                          const VkBufferImageCopy& region, bool asFloats) {
  const VkImageSubresourceLayers& part = region.imageSubresource;
  const Side rows = asFloats ? upload(commands, VK_FORMAT_R32_SFLOAT, VK_IMAGE_ASPECT_COLOR_BIT, buffer, region)
                             : upload(commands, image.info.format, part.aspectMask, buffer, region);
  copyRows(commands, rows, {image, part.aspectMask, part.baseArrayLayer, region.imageOffset.y}, sample,
           region.imageExtent);
}

void Painter::fetchDepths(VkCommandBuffer commands, VkFormat format, VkBuffer buffer, const VkBufferImageCopy& region) {
  download(commands, upload(commands, format, VK_IMAGE_ASPECT_DEPTH_BIT, buffer, region), 0, buffer, region, true);
}

void Painter::cover(VkCommandBuffer commands, uint64_t samples) {
  begin(commands, passFor({}), VK_NULL_HANDLE, {{}, {kCoverSide, kCoverSide}});
  const auto draw = [&](uint64_t width, uint64_t height, uint64_t times) {
    if (width * height * times == 0) return;
    const VkRect2D area{{}, {static_cast<uint32_t>(width), static_cast<uint32_t>(height)}};
    device_.vk->vkCmdSetScissor(commands, 0, 1, &area);
    device_.vk->vkCmdDraw(commands, 3, static_cast<uint32_t>(times), 0, 0);
  };
  draw(kCoverSide, kCoverSide, samples / kCoverSide / kCoverSide);
  draw(kCoverSide, samples / kCoverSide % kCoverSide, 1);
  draw(samples % kCoverSide, 1, 1);
  device_.vk->vkCmdEndRenderPass(commands);
}

}  // namespace vkreel::snapshot
