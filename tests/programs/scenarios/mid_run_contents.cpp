// Hazard S3, and other contents that the first frame makes and later ones read.
#include <array>
#include <map>
#include <optional>

#include "tests/programs/framework/canvas.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"

namespace vkreel::programs {
namespace {

constexpr uint32_t kFrames = 4;
constexpr uint32_t kSamples = 4;
constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkImageAspectFlags kDepthStencil = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;

void changeLayout(VkCommandBuffer commands, VkImage image, const VkImageSubresourceRange& range, VkImageLayout from,
                  VkImageLayout to) {
  const VkImageMemoryBarrier change{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    nullptr,
                                    VK_ACCESS_MEMORY_WRITE_BIT,
                                    VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                    from,
                                    to,
                                    VK_QUEUE_FAMILY_IGNORED,
                                    VK_QUEUE_FAMILY_IGNORED,
                                    image,
                                    range};
  vkCmdPipelineBarrier(commands, kAllCommands, kAllCommands, 0, 0, nullptr, 0, nullptr, 1, &change);
}

// Every sample of every cell gets a depth, a stencil value and a color of its own.
class Multisampled {
 public:
  Multisampled(const Gpu& gpu, VkFormat depthFormat)
      : gpu_(gpu),
        depthFormat_(depthFormat),
        layout_(createPipelineLayout(gpu, {}, {VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof(Brush)})),
        color_(gpu, withSamples(imageInfo(VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT))),
        depth_(gpu, withSamples(imageInfo(VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, depthFormat))),
        resolved_(gpu, imageInfo(Canvas::kUsage)),
        colorView_(createView(gpu, color_)),
        resolvedView_(createView(gpu, resolved_)),
        depthView_(gpu.create(vkCreateImageView, vkDestroyImageView,
                              {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                               .image = depth_,
                               .viewType = VK_IMAGE_VIEW_TYPE_2D,
                               .format = depthFormat,
                               .subresourceRange = {kDepthStencil, 0, 1, 0, 1}})) {
    for (uint32_t sample = 0; sample < kSamples; ++sample) {
      writers_[sample] = pipelineFor(sample, true);
      testers_[sample] = pipelineFor(sample, false);
    }
  }

  // Channels are multiples of four, so that their mean is exact.
  static uint32_t colorOf(uint32_t cell, uint32_t sample) { return noise(cell * kSamples + sample, 1)[0] & 0xfcfcfcfc; }

  void fill(VkCommandBuffer commands) const {
    transition(commands, color_, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    transition(commands, resolved_, VK_IMAGE_LAYOUT_UNDEFINED);
    changeLayout(commands, depth_, {kDepthStencil, 0, 1, 0, 1}, VK_IMAGE_LAYOUT_UNDEFINED,
                 VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
    drawSamples(commands, writers_);
  }

  // Draws only where depth and stencil are as they were left, without changing anything, and resolves.
  void test(VkCommandBuffer commands, VkBuffer pixels) const {
    drawSamples(commands, testers_);
    copyFromImage(commands, resolved_, pixels);
  }

 private:
  using Pipelines = std::array<Owned<VkPipeline>, kSamples>;

  static VkImageCreateInfo withSamples(VkImageCreateInfo info) {
    info.samples = VK_SAMPLE_COUNT_4_BIT;
    return info;
  }

  Owned<VkPipeline> pipelineFor(uint32_t sample, bool writes) const {
    const VkSampleMask mask = 1U << sample;
    const VkCompareOp comparison = writes ? VK_COMPARE_OP_ALWAYS : VK_COMPARE_OP_EQUAL;
    const VkStencilOpState stencil{
        .passOp = VK_STENCIL_OP_REPLACE, .compareOp = comparison, .compareMask = 0xff, .writeMask = writes ? 0xffU : 0};
    const VkPipelineDepthStencilStateCreateInfo tests{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = VK_TRUE,
        .depthWriteEnable = writes,
        .depthCompareOp = comparison,
        .stencilTestEnable = VK_TRUE,
        .front = stencil,
        .back = stencil};
    GraphicsState state(gpu_, layout_);
    state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
    state.multisample.pSampleMask = &mask;
    state.attachment.colorWriteMask = writes ? kAllComponents : 0;
    state.rendering.depthAttachmentFormat = state.rendering.stencilAttachmentFormat = depthFormat_;
    state.info.pDepthStencilState = &tests;
    state.makeDynamic({VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_STENCIL_REFERENCE});
    return state.create();
  }

  void drawSamples(VkCommandBuffer commands, const Pipelines& pipelines) const {
    const VkRenderingAttachmentInfo color{
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = colorView_,
        .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
        .resolveMode = &pipelines == &testers_ ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_NONE,
        .resolveImageView = resolvedView_,
        .resolveImageLayout = kGeneral,
        .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD};
    const VkRenderingAttachmentInfo depth{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                          .imageView = depthView_,
                                          .imageLayout = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
                                          .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD};
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .renderArea = kSheetArea,
                                    .layerCount = 1,
                                    .colorAttachmentCount = 1,
                                    .pColorAttachments = &color,
                                    .pDepthAttachment = &depth,
                                    .pStencilAttachment = &depth};
    vkCmdBeginRendering(commands, &rendering);
    for (uint32_t i = 0; i < kSamples * kCellCount; ++i) {
      const uint32_t sample = i / kCellCount;
      const uint32_t cell = i % kCellCount;
      VkViewport viewport = kSheetViewport;
      viewport.minDepth = static_cast<float>(i + 1) / 263;
      const Brush brush{cell, colorOf(cell, sample) - shade({}, cell)};
      if (cell == 0) bindGraphics(commands, pipelines[sample]);
      vkCmdSetViewport(commands, 0, 1, &viewport);
      vkCmdSetStencilReference(commands, VK_STENCIL_FACE_FRONT_AND_BACK, i * 37 % 256);
      vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof brush, &brush);
      vkCmdDraw(commands, kCellVertices, 1, 0, 0);
    }
    vkCmdEndRendering(commands);
  }

