#include "softdevice/texture/blocks/decode.h"

#include "tests/softdevice/device/harness/compressed.h"

namespace vkreel::test {
namespace {

using soft::decodeBlock;
using soft::decodedFormat;

// A square image of blocks, as a shader would see its decoded texels.
Texels decodeImage(VkFormat format, uint32_t side, const Bytes& blocks) {
  const size_t texelBytes = describe(decodedFormat(format)).bytes();
  Texels decoded{decodedFormat(format), side, Bytes(texelBytes * side * side)};
  const uint8_t* block = blocks.data();
  for (size_t y = 0; y < side; y += 4) {
    for (size_t x = 0; x < side; x += 4, block += blockBytes(format)) {
      decodeBlock(format, block, &decoded.bytes[(y * side + x) * texelBytes], side * texelBytes);
    }
  }
  std::vector<float> values;
  for (size_t index = 0; index < size_t{side} * side; ++index) {
    for (const double value : decoded.at(index)) values.push_back(static_cast<float>(value));
  }
  return {VK_FORMAT_R32G32B32A32_SFLOAT, side, reinterpret<uint8_t>(values)};
}

Equation everywhere(Color color) {
  return [color](uint32_t, uint32_t) { return color; };
}

TEST(BlockDecoding, RandomBlocksAgreeWithOtherDrivers) {
  ReferenceDecoder reference;
  for (const VkFormat format : compressedFormats()) {
    // Enough blocks to meet each partition of BC6H and BC7 in most of their modes.
    const bool partitioned = format >= VK_FORMAT_BC6H_UFLOAT_BLOCK && format <= VK_FORMAT_BC7_UNORM_BLOCK;
    const uint32_t side = partitioned ? 256 : 128;
    Random random(format);
    const Bytes blocks = randomBlocks(random, format, side * side / 16);
    EXPECT_TRUE(reference.confirms(decodeImage(format, side, blocks), format, blocks));
  }
}

TEST(BlockDecoding, ReservedModesAreBlack) {
  Bytes block(16, 0xff);
  for (const uint8_t mode : {19, 23, 27, 31}) {
    block[0] = mode;
    EXPECT_TRUE(follows(decodeImage(VK_FORMAT_BC6H_SFLOAT_BLOCK, 4, block), everywhere({0, 0, 0, 1})));
  }
  block[0] = 0;
  EXPECT_TRUE(follows(decodeImage(VK_FORMAT_BC7_UNORM_BLOCK, 4, block), everywhere({0, 0, 0, 0})));
}

TEST(BlockDecoding, Bc4KeepsValuesBetweenEightBitSteps) {
  // Endpoints 1 and 0, and code 7 for every texel.
  const Bytes block = {1, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff};
  EXPECT_TRUE(follows(decodeImage(VK_FORMAT_BC4_UNORM_BLOCK, 4, block), everywhere({1.0 / 7 / 255, 0, 0, 1}), 0x1p-16));
  EXPECT_TRUE(follows(decodeImage(VK_FORMAT_BC4_SNORM_BLOCK, 4, block), everywhere({1.0 / 7 / 127, 0, 0, 1}), 0x1p-15));
}

// The reference is not exact for EAC, so these are the specification's own examples: table 13, and index 3 everywhere.
TEST(BlockDecoding, EacGivesTheWorkedExamples) {
  const auto expectValue = [](VkFormat format, int base, int multiplier, double value) {
    const Bytes block = {
        static_cast<uint8_t>(base), static_cast<uint8_t>(multiplier << 4 | 13), 0x6d, 0xb6, 0xdb, 0x6d, 0xb6, 0xdb};
    EXPECT_TRUE(follows(decodeImage(format, 4, block), everywhere({value, 0, 0, 1}), 0x1p-15)) << "base " << base;
  };
  expectValue(VK_FORMAT_EAC_R11_UNORM_BLOCK, 103, 2, 668 / 2047.0);
  expectValue(VK_FORMAT_EAC_R11_UNORM_BLOCK, 103, 0, 818 / 2047.0);
  expectValue(VK_FORMAT_EAC_R11_SNORM_BLOCK, 60, 2, 320 / 1023.0);
  expectValue(VK_FORMAT_EAC_R11_SNORM_BLOCK, 60, 0, 470 / 1023.0);
}

TEST(BlockDecoding, WritesOnlyItsFourRowsAtAnyAlignment) {
  constexpr size_t kPitch = 41;
  for (const VkFormat format : compressedFormats()) {
    Random random(format);
    const Bytes source = random.integers<uint8_t>(1 + blockBytes(format));
    Bytes overZeros(6 * kPitch, 0);
    Bytes overOnes(6 * kPitch, 0xff);
    decodeBlock(format, &source[1], &overZeros[kPitch], kPitch);
    decodeBlock(format, &source[1], &overOnes[kPitch], kPitch);
    for (size_t at = 0; at < overZeros.size(); ++at) {
      const bool inBlock =
          at / kPitch >= 1 && at / kPitch <= 4 && at % kPitch < 4 * describe(decodedFormat(format)).bytes();
      ASSERT_EQ(overZeros[at] == overOnes[at], inBlock) << "format " << format << ", byte " << at;
    }
  }
}

TEST(BlockDecoding, OtherFormatsAreLeftAlone) {
  for (const VkFormat format :
       {VK_FORMAT_UNDEFINED, VK_FORMAT_D32_SFLOAT_S8_UINT, VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, VK_FORMAT_MAX_ENUM}) {
    EXPECT_EQ(decodedFormat(format), VK_FORMAT_UNDEFINED);
    Bytes texels(128, 7);
    decodeBlock(format, Bytes(16).data(), texels.data(), 32);
    EXPECT_EQ(texels, Bytes(128, 7));
  }
}

}  // namespace
}  // namespace vkreel::test
