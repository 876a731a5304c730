// What the block decoders share, and the decoders themselves. Private to this folder.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace vkreel::soft::blocks {

static_assert(std::endian::native == std::endian::little, "blocks and texels are read and written as whole words");

// The sixteen texels of a block, or one channel of them, row by row.
template <typename Texel>
using Tile = std::array<Texel, 16>;

using Rgba8 = std::array<uint8_t, 4>;
using Rgba16 = std::array<uint16_t, 4>;

inline uint64_t loadLittleEndian(const uint8_t* bytes) {
  uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

inline uint64_t loadBigEndian(const uint8_t* bytes) { return __builtin_bswap64(loadLittleEndian(bytes)); }

// `count` bits of `word`, of which the least significant is bit `lowest`.
constexpr int bitsOf(uint64_t word, int lowest, int count) {
  return static_cast<int>((word >> lowest) & ((uint64_t{1} << count) - 1));
}

constexpr int signExtend(int value, int bits) {
  const int sign = 1 << (bits - 1);
  return ((value & (2 * sign - 1)) ^ sign) - sign;
}

// Widens a value to `to` bits, at most twice its own, by repeating its top bits: all ones stay all ones.
constexpr int replicate(int value, int from, int to = 8) { return (value << (to - from)) | (value >> (2 * from - to)); }

// ETC2 and EAC number a block's texels column by column.
constexpr int columnMajor(int texel) { return (texel % 4) * 4 + texel / 4; }

Tile<Rgba8> decodeBc1Opaque(const uint8_t* block);
Tile<Rgba8> decodeBc1Punchthrough(const uint8_t* block);
Tile<Rgba8> decodeBc2(const uint8_t* block);
Tile<Rgba8> decodeBc3(const uint8_t* block);
Tile<uint16_t> decodeBc4Unsigned(const uint8_t* block);
Tile<int16_t> decodeBc4Signed(const uint8_t* block);
Tile<Rgba16> decodeBc6hUnsigned(const uint8_t* block);
Tile<Rgba16> decodeBc6hSigned(const uint8_t* block);
Tile<Rgba8> decodeBc7(const uint8_t* block);

Tile<Rgba8> decodeEtc2Opaque(const uint8_t* block);
Tile<Rgba8> decodeEtc2Punchthrough(const uint8_t* block);
Tile<Rgba8> decodeEtc2WithAlpha(const uint8_t* block);
Tile<uint8_t> decodeEacAlpha(const uint8_t* block);
Tile<uint16_t> decodeEacUnsigned(const uint8_t* block);
Tile<int16_t> decodeEacSigned(const uint8_t* block);

inline Tile<Rgba8> withAlpha(Tile<Rgba8> colors, const Tile<uint8_t>& alphas) {
  for (size_t texel = 0; texel < colors.size(); ++texel) colors[texel][3] = alphas[texel];
  return colors;
}

// To 8-bit RGBA.
void decodeAstc(const uint8_t* block, uint32_t width, uint32_t height, bool isSrgb, uint8_t* texels, size_t rowPitch);

}  // namespace vkreel::soft::blocks