  const Gpu& gpu_;
  VkFormat depthFormat_;
  Owned<VkPipelineLayout> layout_;
  Image color_;
  Image depth_;
  Image resolved_;
  Owned<VkImageView> colorView_;
  Owned<VkImageView> resolvedView_;
  Owned<VkImageView> depthView_;
  Pipelines writers_;
  Pipelines testers_;
};

// A frame shows the resolved colors, and in its first pixel how many samples passed both tests.
void multisampledDepthAndStencil(VkFormat format) {
  const Gpu gpu({.coreFeatures = {.occlusionQueryPrecise = VK_TRUE}});
  Screen screen(gpu);
  const Multisampled images(gpu, format);
  const Owned<VkQueryPool> passed = gpu.create(
      vkCreateQueryPool, vkDestroyQueryPool,
      {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 1});
  run(gpu, [&](VkCommandBuffer commands) { images.fill(commands); });
  Words expected(kSheetWords);
  for (uint32_t i = 0; i < kSamples * kCellCount; ++i) {
    for (const uint32_t word : wordsOfCell(i % kCellCount)) {
      expected[word] += Multisampled::colorOf(i % kCellCount, i / kCellCount) / kSamples;
    }
  }
  expected[0] = kSamples * kSheetWords;
  for (uint32_t frame = 1; frame <= kFrames; ++frame) {
    screen.present(expected, [&](VkCommandBuffer commands) {
      vkCmdResetQueryPool(commands, passed, 0, 1);
      vkCmdBeginQuery(commands, passed, 0, VK_QUERY_CONTROL_PRECISE_BIT);
      images.test(commands, screen.sheet());
      vkCmdEndQuery(commands, passed, 0);
      barrier(commands);
      vkCmdCopyQueryPoolResults(commands, passed, 0, 1, screen.sheet(), 0, kWordBytes, VK_QUERY_RESULT_WAIT_BIT);
    });
  }
}

// An image whose levels are left in different layouts, and what it holds.
class FilledImage {
 public:
  // `blockSide` and `blockWords` describe the format.
  FilledImage(const Gpu& gpu, const VkImageCreateInfo& info, uint32_t blockSide, uint32_t blockWords)
      : image_(gpu, info), layers_(info.arrayLayers) {
    for (uint32_t level = 0; level < info.mipLevels; ++level) {
      const auto reduced = [&](uint32_t length) { return std::max(length >> level, 1U); };
      const VkExtent3D extent{reduced(info.extent.width), reduced(info.extent.height), reduced(info.extent.depth)};
      regions_.push_back({size_ * kWordBytes, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, layers_}, {}, extent});
      const auto blocks = [&](uint32_t length) { return (length + blockSide - 1) / blockSide; };
      size_ += VkDeviceSize{blocks(extent.width)} * blocks(extent.height) * extent.depth * layers_ * blockWords;
    }
    content = noise(info.format, size_);
    const Buffer source(gpu, kDeviceReads, content);
    run(gpu, [&](VkCommandBuffer commands) {
      forEachLevel(commands, VK_IMAGE_LAYOUT_UNDEFINED, [&](const VkBufferImageCopy& region) {
        vkCmdCopyBufferToImage(commands, source, image_, kGeneral, 1, &region);
      });
    });
  }

