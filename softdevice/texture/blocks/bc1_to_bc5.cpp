// Data Format specification, "S3TC Compressed Texture Image Formats" and "RGTC Compressed Texture Image Formats".
// Their equations are in real numbers: each palette entry here is the exact value rounded once.
#include <algorithm>
#include <limits>
#include <type_traits>

#include "softdevice/texture/blocks/codecs.h"

namespace vkreel::soft::blocks {
namespace {

constexpr int divideToNearest(int numerator, int denominator) {
  return (numerator + (numerator < 0 ? -denominator : denominator) / 2) / denominator;
}

// Looks up sixteen indices, packed from the lowest bit up.
template <typename Texel, size_t kEntries>
Tile<Texel> lookUp(const std::array<Texel, kEntries>& palette, uint64_t indices) {
  Tile<Texel> tile;
  for (Texel& texel : tile) {
    texel = palette[indices % kEntries];
    indices /= kEntries;
  }
  return tile;
}

// A weighted mean of the two 5:6:5 endpoints in the low half of `word`.
template <int kWeight0, int kWeight1>
Rgba8 mixColors(uint64_t word) {
  const auto channel = [word](int lowest, int bits) {
    const int sum = kWeight0 * bitsOf(word, lowest, bits) + kWeight1 * bitsOf(word, 16 + lowest, bits);
    return static_cast<uint8_t>(divideToNearest(sum * 255, (kWeight0 + kWeight1) * ((1 << bits) - 1)));
  };
  return {channel(11, 5), channel(5, 6), channel(0, 5), 255};
}

Tile<Rgba8> decodeFourColors(uint64_t word) {
  return lookUp(std::array{mixColors<1, 0>(word), mixColors<0, 1>(word), mixColors<2, 1>(word), mixColors<1, 2>(word)},
                word >> 32);
}

// Only BC1 lets the order of the endpoints choose a palette of three colours and black.
Tile<Rgba8> decodeBc1(const uint8_t* block, Rgba8 black) {
  const uint64_t word = loadLittleEndian(block);
  if (bitsOf(word, 0, 16) > bitsOf(word, 16, 16)) return decodeFourColors(word);
  return lookUp(std::array{mixColors<1, 0>(word), mixColors<0, 1>(word), mixColors<1, 1>(word), black}, word >> 32);
}

// One channel with two 8-bit endpoints and 3-bit indices, scaled to the range of `Channel`.
template <typename Channel>
Tile<Channel> decodeRamp(const uint8_t* block) {
  constexpr bool kSigned = std::is_signed_v<Channel>;
  constexpr int kEndpointMax = kSigned ? 127 : 255;
  constexpr int kMax = std::numeric_limits<Channel>::max();
  const int first = kSigned ? signExtend(block[0], 8) : block[0];
  const int second = kSigned ? signExtend(block[1], 8) : block[1];
  const auto mix = [&](int step, int steps) {
    const int sum = (steps - step) * std::max(first, -127) + step * std::max(second, -127);
    return static_cast<Channel>(divideToNearest(sum * kMax, steps * kEndpointMax));
  };

  std::array<Channel, 8> palette = {mix(0, 1), mix(1, 1), 0, 0, 0, 0, kSigned ? -kMax : 0, kMax};
  if (first > second) {
    for (int step = 1; step < 7; ++step) palette[step + 1] = mix(step, 7);
  } else {
    for (int step = 1; step < 5; ++step) palette[step + 1] = mix(step, 5);
  }
  return lookUp(palette, loadLittleEndian(block) >> 16);
}

}  // namespace

Tile<Rgba8> decodeBc1Opaque(const uint8_t* block) { return decodeBc1(block, {0, 0, 0, 255}); }

Tile<Rgba8> decodeBc1Punchthrough(const uint8_t* block) { return decodeBc1(block, {0, 0, 0, 0}); }

Tile<Rgba8> decodeBc2(const uint8_t* block) {
  const uint64_t nibbles = loadLittleEndian(block);
  Tile<uint8_t> alphas;
  for (int texel = 0; texel < 16; ++texel) alphas[texel] = replicate(bitsOf(nibbles, 4 * texel, 4), 4);
  return withAlpha(decodeFourColors(loadLittleEndian(block + 8)), alphas);
}

Tile<Rgba8> decodeBc3(const uint8_t* block) {
  return withAlpha(decodeFourColors(loadLittleEndian(block + 8)), decodeRamp<uint8_t>(block));
}

Tile<uint16_t> decodeBc4Unsigned(const uint8_t* block) { return decodeRamp<uint16_t>(block); }

Tile<int16_t> decodeBc4Signed(const uint8_t* block) { return decodeRamp<int16_t>(block); }

}  // namespace vkreel::soft::blocks
