#include "softdevice/raster/tile.h"

#include <algorithm>
#include <cstring>

namespace vkreel::soft {
namespace {

constexpr int indexInTile(int x, int y) {
  return (y / kBlockSize * kBlocksPerRow + x / kBlockSize) * kBlockPixels + indexInBlock(x, y);
}

// Copies one row between a plane and an image, where a word of kWordBytes comes every `stride` bytes.
template <bool kToImage, int kWordBytes>
void copyRow(uint32_t* planeRow, uint8_t* texels, int stride, int left, int right) {
  int x = left;
  if (kWordBytes == 4 && stride == 4 && left % kBlockSize == 0) {
    for (; x + kBlockSize <= right; x += kBlockSize, texels += kBlockSize * 4) {
      for (int half = 0; half < kBlockSize; half += 2) {
        uint32_t* pair = planeRow + x * kBlockSize + indexInBlock(half, 0);
        kToImage ? std::memcpy(texels + half * 4, pair, 8) : std::memcpy(pair, texels + half * 4, 8);
      }
    }
  }
  for (; x < right; ++x, texels += stride) {
    uint32_t& word = planeRow[indexInTile(x, 0)];
    if (!kToImage) word = 0;
    kToImage ? std::memcpy(texels, &word, kWordBytes) : std::memcpy(&word, texels, kWordBytes);
  }
}

template <bool kToImage>
void copyTarget(const Tile& tile, uint32_t target, const TexelBox& image, const Rect& area) {
  const int bytes = image.format->bytes;
  auto* copy = copyRow<kToImage, 4>;
  if (bytes < 4) copy = bytes == 1 ? copyRow<kToImage, 1> : copyRow<kToImage, 2>;
  uint32_t* plane = tile.planes[target];
  for (uint32_t sample = 0; sample < tile.samples; ++sample) {
    for (int word = 0; word < image.format->words(); ++word, plane += kPlaneWords) {
      for (int y = area.top; y < area.bottom; ++y) {
        uint8_t* texels = image.at(area.left, y, tile.layer * tile.samples + sample) + word * 4;
        copy(plane + indexInTile(0, y - tile.y), texels, bytes, area.left - tile.x, area.right - tile.x);
      }
    }
  }
}

}  // namespace

void Tile::load(uint32_t target, const TexelBox& image, const Rect& area) {
  copyTarget<false>(*this, target, image, area);
  if (target == kDepthTarget) setDepthBounds(INT32_MIN, INT32_MAX);
}

void Tile::store(uint32_t target, const TexelBox& image, const Rect& area) const {
  copyTarget<true>(*this, target, image, area);
}

void Tile::fill(uint32_t target, const FormatInfo& format, const Rect& area, const PackedTexel& texel) {
  const bool isWhole = area == bounds();
  for (uint32_t i = 0; i < samples * format.words(); ++i) {
    uint32_t* plane = planes[target] + size_t{i} * kPlaneWords;
    const uint32_t word = texel[i % format.words()];
    if (isWhole) std::fill_n(plane, kTileSize * kTileSize, word);
    for (int row = area.top; !isWhole && row < area.bottom; ++row) {
      for (int column = area.left; column < area.right; ++column) plane[indexInTile(column - x, row - y)] = word;
    }
  }
  const auto depth = static_cast<int32_t>(texel[0]);
  if (target == kDepthTarget) isWhole ? setDepthBounds(depth, depth) : setDepthBounds(INT32_MIN, INT32_MAX);
}

void Tile::setDepthBounds(int32_t low, int32_t high) {
  std::ranges::fill(nearest, low);
  std::ranges::fill(farthest, high);
}

}  // namespace vkreel::soft
