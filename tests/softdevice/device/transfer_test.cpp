// Copies, blits and clears outside a render pass.

#include "tests/softdevice/device/harness/resources.h"

namespace vkreel::test {
namespace {

using Transfers = AgainstLavapipe;
using Transfer = std::function<void(Gpu&, VkCommandBuffer, const Image& source, const Image& target)>;

ImageShape layered(VkFormat format) {
  return {.format = format, .extent = {40, 24, 1}, .levels = 2, .layers = 3, .usage = 0};
}

ImageShape volume(VkFormat format) {
  return {.format = format, .extent = {40, 24, 6}, .type = VK_IMAGE_VIEW_TYPE_3D, .levels = 2, .usage = 0};
}

// Runs a transfer between two random images on both drivers, and compares all of the target.
testing::AssertionResult transfersAlike(Gpu& ours, Gpu& reference, const ImageShape& from, const ImageShape& to,
                                        const Transfer& transfer, const Tolerance& tolerance = {}) {
  const auto run = [&](Gpu& gpu) {
    const Image source = makeRandomImage(gpu, from, 1);
    const Image target = makeRandomImage(gpu, to, 2);
    gpu.run([&](VkCommandBuffer commands) { transfer(gpu, commands, source, target); });
    return target;
  };
  const Image actual = run(ours);
  const Image expected = run(reference);
  for (const VkImageAspectFlags aspect : kAspects) {
    for (uint32_t level = 0; level < to.levels && (aspectsOf(to.format) & aspect); ++level) {
      auto result =
          agree(download(ours, actual, level, aspect), download(reference, expected, level, aspect), tolerance);
      if (!result) return result << "\nin level " << level << ", from format " << from.format << " to " << to.format;
    }
  }
  return testing::AssertionSuccess();
}

// A box of whole blocks, two layers or slices deep, that fits in either level.
struct Box {
  VkImageSubresourceLayers layers;
  VkOffset3D offset;
  VkExtent3D extent;
};

Box randomBox(Random& random, const ImageShape& shape, VkImageAspectFlags aspect) {
  const int unit = blockBytes(shape.format) ? 4 : 1;
  Box box{{aspect, random.below(2), 0, 1},
          {random.between(0, 8) / unit * unit, random.between(0, 4) / unit * unit, 0},
          {12, 8, 1}};
  if (shape.type == VK_IMAGE_VIEW_TYPE_3D) {
    box.offset.z = random.between(0, 1);
    box.extent.depth = 2;
  } else {
    box.layers.baseArrayLayer = random.below(2);
    box.layers.layerCount = 2;
  }
  return box;
}

constexpr VkFormat kCopiedFormats[] = {VK_FORMAT_R8_UNORM,          VK_FORMAT_R5G6B5_UNORM_PACK16,
                                       VK_FORMAT_B8G8R8A8_SRGB,     VK_FORMAT_R16G16B16A16_SFLOAT,
                                       VK_FORMAT_R32G32B32A32_SINT, VK_FORMAT_BC1_RGB_UNORM_BLOCK,
                                       VK_FORMAT_BC7_UNORM_BLOCK,   VK_FORMAT_D16_UNORM,
                                       VK_FORMAT_D32_SFLOAT_S8_UINT};

// Each format as an array and, where every device has that, as a volume; with each of its aspects.
void forEachCopiedImage(const std::function<void(const ImageShape&, VkImageAspectFlags)>& test) {
  for (const VkFormat format : kCopiedFormats) {
    for (const VkImageAspectFlags aspect : kAspects) {
      if (aspectsOf(format) & aspect) test(layered(format), aspect);
    }
    if (format < VK_FORMAT_D16_UNORM) test(volume(format), VK_IMAGE_ASPECT_COLOR_BIT);
  }
}

TEST(BufferTransfers, CopyFillAndUpdate) {
  Gpu gpu;
  Random random(1);
  const Bytes from = random.integers<uint8_t>(1000);
  Bytes expected = random.integers<uint8_t>(1002);
  const Buffer source = makeBuffer(gpu, from);
  const Buffer target = makeBuffer(gpu, expected);
  gpu.run([&](VkCommandBuffer commands) {
    const VkBufferCopy regions[] = {{3, 1, 97}, {500, 211, 1}};
    vkCmdCopyBuffer(commands, source.handle, target.handle, 2, regions);
    vkCmdFillBuffer(commands, target.handle, 300, 40, 0x07070707);
    vkCmdFillBuffer(commands, target.handle, 900, VK_WHOLE_SIZE, 0x09090909);
    // The data is taken when the command is recorded.
    Bytes update(64, 5);
    vkCmdUpdateBuffer(commands, target.handle, 400, update.size(), update.data());
    std::ranges::fill(update, 6);
  });
  std::copy_n(&from[3], 97, &expected[1]);
  expected[211] = from[500];
  std::fill_n(&expected[300], 40, 7);
  // A fill to the end stops at the last whole word.
  std::fill_n(&expected[900], 100, 9);
  std::fill_n(&expected[400], 64, 5);
  EXPECT_EQ(target.bytes(), expected);
}

TEST(BufferTransfers, LargeOnesAreSharedAmongThreads) {
  Gpu gpu;
  const Bytes from = Random(1).integers<uint8_t>(300'005);
  Bytes expected(700'000, 1);
  const Buffer source = makeBuffer(gpu, from);
  const Buffer target = makeBuffer(gpu, expected);
  gpu.run([&](VkCommandBuffer commands) {
    const VkBufferCopy region = {2, 7, 300'001};
    vkCmdCopyBuffer(commands, source.handle, target.handle, 1, &region);
    vkCmdFillBuffer(commands, target.handle, 400'000, 290'004, 0x07070707);
  });
  std::copy_n(&from[2], 300'001, &expected[7]);
  std::fill_n(&expected[400'000], 290'004, 7);
  EXPECT_TRUE(target.bytes() == expected);
}

TEST_F(Transfers, ImageToBufferToImageWithPaddedRows) {
  forEachCopiedImage([&](const ImageShape& shape, VkImageAspectFlags aspect) {
    std::vector<Buffer> buffers;
    const auto transfer = [&](Gpu& gpu, VkCommandBuffer commands, const Image& source, const Image& target) {
      Random random(shape.format);
      const auto region = [&] {
        const Box box = randomBox(random, shape, aspect);
        return VkBufferImageCopy{48, 20, 12, box.layers, box.offset, box.extent};
      };
      const VkBufferImageCopy regions[] = {region(), region()};
      buffers.push_back(makeBuffer(gpu, random.integers<uint32_t>(2048)));
      vkCmdCopyImageToBuffer(commands, source.handle, kGeneral, buffers.back().handle, 1, &regions[0]);
      fullBarrier(commands);
      vkCmdCopyBufferToImage(commands, buffers.back().handle, target.handle, kGeneral, 1, &regions[1]);
    };
    EXPECT_TRUE(transfersAlike(ours_, reference_, shape, shape, transfer));
    EXPECT_TRUE(sameWords(buffers[0].words(), buffers[1].words())) << "format " << shape.format;
  });
}

// Where one row of blocks of a box starts in the downloaded level.
size_t byteOffset(const Texels& level, const ImageShape& shape, const Box& box, uint32_t row, uint32_t slice) {
  const size_t unit = blockBytes(shape.format) ? 4 : 1;
  const size_t rows = shape.extentOf(box.layers.mipLevel).height / unit;
  const size_t first = (box.layers.baseArrayLayer + box.offset.z + slice) * rows + box.offset.y / unit + row;
  return (first * level.width + box.offset.x / unit) * describe(level.format).bytes();
}

// Not against lavapipe, which copies depth and stencil together when asked for one of them.
void expectCopied(Gpu& gpu, const ImageShape& from, const ImageShape& to, VkImageAspectFlags copied) {
  Random random(from.format);
  const Image source = makeRandomImage(gpu, from, 1);
  const Image target = makeRandomImage(gpu, to, 2);
  const Image original = makeRandomImage(gpu, to, 2);
  const Box read = randomBox(random, from, copied);
  const Box written = randomBox(random, to, copied);
  // Three by two blocks, measured in the source's texels.
  const uint32_t unit = blockBytes(from.format) ? 4 : 1;
  const VkImageCopy region{read.layers,
                           read.offset,
                           written.layers,
                           written.offset,
                           {3 * unit, 2 * unit, std::max(read.extent.depth, written.extent.depth)}};
  gpu.run([&](VkCommandBuffer commands) {
    vkCmdCopyImage(commands, source.handle, kGeneral, target.handle, kGeneral, 1, &region);
  });

  const Texels content = download(gpu, source, read.layers.mipLevel, copied);
  for (const VkImageAspectFlags aspect : kAspects) {
    if (!(aspectsOf(to.format) & aspect)) continue;
    Texels expected = download(gpu, original, written.layers.mipLevel, aspect);
    for (uint32_t line = 0; line < 4 && aspect == copied; ++line) {
      std::memcpy(&expected.bytes[byteOffset(expected, to, written, line % 2, line / 2)],
                  &content.bytes[byteOffset(content, from, read, line % 2, line / 2)],
                  3 * describe(content.format).bytes());
    }
    EXPECT_TRUE(agree(download(gpu, target, written.layers.mipLevel, aspect), expected))
        << "from format " << from.format << " to " << to.format;
  }
}

TEST(ImageCopies, MoveABoxAndNothingElse) {
  Gpu gpu;
  forEachCopiedImage(
      [&](const ImageShape& shape, VkImageAspectFlags aspect) { expectCopied(gpu, shape, shape, aspect); });
  constexpr VkImageAspectFlags kColor = VK_IMAGE_ASPECT_COLOR_BIT;
  expectCopied(gpu, layered(VK_FORMAT_R8G8B8A8_UNORM), volume(VK_FORMAT_R32_UINT), kColor);
  expectCopied(gpu, volume(VK_FORMAT_R16_UINT), layered(VK_FORMAT_R8G8_SNORM), kColor);
  expectCopied(gpu, layered(VK_FORMAT_BC1_RGB_UNORM_BLOCK), layered(VK_FORMAT_R16G16B16A16_UINT), kColor);
  expectCopied(gpu, layered(VK_FORMAT_R32G32B32A32_UINT), layered(VK_FORMAT_BC3_UNORM_BLOCK), kColor);
}

// Scaled by a ratio of odd numbers, so that no texel centre lands on an edge under NEAREST.
Transfer randomBlit(uint64_t seed, VkFilter filter) {
  return [=](Gpu&, VkCommandBuffer commands, const Image& source, const Image& target) {
    Random random(seed);
    const VkImageAspectFlags aspects = aspectsOf(source.shape.format);
    const Box read = randomBox(random, source.shape, aspects);
    const Box written = randomBox(random, target.shape, aspects);
    VkImageBlit blit{read.layers, {read.offset, read.offset}, written.layers, {written.offset, written.offset}};
    for (VkOffset3D* corners : {blit.srcOffsets, blit.dstOffsets}) {
      corners[1].x += random.pick({3, 7, 11});
      corners[1].y += random.pick({1, 5, 7});
      corners[1].z += static_cast<int>(read.extent.depth);
      if (random.oneIn(3)) std::swap(corners[0].x, corners[1].x);
      if (random.oneIn(3)) std::swap(corners[0].y, corners[1].y);
    }
    vkCmdBlitImage(commands, source.handle, kGeneral, target.handle, kGeneral, 1, &blit, filter);
  };
}

TEST_F(Transfers, BlitsScaleMirrorAndConvert) {
  const auto sources = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R8G8_SNORM,
                        VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_FORMAT_R32G32B32A32_SFLOAT};
  const auto targets = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R5G6B5_UNORM_PACK16,
                        VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R8_UNORM};
  for (uint32_t seed = 0; seed < 16; ++seed) {
    Random random(seed);
    const auto shape = seed % 4 == 3 ? volume : layered;
    const ImageShape from = shape(random.pick(sources));
    const VkFilter filter = seed % 3 == 0 ? VK_FILTER_NEAREST : VK_FILTER_LINEAR;
    EXPECT_TRUE(transfersAlike(ours_, reference_, from, shape(random.pick(targets)), randomBlit(seed, filter),
                               {.steps = 1, .absolute = 0.015}))
        << "seed " << seed;
  }
  EXPECT_TRUE(transfersAlike(ours_, reference_, layered(VK_FORMAT_BC7_UNORM_BLOCK), layered(VK_FORMAT_R8G8B8A8_UNORM),
                             randomBlit(1, VK_FILTER_NEAREST)));
  for (const auto& [from, to] : {std::pair{VK_FORMAT_R8G8_UINT, VK_FORMAT_R32G32B32A32_UINT},
                                 {VK_FORMAT_R32_SINT, VK_FORMAT_R32G32_SINT},
                                 {VK_FORMAT_D32_SFLOAT, VK_FORMAT_D32_SFLOAT}}) {
    if (!ours_.supports(to, VK_FORMAT_FEATURE_BLIT_DST_BIT)) continue;
    EXPECT_TRUE(transfersAlike(ours_, reference_, layered(from), layered(to), randomBlit(2, VK_FILTER_NEAREST)));
  }
}

TEST_F(Transfers, BlitsBuildAMipChainInPlace) {
  for (ImageShape shape : {layered(VK_FORMAT_R8G8B8A8_SRGB), volume(VK_FORMAT_R8G8B8A8_UNORM)}) {
    shape.levels = 4;
    const auto chain = [&](Gpu&, VkCommandBuffer commands, const Image&, const Image& image) {
      const auto layers = [&](uint32_t level) {
        return VkImageSubresourceLayers{VK_IMAGE_ASPECT_COLOR_BIT, level, 0, shape.layers};
      };
      const auto end = [&](uint32_t level) { return std::bit_cast<VkOffset3D>(shape.extentOf(level)); };
      for (uint32_t level = 1; level < shape.levels; ++level) {
        const VkImageBlit blit{layers(level - 1), {{}, end(level - 1)}, layers(level), {{}, end(level)}};
        vkCmdBlitImage(commands, image.handle, kGeneral, image.handle, kGeneral, 1, &blit, VK_FILTER_LINEAR);
        fullBarrier(commands);
      }
    };
    EXPECT_TRUE(transfersAlike(ours_, reference_, shape, shape, chain, {.steps = 3}));
  }
}

TEST_F(Transfers, ClearsConvertToEveryFormat) {
  for (const TexelFormat& format : colorFormats()) {
    constexpr VkFormatFeatureFlags kNeeded = VK_FORMAT_FEATURE_TRANSFER_DST_BIT | VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT;
    if (!ours_.supports(format.format(), kNeeded) || !reference_.supports(format.format(), kNeeded)) continue;
    const ImageShape shape{.format = format.format(), .extent = {9, 5, 1}, .levels = 2, .layers = 3, .usage = 0};
    const auto clear = [&](Gpu&, VkCommandBuffer commands, const Image&, const Image& image) {
      const VkClearColorValue color = format.isInteger() ? VkClearColorValue{.uint32 = {100, 7, 0, 1}}
                                                         : VkClearColorValue{{0.3f, -0.6f, 1.5f, 0.7f}};
      const VkImageSubresourceRange ranges[] = {
          {VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 2, VK_REMAINING_ARRAY_LAYERS},
          {VK_IMAGE_ASPECT_COLOR_BIT, 1, 1, 0, 1}};
      vkCmdClearColorImage(commands, image.handle, kGeneral, &color, 2, ranges);
    };
    EXPECT_TRUE(transfersAlike(ours_, reference_, shape, shape, clear, {.steps = format.isInteger() ? 0 : 1}));
  }
}

TEST_F(Transfers, DepthAndStencilAreClearedByAspect) {
  for (const VkFormat format : {VK_FORMAT_D16_UNORM, VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_D32_SFLOAT_S8_UINT}) {
    if (!ours_.supports(format, VK_FORMAT_FEATURE_TRANSFER_DST_BIT)) continue;
    const auto clear = [&](Gpu&, VkCommandBuffer commands, const Image&, const Image& image) {
      const VkClearDepthStencilValue value{0.3f, 0x5a};
      const VkImageAspectFlags all = aspectsOf(format);
      const VkImageSubresourceRange ranges[] = {
          {all, 0, 1, 0, 1}, {VK_IMAGE_ASPECT_DEPTH_BIT, 1, 1, 1, 2}, {std::bit_floor(all), 0, 1, 2, 1}};
      vkCmdClearDepthStencilImage(commands, image.handle, kGeneral, &value, 3, ranges);
    };
    EXPECT_TRUE(transfersAlike(ours_, reference_, layered(format), layered(format), clear, {.absolute = 1.0 / 65000}));
  }
}

TEST(LinearImages, AreLaidOutAsTheDeviceSays) {
  Gpu gpu;
  Image image{.shape = {.extent = {13, 7, 1}}};
  image.handle = gpu.create(VkImageCreateInfo{.imageType = VK_IMAGE_TYPE_2D,
                                              .format = image.shape.format,
                                              .extent = image.shape.extent,
                                              .mipLevels = 1,
                                              .arrayLayers = 1,
                                              .samples = VK_SAMPLE_COUNT_1_BIT,
                                              .tiling = VK_IMAGE_TILING_LINEAR,
                                              .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
                                              .initialLayout = VK_IMAGE_LAYOUT_PREINITIALIZED});
  VkMemoryRequirements requirements{};
  vkGetImageMemoryRequirements(gpu.device(), image.handle, &requirements);
  VkDeviceMemory memory =
      gpu.allocate(requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
  check(vkBindImageMemory(gpu.device(), image.handle, memory, 0));
  const VkImageSubresource subresource{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0};
  VkSubresourceLayout layout{};
  vkGetImageSubresourceLayout(gpu.device(), image.handle, &subresource, &layout);
  void* mapped = nullptr;
  check(vkMapMemory(gpu.device(), memory, layout.offset, layout.size, 0, &mapped));

  Random random(1);
  const Texels texels = randomTexels(random, image.shape.format, 13, 7);
  for (size_t row = 0; row < 7; ++row)
    std::memcpy(static_cast<uint8_t*>(mapped) + row * layout.rowPitch, &texels.bytes[row * 13 * 4], 13 * 4);
  gpu.run([&](VkCommandBuffer commands) {
    changeLayout(commands, image.handle, image.shape.everything(), VK_IMAGE_LAYOUT_PREINITIALIZED, kGeneral);
  });
  EXPECT_TRUE(agree(download(gpu, image), texels));
}

}  // namespace
}  // namespace vkreel::test
