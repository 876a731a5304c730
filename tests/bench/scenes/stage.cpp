#include "tests/bench/scenes/stage.h"

#include <bit>

#include "tests/programs/framework/commands.h"

namespace vkreel::programs {
namespace {

constexpr uint32_t kTextureLevels = 11;
constexpr uint32_t kTextureSide = 1 << (kTextureLevels - 1);
constexpr VkFormat kDepthFormat = VK_FORMAT_D32_SFLOAT;
constexpr VkPushConstantRange kConstants = {.stageFlags = VK_SHADER_STAGE_ALL, .size = kWordBytes};
constexpr VkRect2D kPictureArea = {{0, 0}, kPictureExtent};

Bindings bindings() {
  return {{0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_FRAGMENT_BIT},
          {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT},
          {2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT}};
}

Needs needsOf(const Scene& scene) {
  static VkPhysicalDeviceMeshShaderFeaturesEXT mesh{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                    .meshShader = VK_TRUE};
  Needs needs = {.instanceExtensions = {},
                 .coreFeatures = {.tessellationShader = scene.has(".tese"), .samplerAnisotropy = VK_TRUE},
                 .drawIndirectCount = false};
  if (scene.has(".mesh")) {
    needs.extensions = {VK_EXT_MESH_SHADER_EXTENSION_NAME};
    needs.features = &mesh;
  }
  return needs;
}

// Coloured squares, 32 texels wide.
Words makeTexels() {
  constexpr uint32_t kSquares = kTextureSide / 32;
  const Words colors = noise(1, size_t{kSquares} * kSquares);
  Words texels;
  for (uint32_t y = 0; y < kTextureSide; ++y) {
    for (uint32_t x = 0; x < kTextureSide; ++x) texels.push_back(colors[y / 32 * kSquares + x / 32]);
  }
  return texels;
}

Words gridVertices(VkExtent2D grid) {
  const auto place = [](uint32_t index, uint32_t count) {
    return std::bit_cast<uint32_t>(static_cast<float>(index) / static_cast<float>(std::max(count, 1U)));
  };
  Words words;
  for (uint32_t y = 0; y <= grid.height; ++y) {
    for (uint32_t x = 0; x <= grid.width; ++x) words.insert(words.end(), {place(x, grid.width), place(y, grid.height)});
  }
  return words;
}

// With a spare one at the end, since a buffer cannot be empty.
Words gridIndices(VkExtent2D grid) {
  Words indices;
  for (uint32_t square = 0; square < grid.width * grid.height; ++square) {
    const uint32_t top = square + square / grid.width;
    const uint32_t bottom = top + grid.width + 1;
    indices.insert(indices.end(), {top, top + 1, bottom, bottom, top + 1, bottom + 1});
  }
  indices.push_back(0);
  return indices;
}

VkImageCreateInfo targetInfo(VkFormat format, VkImageUsageFlags usage, VkExtent2D extent, VkSampleCountFlagBits samples,
                             uint32_t levels) {
  VkImageCreateInfo info = imageInfo(usage, format);
  info.extent = {extent.width, extent.height, 1};
  info.samples = samples;
  info.mipLevels = levels;
  return info;
}

}  // namespace

// Leaves the image in the general layout.
Stage::Target::Target(const Gpu& gpu, VkFormat format, VkImageUsageFlags usage, VkExtent2D extent,
                      VkSampleCountFlagBits samples, uint32_t levels)
    : image(gpu, targetInfo(format, usage, extent, samples, levels)) {
  const VkImageAspectFlags aspect = format == kDepthFormat ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
  const VkImageMemoryBarrier change{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                    .image = image,
                                    .subresourceRange = {aspect, 0, levels, 0, 1}};
  view = gpu.create(vkCreateImageView, vkDestroyImageView,
                    {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                     .image = image,
                     .viewType = VK_IMAGE_VIEW_TYPE_2D,
                     .format = format,
                     .subresourceRange = change.subresourceRange});
  run(gpu, [&](VkCommandBuffer commands) {
    vkCmdPipelineBarrier(commands, kAllCommands, kAllCommands, 0, 0, nullptr, 0, nullptr, 1, &change);
  });
}

Stage::Stage(const Scene& scene)
    : scene_(scene),
      gpu_(needsOf(scene)),
      color_(gpu_, kColorFormat, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | kImageTransfers, kPictureExtent),
      texture_(gpu_, kColorFormat, VK_IMAGE_USAGE_SAMPLED_BIT | kImageTransfers, {kTextureSide, kTextureSide},
               VK_SAMPLE_COUNT_1_BIT, kTextureLevels),
      texels_(gpu_, kDeviceWrites, makeTexels()),
      pixels_(gpu_, kDeviceWrites, VkDeviceSize{kPictureExtent.width} * kPictureExtent.height * kWordBytes),
      vertices_(gpu_, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, gridVertices(scene.grid)),
      indices_(gpu_, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, gridIndices(scene.grid)),
      sampler_(gpu_.create(vkCreateSampler, vkDestroySampler,
                           {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                            .magFilter = VK_FILTER_LINEAR,
                            .minFilter = VK_FILTER_LINEAR,
                            .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR,
                            .anisotropyEnable = scene.anisotropy > 0,
                            .maxAnisotropy = scene.anisotropy,
                            .maxLod = VK_LOD_CLAMP_NONE})),
      setLayout_(createSetLayout(gpu_, bindings())),
      set_(gpu_, setLayout_, bindings()),
      layout_(createPipelineLayout(gpu_, {setLayout_}, kConstants)),
      pipeline_(scene.has(".comp") ? createComputePipeline(gpu_, scene.shaders[0], layout_) : createPipeline()) {
  if (scene.samples != VK_SAMPLE_COUNT_1_BIT)
    multisampled_.emplace(gpu_, kColorFormat, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, kPictureExtent, scene.samples);
  if (scene.testsDepth)
    depth_.emplace(gpu_, kDepthFormat, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, kPictureExtent, scene.samples);
  if (scene.has("textured.frag")) fillTexture();
  writeDescriptors();
}

void Stage::fillTexture() const {
  run(gpu_, [&](VkCommandBuffer commands) {
    copyToImage(commands, texels_, texture_.image, {kTextureSide, kTextureSide});
    for (uint32_t level = 1; level < kTextureLevels; ++level) {
      const auto side = static_cast<int32_t>(kTextureSide >> level);
      const VkImageBlit halving = {{VK_IMAGE_ASPECT_COLOR_BIT, level - 1, 0, 1},
                                   {{}, {2 * side, 2 * side, 1}},
                                   {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1},
                                   {{}, {side, side, 1}}};
      barrier(commands);
      vkCmdBlitImage(commands, texture_.image, VK_IMAGE_LAYOUT_GENERAL, texture_.image, VK_IMAGE_LAYOUT_GENERAL, 1,
                     &halving, VK_FILTER_LINEAR);
    }
  });
}

void Stage::writeDescriptors() const {
  const VkDescriptorImageInfo image = {sampler_, texture_.view, VK_IMAGE_LAYOUT_GENERAL};
  const VkDescriptorBufferInfo buffers[] = {{}, {texels_, 0, VK_WHOLE_SIZE}, {pixels_, 0, VK_WHOLE_SIZE}};
  for (const VkDescriptorSetLayoutBinding& binding : bindings()) {
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = set_,
                                     .dstBinding = binding.binding,
                                     .descriptorCount = 1,
                                     .descriptorType = binding.descriptorType,
                                     .pImageInfo = &image,
                                     .pBufferInfo = &buffers[binding.binding]};
    vkUpdateDescriptorSets(gpu_, 1, &write, 0, nullptr);
  }
}

