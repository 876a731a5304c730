// Data Format specification, "Format RGBA ETC2", "Format Unsigned R11 EAC" and "Format Signed R11 EAC": one channel,
// as a base codeword plus a multiple of a modifier.
#include <algorithm>
#include <cstdlib>

#include "softdevice/texture/blocks/codecs.h"

namespace vkreel::soft::blocks {
namespace {

// The modifiers of indices 4 to 7. Those of indices 0 to 3 are their ones' complements.
constexpr int kModifiers[16][4] = {
    {2, 5, 8, 14}, {2, 6, 9, 12}, {1, 4, 7, 12}, {1, 3, 5, 12}, {2, 5, 7, 11}, {2, 6, 8, 10},
    {3, 6, 7, 10}, {2, 4, 7, 10}, {1, 5, 7, 9},  {1, 4, 7, 9},  {1, 3, 7, 9},  {1, 4, 6, 9},
    {2, 3, 6, 9},  {0, 1, 2, 9},  {3, 5, 7, 8},  {2, 4, 6, 8},
};

int multiplierOf(const uint8_t* block) { return block[1] >> 4; }

// In the 11-bit formats a multiplier of zero means one eighth.
int elevenBitStep(const uint8_t* block) { return std::max(8 * multiplierOf(block), 1); }

template <typename Channel>
Tile<Channel> decodeChannel(const uint8_t* block, auto valueOfModifier) {
  std::array<Channel, 8> palette;
  for (int index = 0; index < 4; ++index) {
    const int modifier = kModifiers[block[1] & 15][index];
    palette[index] = static_cast<Channel>(valueOfModifier(~modifier));
    palette[index + 4] = static_cast<Channel>(valueOfModifier(modifier));
  }
  const uint64_t word = loadBigEndian(block);
  Tile<Channel> tile;
  for (int texel = 0; texel < 16; ++texel) tile[texel] = palette[bitsOf(word, 45 - 3 * columnMajor(texel), 3)];
  return tile;
}

}  // namespace

Tile<uint8_t> decodeEacAlpha(const uint8_t* block) {
  return decodeChannel<uint8_t>(
      block, [block](int modifier) { return std::clamp(block[0] + modifier * multiplierOf(block), 0, 255); });
}

Tile<uint16_t> decodeEacUnsigned(const uint8_t* block) {
  return decodeChannel<uint16_t>(block, [block](int modifier) {
    return replicate(std::clamp(8 * block[0] + 4 + modifier * elevenBitStep(block), 0, 2047), 11, 16);
  });
}

Tile<int16_t> decodeEacSigned(const uint8_t* block) {
  const int base = std::max(signExtend(block[0], 8), -127);
  return decodeChannel<int16_t>(block, [block, base](int modifier) {
    const int value = std::clamp(8 * base + modifier * elevenBitStep(block), -1023, 1023);
    const int magnitude = replicate(std::abs(value), 10, 15);
    return value < 0 ? -magnitude : magnitude;
  });
}

}  // namespace vkreel::soft::blocks
