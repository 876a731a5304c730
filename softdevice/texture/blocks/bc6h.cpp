// Data Format specification, "BC6H". Endpoints are interpolated as integers, and the result is the bit pattern of a
// half-precision float.
#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "softdevice/texture/blocks/bptc.h"

namespace vkreel::soft::blocks {
namespace {

constexpr uint16_t kHalfOne = 0x3c00;
constexpr uint16_t kHalfSign = 0x8000;

// A run of bits in the block that belongs to one channel of one endpoint.
struct Field {
  uint8_t channel;
  uint8_t endpoint;
  uint8_t lowestBit;
  uint8_t bitCount;
};

// A mode's fields, parsed while compiling from text that can be checked against the specification by eye:
// "g2:3-0" is bits 3 to 0 of green in endpoint 2, and a rising range such as "r0:10-15" is stored in reverse.
class Layout {
 public:
  consteval explicit Layout(std::string_view text) {
    while (!text.empty()) {
      const auto channel = static_cast<uint8_t>(std::string_view("rgb").find(text[0]));
      const auto endpoint = static_cast<uint8_t>(text[1] - '0');
      text.remove_prefix(2);
      const uint8_t left = takeNumber(text);
      const uint8_t right = text.starts_with('-') ? takeNumber(text) : left;
      if (left >= right) {
        fields_[count_++] = {channel, endpoint, right, static_cast<uint8_t>(left - right + 1)};
      } else {
        for (uint8_t bit = right; bit >= left; --bit) fields_[count_++] = {channel, endpoint, bit, 1};
      }
      if (!text.empty()) text.remove_prefix(1);
    }
  }

  const Field* begin() const { return fields_.data(); }
  const Field* end() const { return fields_.data() + count_; }

 private:
  // Consumes a separator and the number that follows it.
  static constexpr uint8_t takeNumber(std::string_view& text) {
    int number = 0;
    for (text.remove_prefix(1); !text.empty() && text[0] >= '0' && text[0] <= '9'; text.remove_prefix(1)) {
      number = number * 10 + (text[0] - '0');
    }
    return static_cast<uint8_t>(number);
  }

  std::array<Field, 24> fields_{};
  size_t count_ = 0;
};

struct Mode {
  int number;
  int endpointBits;
  std::array<int, 3> otherBits;  // Of every endpoint but the first.
  Layout layout;