Owned<VkPipeline> Stage::createPipeline() const {
  GraphicsState state(gpu_, layout_, scene_.shaders);
  const VkViewport viewport = {0, 0, kPictureExtent.width, kPictureExtent.height, 0, 1};
  state.viewport.pViewports = &viewport;
  state.viewport.pScissors = &kPictureArea;
  state.inputAssembly.topology = scene_.topology;
  state.multisample.rasterizationSamples = scene_.samples;

  const VkVertexInputBindingDescription binding{.stride = 2 * kWordBytes};
  const VkVertexInputAttributeDescription attribute{.format = VK_FORMAT_R32G32_SFLOAT};
  state.vertexInput.vertexBindingDescriptionCount = scene_.grid.width > 0 ? 1 : 0;
  state.vertexInput.pVertexBindingDescriptions = &binding;
  state.vertexInput.vertexAttributeDescriptionCount = state.vertexInput.vertexBindingDescriptionCount;
  state.vertexInput.pVertexAttributeDescriptions = &attribute;

  const VkPipelineTessellationStateCreateInfo tessellation{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO, .patchControlPoints = 4};
  if (scene_.has(".tese")) state.info.pTessellationState = &tessellation;

  const VkPipelineDepthStencilStateCreateInfo depth{.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                                                    .depthTestEnable = VK_TRUE,
                                                    .depthWriteEnable = VK_TRUE,
                                                    .depthCompareOp = VK_COMPARE_OP_LESS};
  if (scene_.testsDepth) {
    state.info.pDepthStencilState = &depth;
    state.rendering.depthAttachmentFormat = kDepthFormat;
  }

  state.attachment.blendEnable = scene_.blends;
  state.attachment.srcColorBlendFactor = state.attachment.srcAlphaBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA;
  state.attachment.dstColorBlendFactor = state.attachment.dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA;
  return state.create();
}

