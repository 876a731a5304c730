// Data Format specification, "BC7".
#include <utility>

#include "softdevice/texture/blocks/bptc.h"

namespace vkreel::soft::blocks {
namespace {

enum class PBits { kNone, kPerEndpoint, kPerSubset };

struct Bc7Mode {
  int subsetCount;
  int partitionBits;
  int rotationBits;
  int indexSelectionBits;
  int colorBits;
  int alphaBits;
  PBits pBits;
  int indexBits;
  int secondaryIndexBits;
};

// "Mode-dependent BPTC parameters".
constexpr Bc7Mode kBc7Modes[8] = {
    {3, 4, 0, 0, 4, 0, PBits::kPerEndpoint, 3, 0}, {2, 6, 0, 0, 6, 0, PBits::kPerSubset, 3, 0},
    {3, 6, 0, 0, 5, 0, PBits::kNone, 2, 0},        {2, 6, 0, 0, 7, 0, PBits::kPerEndpoint, 2, 0},
    {1, 0, 2, 1, 5, 6, PBits::kNone, 2, 3},        {1, 0, 2, 0, 7, 8, PBits::kNone, 2, 2},
    {1, 0, 0, 0, 7, 7, PBits::kPerEndpoint, 4, 0}, {2, 6, 0, 0, 5, 5, PBits::kPerEndpoint, 2, 0},
};

// Two for each subset.
using Bc7Endpoints = std::array<Rgba8, 6>;

Bc7Endpoints readEndpoints(BitReader& reader, const Bc7Mode& mode) {
  const int count = 2 * mode.subsetCount;
  const std::array storedBits = {mode.colorBits, mode.colorBits, mode.colorBits, mode.alphaBits};
  Bc7Endpoints endpoints{};
  for (int channel = 0; channel < 4; ++channel) {
    for (int end = 0; end < count; ++end) endpoints[end][channel] = reader.take(storedBits[channel]);
  }

  // A P-bit is one more low bit, the same for all of an endpoint's channels.
  const int extraBits = mode.pBits == PBits::kNone ? 0 : 1;
  int pBit = 0;
  for (int end = 0; end < count; ++end) {
    if (mode.pBits != PBits::kPerSubset || end % 2 == 0) pBit = reader.take(extraBits);
    for (int channel = 0; channel < 4; ++channel) {
      uint8_t& value = endpoints[end][channel];
      value = storedBits[channel] == 0 ? 255 : replicate((value << extraBits) | pBit, storedBits[channel] + extraBits);
    }
  }
  return endpoints;
}

}  // namespace

Tile<Rgba8> decodeBc7(const uint8_t* block) {
  // The mode is the position of the first set bit. A block without one is reserved, and reads as zero.
  if (block[0] == 0) return {};
  const int modeNumber = std::countr_zero(block[0]);
  const Bc7Mode& mode = kBc7Modes[modeNumber];

  BitReader reader(block);
  reader.take(modeNumber + 1);
  const Partition partition = findPartition(mode.subsetCount, reader.take(mode.partitionBits));
  const int rotation = reader.take(mode.rotationBits);
  const bool colorUsesSecondary = reader.take(mode.indexSelectionBits) != 0;
  const Bc7Endpoints endpoints = readEndpoints(reader, mode);
  Tile<uint8_t> colorWeights = readWeights(reader, mode.indexBits, partition);
  Tile<uint8_t> alphaWeights =
      mode.secondaryIndexBits == 0 ? colorWeights : readWeights(reader, mode.secondaryIndexBits, partition);
  if (colorUsesSecondary) std::swap(colorWeights, alphaWeights);

  Tile<Rgba8> tile;
  for (int texel = 0; texel < 16; ++texel) {
    const Rgba8& first = endpoints[2 * partition.subsetOf(texel)];
    const Rgba8& second = endpoints[2 * partition.subsetOf(texel) + 1];
    Rgba8& color = tile[texel];
    for (int channel = 0; channel < 3; ++channel) {
      color[channel] = interpolate(first[channel], second[channel], colorWeights[texel]);
    }
    color[3] = interpolate(first[3], second[3], alphaWeights[texel]);
    if (rotation != 0) std::swap(color[3], color[rotation - 1]);
  }
  return tile;
}

}  // namespace vkreel::soft::blocks