  void copyTo(VkCommandBuffer commands, VkBuffer buffer) const {
    forEachLevel(commands, std::nullopt, [&](const VkBufferImageCopy& region) {
      vkCmdCopyImageToBuffer(commands, image_, kGeneral, buffer, 1, &region);
    });
  }

  Words content;

 private:
  template <class Copy>
  void forEachLevel(VkCommandBuffer commands, std::optional<VkImageLayout> from, Copy copy) const {
    constexpr VkImageLayout kResting[] = {VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, kGeneral,
                                          VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL};
    for (uint32_t level = 0; level < regions_.size(); ++level) {
      const VkImageSubresourceRange range{VK_IMAGE_ASPECT_COLOR_BIT, level, 1, 0, VK_REMAINING_ARRAY_LAYERS};
      changeLayout(commands, image_, range, from.value_or(kResting[level % 3]), kGeneral);
      copy(regions_[level]);
      changeLayout(commands, image_, range, kGeneral, kResting[level % 3]);
    }
  }

  Image image_;
  uint32_t layers_;
  std::vector<VkBufferImageCopy> regions_;
  VkDeviceSize size_ = 0;  // in words
};

// Shows the last words of each image.
void imageShapes() {
  const Gpu gpu({.coreFeatures = {.textureCompressionBC = VK_TRUE}});
  Screen screen(gpu);
  const auto shaped = [](VkFormat format, VkExtent3D extent, uint32_t levels, uint32_t layers) {
    VkImageCreateInfo info = imageInfo(kImageTransfers, format);
    info.imageType = extent.depth > 1 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D;
    info.extent = extent;
    info.mipLevels = levels;
    info.arrayLayers = layers;
    return info;
  };
  // The last is too large for one record.
  const FilledImage images[] = {{gpu, shaped(VK_FORMAT_R8G8B8A8_UINT, {13, 7, 1}, 4, 3), 1, 1},
                                {gpu, shaped(VK_FORMAT_R16G16_UINT, {9, 6, 5}, 4, 1), 1, 1},
                                {gpu, shaped(VK_FORMAT_BC3_UNORM_BLOCK, {22, 10, 1}, 5, 2), 4, 4},
                                {gpu, shaped(VK_FORMAT_R32G32B32A32_UINT, {600, 500, 1}, 1, 1), 1, 4}};
  const Buffer whole(gpu, kDeviceWrites, images[3].content.size() * kWordBytes);
  constexpr uint32_t kShare = kSheetWords / std::size(images);
  for (uint32_t frame = 1; frame <= kFrames; ++frame) {
    Words expected(kSheetWords);
    screen.present(expected, [&](VkCommandBuffer commands) {
      vkCmdFillBuffer(commands, screen.sheet(), 0, kSheetBytes, 0);
      for (size_t i = 0; i < std::size(images); ++i) {
        const std::span content = std::span(images[i].content).last(std::min<size_t>(kShare, images[i].content.size()));
        store(std::span(expected).subspan(i * kShare), content);
        images[i].copyTo(commands, whole);
        barrier(commands);
        copyBuffer(
            commands, whole, screen.sheet(),
            {(images[i].content.size() - content.size()) * kWordBytes, i * kShare * kWordBytes, content.size_bytes()});
        barrier(commands);
      }
    });
  }
}

// Two images take turns on one range of memory. The one that had it last is read in the next frame.
void imagesOnOneRange() {
  const Gpu gpu;
  Screen screen(gpu);
  const Memory memory(gpu, 16 * kSheetBytes);
  VkImageCreateInfo wide = imageInfo();
  wide.extent.width *= 2;
  const Owned<VkImage> images[] = {gpu.create(vkCreateImage, vkDestroyImage, imageInfo()),
                                   gpu.create(vkCreateImage, vkDestroyImage, wide)};
  for (VkImage image : images) check(vkBindImageMemory(gpu, image, memory, 0));
  const auto fill = [&](uint32_t frame) {
    const Buffer source(gpu, kDeviceReads, noise(frame));
    run(gpu, [&](VkCommandBuffer commands) { copyToImage(commands, source, images[frame % 2]); });
  };
  fill(1);
  for (uint32_t frame = 1; frame <= kFrames; ++frame) {
    const Buffer copy(gpu, kDeviceWrites);
    run(gpu, [&](VkCommandBuffer commands) { copyFromImage(commands, images[frame % 2], copy); });
    fill(frame + 1);
    screen.show(noise(frame), copy);
  }
}

// The buffer is in memory that the host cannot map, where the device has such.
void deviceLocalBuffer() {
  const Gpu gpu;
  Screen screen(gpu);
  VkPhysicalDeviceMemoryProperties memory{};
  vkGetPhysicalDeviceMemoryProperties(gpu.instance().physicalDevice(), &memory);
  uint32_t type = memory.memoryTypeCount - 1;
  while (type > 0 && (memory.memoryTypes[type].propertyFlags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) --type;
  // The words lie across the end of the snapshot's first piece.
  constexpr uint32_t kFirst = (1 << 20) - 100;
  const Owned<VkDeviceMemory> allocation =
      gpu.create(vkAllocateMemory, vkFreeMemory,
                 {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 5 << 20, .memoryTypeIndex = type});
  const Owned<VkBuffer> buffer = gpu.create(vkCreateBuffer, vkDestroyBuffer, bufferInfo(kDeviceWrites, 5 << 20));
  check(vkBindBufferMemory(gpu, buffer, allocation, 0));
  Words words = noise(5);
  run(gpu, [&](VkCommandBuffer commands) {
    vkCmdUpdateBuffer(commands, buffer, kFirst * kWordBytes, kSheetBytes, words.data());
  });
  const Scrambler scrambler(gpu, buffer);
  for (uint32_t frame = 1; frame <= kFrames; ++frame) {
    run(gpu, [&](VkCommandBuffer commands) { scrambler.record(commands, {.first = kFirst, .key = frame}); });
    Scrambler::predict(words, {.key = frame});
    screen.show(words, buffer, kFirst * kWordBytes);
  }
}

// A new buffer in each frame gets the same words as the last, so no frame after the first has a host write to record.
void sameWordsUnderNewBuffers() {
  const Gpu gpu;
  Screen screen(gpu);
  Memory memory(gpu, 4 * kSheetBytes);
  for (uint32_t frame = 1; frame <= kFrames; ++frame) {
    const Buffer copy(gpu, kDeviceWrites);
    {
      const Owned<VkBuffer> staging = memory.bindBuffer(kDeviceReads, kSheetBytes);
      store(memory.words().subspan(kSheetWords), noise(6));
      run(gpu, [&](VkCommandBuffer commands) { copyBuffer(commands, staging, copy); });
    }
    screen.show(noise(6), copy);
  }
}

// Each image is painted once, and from then on only loaded.
void loadedSwapchainImages() {
  const Gpu gpu;
  const Owned<VkSurfaceKHR> surface = createHeadlessSurface(gpu.instance());
  const Swapchain swapchain(
      gpu, swapchainInfo(gpu, surface, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT));
  const Owned<VkRenderPass> pass = createRenderPass(gpu, VK_ATTACHMENT_LOAD_OP_LOAD);
  const Buffer source(gpu, kDeviceReads, noise(7));
  std::map<VkImage, std::pair<Owned<VkImageView>, Owned<VkFramebuffer>>> targets;
  for (uint32_t frame = 1; frame <= 3 * kFrames; ++frame) {
    swapchain.presentFrame([&](VkCommandBuffer commands, VkImage image) {
      auto& [view, framebuffer] = targets[image];
      if (view == VK_NULL_HANDLE) {
        view = createView(gpu, image);
        framebuffer = gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer, framebufferInfo(pass, view.pointer()));
        return copyToImage(commands, source, image);
      }
      transition(commands, image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
      const VkRenderPassBeginInfo begin = renderPassBeginInfo(pass, framebuffer);
      vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
      vkCmdEndRenderPass(commands);
    });
    reportFrame(noise(7));
  }
}

const Scenarios kMidRunContents(
    "midrun", {{"s3_multisampled_d32_s8", [] { multisampledDepthAndStencil(VK_FORMAT_D32_SFLOAT_S8_UINT); }},
               {"s3_multisampled_d24_s8", [] { multisampledDepthAndStencil(VK_FORMAT_D24_UNORM_S8_UINT); }},
               {"image_shapes", imageShapes},
               {"images_on_one_range", imagesOnOneRange},
               {"device_local_buffer", deviceLocalBuffer},
               {"same_words_under_new_buffers", sameWordsUnderNewBuffers}});
const Scenarios kSpecial("midrun_special", {{"loaded_swapchain_images", loadedSwapchainImages}});

}  // namespace
}  // namespace vkreel::programs