// As in a game, only the final colours are kept.
void Stage::beginRendering(VkCommandBuffer commands) const {
  const auto cleared = [](const Target& target, VkAttachmentStoreOp store, VkClearValue value) {
    return VkRenderingAttachmentInfo{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                     .imageView = target.view,
                                     .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                     .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                     .storeOp = store,
                                     .clearValue = value};
  };
  VkRenderingAttachmentInfo color = cleared(color_, VK_ATTACHMENT_STORE_OP_STORE, {});
  if (multisampled_) {
    color = cleared(*multisampled_, VK_ATTACHMENT_STORE_OP_DONT_CARE, {});
    color.resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
    color.resolveImageView = color_.view;
    color.resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
  }
  VkRenderingAttachmentInfo depth{};
  if (depth_) depth = cleared(*depth_, VK_ATTACHMENT_STORE_OP_DONT_CARE, {.depthStencil = {1, 0}});
  const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                  .renderArea = kPictureArea,
                                  .layerCount = 1,
                                  .colorAttachmentCount = 1,
                                  .pColorAttachments = &color,
                                  .pDepthAttachment = depth_ ? &depth : nullptr};
  vkCmdBeginRendering(commands, &rendering);
}

void Stage::draw(VkCommandBuffer commands) const {
  VkDescriptorSet set = set_;
  const VkDeviceSize offset = 0;
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline_);
  vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout_, 0, 1, &set, 0, nullptr);
  vkCmdBindVertexBuffers(commands, 0, 1, vertices_.pointer(), &offset);
  vkCmdBindIndexBuffer(commands, indices_, 0, VK_INDEX_TYPE_UINT32);
  for (uint32_t index = 0; index < scene_.draws; ++index) {
    vkCmdPushConstants(commands, layout_, kConstants.stageFlags, 0, sizeof index, &index);
    if (scene_.grid.width > 0) {
      vkCmdDrawIndexed(commands, 6 * scene_.grid.width * scene_.grid.height, scene_.instances, 0, 0, 0);
    } else if (scene_.vertices > 0) {
      vkCmdDraw(commands, scene_.vertices, scene_.instances, 0, 0);
    } else {
      DEVICE_FUNCTION(gpu_, vkCmdDrawMeshTasksEXT)(commands, scene_.workgroups.width, scene_.workgroups.height, 1);
    }
  }
}

void Stage::drawFrame() const {
  const bool computes = scene_.has(".comp");
  run(gpu_, [&](VkCommandBuffer commands) {
    if (computes) {
      set_.bindForCompute(commands, layout_);
      vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline_);
      return vkCmdDispatch(commands, scene_.workgroups.width, scene_.workgroups.height, 1);
    }
    beginRendering(commands);
    draw(commands);
    vkCmdEndRendering(commands);
  });
}

std::span<const uint32_t> Stage::pixels() {
  const VkBufferImageCopy whole{.imageSubresource = kColorLayers,
                                .imageExtent = {kPictureExtent.width, kPictureExtent.height, 1}};
  if (!scene_.has(".comp")) {
    run(gpu_, [&](VkCommandBuffer commands) {
      vkCmdCopyImageToBuffer(commands, color_.image, VK_IMAGE_LAYOUT_GENERAL, pixels_, 1, &whole);
    });
  }
  return pixels_.words().first(size_t{kPictureExtent.width} * kPictureExtent.height);
}

}  // namespace vkreel::programs
