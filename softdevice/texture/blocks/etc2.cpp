// Data Format specification, "ETC2 Compressed Texture Image Formats". A block is one big-endian word, and the bit
// positions below are those of the specification's figures.
#include <algorithm>

#include "softdevice/texture/blocks/codecs.h"

namespace vkreel::soft::blocks {
namespace {

using Rgb = std::array<int, 3>;
using Palette = std::array<Rgba8, 4>;

// The small and the large intensity modifier of each table codeword.
constexpr int kColorModifiers[8][2] = {{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}};
// Of the T and H modes.
constexpr int kDistances[8] = {3, 6, 11, 16, 23, 32, 41, 64};
constexpr int kTransparentIndex = 2;

Rgb widen(const Rgb& color, int bits) {
  return {replicate(color[0], bits), replicate(color[1], bits), replicate(color[2], bits)};
}

Rgba8 brighten(const Rgb& color, int amount) {
  const auto channel = [&](int index) { return static_cast<uint8_t>(std::clamp(color[index] + amount, 0, 255)); };
  return {channel(0), channel(1), channel(2), 255};
}

class Block {
 public:
  // In the punchthrough format, the bit that would choose the individual mode says whether the block is opaque.
  Block(const uint8_t* bytes, bool punchthrough)
      : word_(loadBigEndian(bytes)),
        individual_(!punchthrough && !bits(33, 33)),
        opaque_(!punchthrough || bits(33, 33)) {}

  Tile<Rgba8> decode() const {
    if (individual_) return decodeSubblocks(widen(perChannel(63, 60), 4), widen(perChannel(59, 56), 4));

    // The modes that ETC2 added are signalled by a differential colour that overflows.
    const Rgb base = perChannel(63, 59);
    Rgb other = perChannel(58, 56);
    for (int channel = 0; channel < 3; ++channel) other[channel] = base[channel] + signExtend(other[channel], 3);
    const auto overflows = [&](int channel) { return other[channel] < 0 || other[channel] > 31; };
    if (overflows(0)) return decodeT();
    if (overflows(1)) return decodeH();
    if (overflows(2)) return decodePlanar();
    return decodeSubblocks(widen(base, 5), widen(other, 5));
  }

 private:
  int bits(int highest, int lowest) const { return bitsOf(word_, lowest, highest - lowest + 1); }

  // The given bits of red's byte, and the same bits of green's and blue's.
  Rgb perChannel(int highest, int lowest) const {
    return {bits(highest, lowest), bits(highest - 8, lowest - 8), bits(highest - 16, lowest - 16)};
  }

  // Colours each half of the block from its own palette.
  Tile<Rgba8> paint(std::array<Palette, 2> palettes) const {
    if (!opaque_) palettes[0][kTransparentIndex] = palettes[1][kTransparentIndex] = {};
    const bool flipped = bits(32, 32) != 0;
    Tile<Rgba8> tile;
    for (int texel = 0; texel < 16; ++texel) {
      const int position = columnMajor(texel);
      const int index = 2 * bitsOf(word_, 16 + position, 1) + bitsOf(word_, position, 1);
      tile[texel] = palettes[(flipped ? texel : position) / 8][index];
    }
    return tile;
  }

  Tile<Rgba8> decodeSubblocks(const Rgb& first, const Rgb& second) const {
    const auto palette = [this](const Rgb& base, int codeword) {
      const int small = opaque_ ? kColorModifiers[codeword][0] : 0;
      const int large = kColorModifiers[codeword][1];
      return Palette{brighten(base, small), brighten(base, large), brighten(base, -small), brighten(base, -large)};
    };
    return paint({palette(first, bits(39, 37)), palette(second, bits(36, 34))});
  }

  Tile<Rgba8> decodeT() const {
    const Rgb first = widen({bits(60, 59) << 2 | bits(57, 56), bits(55, 52), bits(51, 48)}, 4);
    const Rgb second = widen({bits(47, 44), bits(43, 40), bits(39, 36)}, 4);
    const int distance = kDistances[bits(35, 34) << 1 | bits(32, 32)];
    const Palette palette = {brighten(first, 0), brighten(second, distance), brighten(second, 0),
                             brighten(second, -distance)};
    return paint({palette, palette});
  }

  Tile<Rgba8> decodeH() const {
    const Rgb first = widen({bits(62, 59), bits(58, 56) << 1 | bits(52, 52), bits(51, 51) << 3 | bits(49, 47)}, 4);
    const Rgb second = widen({bits(46, 43), bits(42, 39), bits(38, 35)}, 4);
    // The order of the two colours carries the lowest bit of the distance.
    const int distance = kDistances[bits(34, 34) << 2 | bits(32, 32) << 1 | (first >= second ? 1 : 0)];
    const Palette palette = {brighten(first, distance), brighten(first, -distance), brighten(second, distance),
                             brighten(second, -distance)};
    return paint({palette, palette});
  }

  // Always opaque.
  Tile<Rgba8> decodePlanar() const {
    const auto color = [](int red, int green, int blue) {
      return Rgb{replicate(red, 6), replicate(green, 7), replicate(blue, 6)};
    };
    const Rgb origin =
        color(bits(62, 57), bits(56, 56) << 6 | bits(54, 49), bits(48, 48) << 5 | bits(44, 43) << 3 | bits(41, 39));
    const Rgb horizontal = color(bits(38, 34) << 1 | bits(32, 32), bits(31, 25), bits(24, 19));
    const Rgb vertical = color(bits(18, 13), bits(12, 6), bits(5, 0));
    Tile<Rgba8> tile;
    for (int texel = 0; texel < 16; ++texel) {
      const auto channel = [&, x = texel % 4, y = texel / 4](int c) {
        return (x * (horizontal[c] - origin[c]) + y * (vertical[c] - origin[c]) + 4 * origin[c] + 2) >> 2;
      };
      tile[texel] = brighten({channel(0), channel(1), channel(2)}, 0);
    }
    return tile;
  }

  uint64_t word_;
  bool individual_;
  bool opaque_;
};

}  // namespace

Tile<Rgba8> decodeEtc2Opaque(const uint8_t* block) { return Block(block, false).decode(); }

Tile<Rgba8> decodeEtc2Punchthrough(const uint8_t* block) { return Block(block, true).decode(); }

Tile<Rgba8> decodeEtc2WithAlpha(const uint8_t* block) {
  return withAlpha(decodeEtc2Opaque(block + 8), decodeEacAlpha(block));
}

}  // namespace vkreel::soft::blocks
