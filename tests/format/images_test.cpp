// Sizes of texel data, conversion of texels, and PNG files.
#include <cmath>

#include "format/registry/formats.h"
#include "format/screenshot/png.h"
#include "format/screenshot/texels.h"
#include "tests/format/support/expect_error.h"
#include "tests/format/support/trace_fixture.h"
#include "tests/support/screenshots.h"

namespace vkreel {
namespace {

// The specification's "Buffer and Image Addressing" gives each texel's offset. The last one's block ends the data.
TEST(HostCopySize, ReachesTheEndOfTheLastTexelBlock) {
  const struct {
    VkFormat format;
    VkImageAspectFlags aspect;
    uint64_t blockSize, blockWidth, blockHeight;
  } cases[] = {
      {VK_FORMAT_R8G8B8_UNORM, VK_IMAGE_ASPECT_COLOR_BIT, 3, 1, 1},
      {VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_IMAGE_ASPECT_COLOR_BIT, 8, 4, 4},
      {VK_FORMAT_ASTC_10x5_SRGB_BLOCK, VK_IMAGE_ASPECT_COLOR_BIT, 16, 10, 5},
      {VK_FORMAT_G8B8G8R8_422_UNORM, VK_IMAGE_ASPECT_COLOR_BIT, 4, 2, 1},
      {VK_FORMAT_D16_UNORM_S8_UINT, VK_IMAGE_ASPECT_DEPTH_BIT, 2, 1, 1},
      {VK_FORMAT_D24_UNORM_S8_UINT, VK_IMAGE_ASPECT_DEPTH_BIT, 4, 1, 1},
      {VK_FORMAT_D32_SFLOAT_S8_UINT, VK_IMAGE_ASPECT_STENCIL_BIT, 1, 1, 1},
      {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, VK_IMAGE_ASPECT_PLANE_0_BIT, 1, 1, 1},
      {VK_FORMAT_G16_B16R16_2PLANE_420_UNORM, VK_IMAGE_ASPECT_PLANE_1_BIT, 4, 1, 1},
  };
  const struct {
    VkExtent3D extent;
    uint32_t rowLength, imageHeight, layers;
  } shapes[] = {{{1, 1, 1}, 0, 0, 1}, {{21, 9, 3}, 0, 0, 1}, {{21, 9, 1}, 40, 0, 4}, {{20, 11, 2}, 60, 40, 1}};

  for (const auto& [format, aspect, blockSize, blockWidth, blockHeight] : cases) {
    for (const auto& [extent, rowLength, imageHeight, layers] : shapes) {
      const uint64_t rowExtent = (std::max(rowLength, extent.width) + blockWidth - 1) / blockWidth * blockSize;
      const uint64_t sliceExtent = (std::max(imageHeight, extent.height) + blockHeight - 1) / blockHeight * rowExtent;
      const uint64_t layerExtent = extent.depth * sliceExtent;
      const uint64_t lastTexel = (extent.width - 1) / blockWidth * blockSize +
                                 (extent.height - 1) / blockHeight * rowExtent + (extent.depth - 1) * sliceExtent +
                                 (layers - 1) * layerExtent;
      const VkMemoryToImageCopy region{{}, nullptr, nullptr, rowLength, imageHeight, {aspect}, {}, extent};
      EXPECT_EQ(hostCopySize(format, region, layers), lastTexel + blockSize) << format << ", width " << extent.width;
    }
  }
}

TEST(HostCopySize, IsZeroForNothingAndNeverWrapsAround) {
  VkMemoryToImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT}, .imageExtent = {4, 0, 1}};
  EXPECT_EQ(hostCopySize(VK_FORMAT_R8G8B8A8_UNORM, region, 1), 0U);
  region.imageExtent = {1U << 31, 1U << 31, 1};
  EXPECT_EQ(hostCopySize(VK_FORMAT_R8G8B8A8_UNORM, region, 1), UINT64_MAX);
}

