#include "softdevice/texture/blocks/decode.h"

#include "softdevice/texture/blocks/codecs.h"

namespace vkreel::soft {
namespace {

using namespace blocks;

// BC5 and two-channel EAC are a block of red followed by a block of green.
template <auto decodeChannel>
auto decodeTwoChannels(const uint8_t* block) {
  const auto red = decodeChannel(block);
  const auto green = decodeChannel(block + 8);
  Tile<std::array<typename decltype(red)::value_type, 2>> tile;
  for (size_t texel = 0; texel < tile.size(); ++texel) tile[texel] = {red[texel], green[texel]};
  return tile;
}

template <auto decodeTile>
void writeRows(const uint8_t* block, uint8_t* texels, size_t rowPitch) {
  const auto tile = decodeTile(block);
  for (size_t row = 0; row < 4; ++row) std::memcpy(texels + row * rowPitch, &tile[row * 4], sizeof tile / 4);
}

struct Codec {
  VkFormat compressed;
  VkFormat decoded;
  void (*decode)(const uint8_t* block, uint8_t* texels, size_t rowPitch);
};

// BC4 and BC5 decode to 16 bits because their interpolated values fall between 8-bit steps, and EAC because it may
// not be cut below 11 bits. sRGB blocks are interpolated before the transfer function, so they share a decoder.
constexpr Codec kCodecs[] = {
    {VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_FORMAT_R8G8B8A8_UNORM, writeRows<decodeBc1Opaque>},
    {VK_FORMAT_BC1_RGB_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_SRGB, writeRows<decodeBc1Opaque>},
    {VK_FORMAT_BC1_RGBA_UNORM_BLOCK, VK_FORMAT_R8G8B8A8_UNORM, writeRows<decodeBc1Punchthrough>},
    {VK_FORMAT_BC1_RGBA_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_SRGB, writeRows<decodeBc1Punchthrough>},
    {VK_FORMAT_BC2_UNORM_BLOCK, VK_FORMAT_R8G8B8A8_UNORM, writeRows<decodeBc2>},
    {VK_FORMAT_BC2_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_SRGB, writeRows<decodeBc2>},
    {VK_FORMAT_BC3_UNORM_BLOCK, VK_FORMAT_R8G8B8A8_UNORM, writeRows<decodeBc3>},
    {VK_FORMAT_BC3_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_SRGB, writeRows<decodeBc3>},
    {VK_FORMAT_BC4_UNORM_BLOCK, VK_FORMAT_R16_UNORM, writeRows<decodeBc4Unsigned>},
    {VK_FORMAT_BC4_SNORM_BLOCK, VK_FORMAT_R16_SNORM, writeRows<decodeBc4Signed>},
    {VK_FORMAT_BC5_UNORM_BLOCK, VK_FORMAT_R16G16_UNORM, writeRows<decodeTwoChannels<decodeBc4Unsigned>>},
    {VK_FORMAT_BC5_SNORM_BLOCK, VK_FORMAT_R16G16_SNORM, writeRows<decodeTwoChannels<decodeBc4Signed>>},
    {VK_FORMAT_BC6H_UFLOAT_BLOCK, VK_FORMAT_R16G16B16A16_SFLOAT, writeRows<decodeBc6hUnsigned>},
    {VK_FORMAT_BC6H_SFLOAT_BLOCK, VK_FORMAT_R16G16B16A16_SFLOAT, writeRows<decodeBc6hSigned>},
    {VK_FORMAT_BC7_UNORM_BLOCK, VK_FORMAT_R8G8B8A8_UNORM, writeRows<decodeBc7>},
    {VK_FORMAT_BC7_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_SRGB, writeRows<decodeBc7>},
    {VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, VK_FORMAT_R8G8B8A8_UNORM, writeRows<decodeEtc2Opaque>},
    {VK_FORMAT_ETC2_R8G8B8_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_SRGB, writeRows<decodeEtc2Opaque>},
    {VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK, VK_FORMAT_R8G8B8A8_UNORM, writeRows<decodeEtc2Punchthrough>},
    {VK_FORMAT_ETC2_R8G8B8A1_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_SRGB, writeRows<decodeEtc2Punchthrough>},
    {VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK, VK_FORMAT_R8G8B8A8_UNORM, writeRows<decodeEtc2WithAlpha>},
    {VK_FORMAT_ETC2_R8G8B8A8_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_SRGB, writeRows<decodeEtc2WithAlpha>},
    {VK_FORMAT_EAC_R11_UNORM_BLOCK, VK_FORMAT_R16_UNORM, writeRows<decodeEacUnsigned>},
    {VK_FORMAT_EAC_R11_SNORM_BLOCK, VK_FORMAT_R16_SNORM, writeRows<decodeEacSigned>},
    {VK_FORMAT_EAC_R11G11_UNORM_BLOCK, VK_FORMAT_R16G16_UNORM, writeRows<decodeTwoChannels<decodeEacUnsigned>>},
    {VK_FORMAT_EAC_R11G11_SNORM_BLOCK, VK_FORMAT_R16G16_SNORM, writeRows<decodeTwoChannels<decodeEacSigned>>},
};

constexpr size_t slotOf(VkFormat format) { return static_cast<size_t>(format) - kCodecs[0].compressed; }

constexpr bool codecsAreInFormatOrder() {
  for (size_t slot = 0; slot < std::size(kCodecs); ++slot) {
    if (slotOf(kCodecs[slot].compressed) != slot) return false;
  }
  return true;
}
static_assert(codecsAreInFormatOrder());

const Codec* findCodec(VkFormat format) {
  return slotOf(format) < std::size(kCodecs) ? &kCodecs[slotOf(format)] : nullptr;
}

// Each size has a UNORM format and then an sRGB one.
constexpr std::pair<uint32_t, uint32_t> kAstcSizes[] = {{4, 4},  {5, 4},   {5, 5},   {6, 5},  {6, 6},
                                                        {8, 5},  {8, 6},   {8, 8},   {10, 5}, {10, 6},
                                                        {10, 8}, {10, 10}, {12, 10}, {12, 12}};

size_t astcSlotOf(VkFormat format) { return static_cast<size_t>(format) - VK_FORMAT_ASTC_4x4_UNORM_BLOCK; }
bool isAstc(VkFormat format) { return astcSlotOf(format) / 2 < std::size(kAstcSizes); }
bool isSrgbAstc(VkFormat format) { return astcSlotOf(format) % 2 == 1; }

}  // namespace

VkFormat decodedFormat(VkFormat compressed) {
  if (isAstc(compressed)) return isSrgbAstc(compressed) ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R8G8B8A8_UNORM;
  const Codec* codec = findCodec(compressed);
  return codec ? codec->decoded : VK_FORMAT_UNDEFINED;
}

void decodeBlock(VkFormat compressed, const uint8_t* block, uint8_t* texels, size_t rowPitch) {
  if (const Codec* codec = findCodec(compressed)) codec->decode(block, texels, rowPitch);
  if (!isAstc(compressed)) return;
  const auto [width, height] = kAstcSizes[astcSlotOf(compressed) / 2];
  decodeAstc(block, width, height, isSrgbAstc(compressed), texels, rowPitch);
}

}  // namespace vkreel::soft