  // Endpoints narrower than the first are offsets from it.
  bool isTransformed() const { return otherBits[0] < endpointBits; }
  int subsetCount() const { return number % 4 == 3 ? 1 : 2; }
};

// "Endpoint and partition parameters for BPTC block modes" and "Block descriptions for BC6H block modes".
constexpr Mode kModes[] = {
    {0,
     10,
     {5, 5, 5},
     Layout("g2:4 b2:4 b3:4 r0:9-0 g0:9-0 b0:9-0 r1:4-0 g3:4 g2:3-0 g1:4-0 b3:0 g3:3-0 b1:4-0 b3:1 b2:3-0 r2:4-0 b3:2 "
            "r3:4-0 b3:3")},
    {1,
     7,
     {6, 6, 6},
     Layout("g2:5 g3:4 g3:5 r0:6-0 b3:0 b3:1 b2:4 g0:6-0 b2:5 b3:2 g2:4 b0:6-0 b3:3 b3:5 b3:4 r1:5-0 g2:3-0 g1:5-0 "
            "g3:3-0 b1:5-0 b2:3-0 r2:5-0 r3:5-0")},
    {2,
     11,
     {5, 4, 4},
     Layout("r0:9-0 g0:9-0 b0:9-0 r1:4-0 r0:10 g2:3-0 g1:3-0 g0:10 b3:0 g3:3-0 b1:3-0 b0:10 b3:1 b2:3-0 r2:4-0 b3:2 "
            "r3:4-0 b3:3")},
    {6,
     11,
     {4, 5, 4},
     Layout("r0:9-0 g0:9-0 b0:9-0 r1:3-0 r0:10 g3:4 g2:3-0 g1:4-0 g0:10 g3:3-0 b1:3-0 b0:10 b3:1 b2:3-0 r2:3-0 b3:0 "
            "b3:2 r3:3-0 g2:4 b3:3")},
    {10,
     11,
     {4, 4, 5},
     Layout("r0:9-0 g0:9-0 b0:9-0 r1:3-0 r0:10 b2:4 g2:3-0 g1:3-0 g0:10 b3:0 g3:3-0 b1:4-0 b0:10 b2:3-0 r2:3-0 b3:1 "
            "b3:2 r3:3-0 b3:4 b3:3")},
    {14,
     9,
     {5, 5, 5},
     Layout("r0:8-0 b2:4 g0:8-0 g2:4 b0:8-0 b3:4 r1:4-0 g3:4 g2:3-0 g1:4-0 b3:0 g3:3-0 b1:4-0 b3:1 b2:3-0 r2:4-0 b3:2 "
            "r3:4-0 b3:3")},
    {18,
     8,
     {6, 5, 5},
     Layout("r0:7-0 g3:4 b2:4 g0:7-0 b3:2 g2:4 b0:7-0 b3:3 b3:4 r1:5-0 g2:3-0 g1:4-0 b3:0 g3:3-0 b1:4-0 b3:1 b2:3-0 "
            "r2:5-0 r3:5-0")},
    {22,
     8,
     {5, 6, 5},
     Layout("r0:7-0 b3:0 b2:4 g0:7-0 g2:5 g2:4 b0:7-0 g3:5 b3:4 r1:4-0 g3:4 g2:3-0 g1:5-0 g3:3-0 b1:4-0 b3:1 b2:3-0 "
            "r2:4-0 b3:2 r3:4-0 b3:3")},
    {26,
     8,
     {5, 5, 6},
     Layout("r0:7-0 b3:1 b2:4 g0:7-0 b2:5 g2:4 b0:7-0 b3:5 b3:4 r1:4-0 g3:4 g2:3-0 g1:4-0 b3:0 g3:3-0 b1:5-0 b2:3-0 "
            "r2:4-0 b3:2 r3:4-0 b3:3")},
    {30,
     6,
     {6, 6, 6},
     Layout("r0:5-0 g3:4 b3:0 b3:1 b2:4 g0:5-0 g2:5 b2:5 b3:2 g2:4 b0:5-0 g3:5 b3:3 b3:5 b3:4 r1:5-0 g2:3-0 g1:5-0 "
            "g3:3-0 b1:5-0 b2:3-0 r2:5-0 r3:5-0")},
    {3, 10, {10, 10, 10}, Layout("r0:9-0 g0:9-0 b0:9-0 r1:9-0 g1:9-0 b1:9-0")},
    {7, 11, {9, 9, 9}, Layout("r0:9-0 g0:9-0 b0:9-0 r1:8-0 r0:10 g1:8-0 g0:10 b1:8-0 b0:10")},
    {11, 12, {8, 8, 8}, Layout("r0:9-0 g0:9-0 b0:9-0 r1:7-0 r0:10-11 g1:7-0 g0:10-11 b1:7-0 b0:10-11")},
    {15, 16, {4, 4, 4}, Layout("r0:9-0 g0:9-0 b0:9-0 r1:3-0 r0:10-15 g1:3-0 g0:10-15 b1:3-0 b0:10-15")},
};

// Null for a reserved mode.
const Mode* readMode(BitReader& reader) {
  int number = reader.take(2);
  if (number >= 2) number |= reader.take(3) << 2;
  const Mode* mode = std::ranges::find(kModes, number, &Mode::number);
  return mode == std::end(kModes) ? nullptr : mode;
}

// Stretches an endpoint to 16 bits, keeping zero and the largest magnitude exact.
template <bool kSigned>
int unquantize(int value, int bits) {
  if (bits == 16 || value == 0) return value;
  const int largest = (1 << (bits - kSigned)) - 1;
  const int magnitude = std::abs(value);
  const int stretched = magnitude >= largest ? 0xffff >> kSigned : ((magnitude << 15) + 0x4000) >> (bits - 1);
  return value < 0 ? -stretched : stretched;
}

using Endpoints = std::array<std::array<int, 3>, 4>;

template <bool kSigned>
Endpoints readEndpoints(BitReader& reader, const Mode& mode) {
  Endpoints stored{};
  for (const Field& field : mode.layout) {
    stored[field.endpoint][field.channel] |= reader.take(field.bitCount) << field.lowestBit;
  }

  Endpoints endpoints{};
  for (int end = 0; end < 2 * mode.subsetCount(); ++end) {
    for (int channel = 0; channel < 3; ++channel) {
      int value = stored[end][channel];
      if (end > 0 && mode.isTransformed()) value = stored[0][channel] + signExtend(value, mode.otherBits[channel]);
      value = kSigned ? signExtend(value, mode.endpointBits) : bitsOf(value, 0, mode.endpointBits);
      endpoints[end][channel] = unquantize<kSigned>(value, mode.endpointBits);
    }
  }
  return endpoints;
}

// The factor 31 maps the largest integer onto the largest finite half.
template <bool kSigned>
uint16_t toHalf(int value) {
  if (!kSigned) return (value * 31) >> 6;
  return ((std::abs(value) * 31) >> 5) | (value < 0 ? kHalfSign : 0);
}

template <bool kSigned>
Tile<Rgba16> decodeBc6h(const uint8_t* block) {
  Tile<Rgba16> tile;
  tile.fill({0, 0, 0, kHalfOne});
  BitReader reader(block);
  const Mode* mode = readMode(reader);
  if (!mode) return tile;

  const Endpoints endpoints = readEndpoints<kSigned>(reader, *mode);
  const bool partitioned = mode->subsetCount() == 2;
  const Partition partition = findPartition(mode->subsetCount(), reader.take(partitioned ? 5 : 0));
  const Tile<uint8_t> weights = readWeights(reader, partitioned ? 3 : 4, partition);
  for (int texel = 0; texel < 16; ++texel) {
    const int first = 2 * partition.subsetOf(texel);
    for (int channel = 0; channel < 3; ++channel) {
      tile[texel][channel] =
          toHalf<kSigned>(interpolate(endpoints[first][channel], endpoints[first + 1][channel], weights[texel]));
    }
  }
  return tile;
}

}  // namespace

Tile<Rgba16> decodeBc6hUnsigned(const uint8_t* block) { return decodeBc6h<false>(block); }

Tile<Rgba16> decodeBc6hSigned(const uint8_t* block) { return decodeBc6h<true>(block); }

}  // namespace vkreel::soft::blocks