std::vector<int> rgbOf(VkFormat format, uint64_t texel) {
  const std::vector<uint8_t> rgb = toRgb(format, &texel, 1);
  return {rgb.begin(), rgb.end()};
}

TEST(Texels, EachFormatHasItsChannelsWhereTheSpecificationPutsThem) {
  // Each texel is full red, a third of green or as near as its bits come, no blue, and opaque.
  const struct {
    VkFormat format;
    uint32_t size;
    uint64_t texel;
    int green;
  } cases[] = {
      {VK_FORMAT_R8G8B8A8_UNORM, 4, 0xFF0055FF, 85},
      {VK_FORMAT_R8G8B8A8_SRGB, 4, 0xFF0055FF, 85},
      {VK_FORMAT_B8G8R8A8_UNORM, 4, 0xFFFF5500, 85},
      {VK_FORMAT_B8G8R8A8_SRGB, 4, 0xFFFF5500, 85},
      {VK_FORMAT_A8B8G8R8_UNORM_PACK32, 4, 0xFF0055FF, 85},
      {VK_FORMAT_A8B8G8R8_SRGB_PACK32, 4, 0xFF0055FF, 85},
      {VK_FORMAT_A2R10G10B10_UNORM_PACK32, 4, 0b11'1111111111'0101010101'0000000000, 85},
      {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 4, 0b11'0000000000'0101010101'1111111111, 85},
      {VK_FORMAT_R5G6B5_UNORM_PACK16, 2, 0b11111'010101'00000, 85},
      {VK_FORMAT_B5G6R5_UNORM_PACK16, 2, 0b00000'010101'11111, 85},
      {VK_FORMAT_A1R5G5B5_UNORM_PACK16, 2, 0b1'11111'01010'00000, 82},
      {VK_FORMAT_R16G16B16A16_UNORM, 8, 0xFFFF'0000'5555'FFFF, 85},
      {VK_FORMAT_R16G16B16A16_SFLOAT, 8, 0x3C00'0000'3555'3C00, 85},
  };
  for (const auto& [format, size, texel, green] : cases) {
    ASSERT_EQ(screenshotTexelSize(format), size) << format;
    EXPECT_EQ(rgbOf(format, texel), (std::vector{255, green, 0})) << format;
  }
  EXPECT_EQ(screenshotTexelSize(VK_FORMAT_BC1_RGB_UNORM_BLOCK), 0U);
}

TEST(Texels, FixedPointValuesRoundToTheNearestByte) {
  std::vector<uint32_t> texels(1024);
  for (uint32_t value = 0; value < 1024; ++value) texels[value] = value;
  const std::vector<uint8_t> rgb = toRgb(VK_FORMAT_A2B10G10R10_UNORM_PACK32, texels.data(), texels.size());
  for (uint32_t value = 0; value < 1024; ++value) ASSERT_EQ(rgb[3 * value], std::lround(value / 1023.0 * 255)) << value;
}

TEST(Texels, FloatsAreClamped) {
  // Minus one, two and infinity; then not a number, the smallest denormal and a quarter.
  EXPECT_EQ(rgbOf(VK_FORMAT_R16G16B16A16_SFLOAT, 0x7C00'4000'BC00), (std::vector{0, 255, 255}));
  EXPECT_EQ(rgbOf(VK_FORMAT_R16G16B16A16_SFLOAT, 0x3400'0001'7E00), (std::vector{0, 0, 64}));
}

TEST(Png, LibpngReadsTheSamePixels) {
  const test::ScratchFolder folder;
  for (const auto& [width, height] : {std::pair{1U, 1U}, {7U, 5U}, {301U, 200U}}) {
    const std::string rgb = noise(width, 3 * width * height);
    writePng(folder / "a.png", width, height, asBytes(rgb));
    EXPECT_TRUE(test::readPng(folder / "a.png") == (test::Picture{width, height, {rgb.begin(), rgb.end()}}));
  }
  EXPECT_TRUE(failsWith("cannot write", [&] { writePng(folder / "absent/a.png", 1, 1, asBytes("rgb")); }));
}

}  // namespace
}  // namespace vkreel
