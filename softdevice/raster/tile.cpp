#include "softdevice/raster/tile.h"

#include <emmintrin.h>

#include <algorithm>
#include <cstring>
#include <cwchar>

#include "softdevice/common/prefetch.h"

namespace vkreel::soft {
namespace {

constexpr int indexInTile(int x, int y) {
  return (y / kBlockSize * kBlocksPerRow + x / kBlockSize) * kBlockPixels + indexInBlock(x, y);
}

// Four texels of kBytes each, to and from a word each.
template <int kBytes>
void storeFour(uint8_t* texels, __m128i words) {
  if (kBytes == 2) words = _mm_srai_epi32(_mm_slli_epi32(words, 16), 16);
  if (kBytes == 1) words = _mm_and_si128(words, _mm_set1_epi32(255));
  if (kBytes <= 2) words = _mm_packs_epi32(words, words);
  if (kBytes == 1) words = _mm_packus_epi16(words, words);
  std::memcpy(texels, &words, size_t{4} * kBytes);
}

template <int kBytes>
__m128i loadFour(const uint8_t* texels) {
  __m128i words = _mm_setzero_si128();
  if (kBytes == 4) return _mm_loadu_si128(reinterpret_cast<const __m128i*>(texels));
  words = kBytes == 2 ? _mm_loadu_si64(texels) : _mm_unpacklo_epi8(_mm_loadu_si32(texels), words);
  return _mm_unpacklo_epi16(words, _mm_setzero_si128());
}

// Copies whole blocks of texels that are no wider than a word. Two quads side by side hold two rows of four.
template <bool kToImage, int kBytes>
void copyBlocks(uint32_t* plane, uint8_t* texels, size_t pitch, Rect blocks) {
  for (int y = blocks.top; y < blocks.bottom; y += 2, texels += 2 * pitch) {
    auto* quads = reinterpret_cast<__m128i*>(plane + indexInTile(blocks.left, y));
    uint8_t* upper = texels;
    for (int x = blocks.left; x < blocks.right; x += kBlockSize, quads += 4, upper += kBlockSize * kBytes) {
      const __m128i first = kToImage ? quads[0] : loadFour<kBytes>(upper);
      const __m128i second = kToImage ? quads[1] : loadFour<kBytes>(upper + pitch);
      if (kToImage) {
        storeFour<kBytes>(upper, _mm_unpacklo_epi64(first, second));
        storeFour<kBytes>(upper + pitch, _mm_unpackhi_epi64(first, second));
      } else {
        quads[0] = _mm_unpacklo_epi64(first, second);
        quads[1] = _mm_unpackhi_epi64(first, second);
      }
    }
  }
}

// Copies between a plane and an image, where a word of kBytes comes every `stride` bytes. `texels` is the corner of
// `area`, which is in the tile's coordinates.
template <bool kToImage, int kBytes>
void copyPlane(uint32_t* plane, uint8_t* texels, int stride, size_t pitch, Rect area) {
  Rect blocks = {area.left, area.top, area.left, area.top};
  if (stride == kBytes && area.left % kBlockSize == 0 && area.top % 2 == 0) {
    blocks = {area.left, area.top, area.right & -kBlockSize, area.bottom & -2};
    copyBlocks<kToImage, kBytes>(plane, texels, pitch, blocks);
  }
  for (int y = blocks.right == area.right ? blocks.bottom : area.top; y < area.bottom; ++y) {
    uint32_t* words = plane + indexInTile(0, y);
    uint8_t* row = texels + (y - area.top) * pitch;
    for (int x = y < blocks.bottom ? blocks.right : area.left; x < area.right; ++x) {
      uint32_t& word = words[indexInTile(x, 0)];
      uint8_t* texel = row + (x - area.left) * stride;
      if (!kToImage) word = 0;
      kToImage ? std::memcpy(texel, &word, kBytes) : std::memcpy(&word, texel, kBytes);
    }
  }
}

template <bool kToImage>
void copyTarget(const Tile& tile, uint32_t target, const TexelBox& image, const Rect& area) {
  if (area.empty()) return;
  const int bytes = image.format->bytes;
  auto* copy = copyPlane<kToImage, 4>;
  if (bytes < 4) copy = bytes == 1 ? copyPlane<kToImage, 1> : copyPlane<kToImage, 2>;
  const Rect inTile = {area.left - tile.x, area.top - tile.y, area.right - tile.x, area.bottom - tile.y};
  uint32_t* plane = tile.planes[target];
  for (uint32_t sample = 0; sample < tile.samples; ++sample) {
    uint8_t* corner = image.at(area.left, area.top, tile.layer * tile.samples + sample);
    for (int word = 0; word < image.format->words(); ++word, plane += kPlaneWords)
      copy(plane, corner + word * 4, bytes, image.rowPitch(), inTile);
  }
}

// The C library has the widest stores that the CPU has.
void fillWords(void* words, size_t count, uint32_t word) {
  static_assert(sizeof(wchar_t) == sizeof word);
  std::wmemset(static_cast<wchar_t*>(words), static_cast<wchar_t>(word), count);
}

}  // namespace

void Tile::load(uint32_t target, const TexelBox& image, const Rect& area) {
  copyTarget<false>(*this, target, image, area);
  if (target == kDepthTarget) setDepthBounds(INT32_MIN, INT32_MAX);
}

void Tile::store(uint32_t target, const TexelBox& image, const Rect& area) const {
  copyTarget<true>(*this, target, image, area);
}

void Tile::prefetch(const TexelBox& image, const Rect& area) const {
  const uint8_t* row = image.at(area.left, area.top, layer * samples);
  const int bytes = (area.right - area.left) * image.format->bytes;
  for (int y = area.top; y < area.bottom; ++y, row += image.rowPitch()) prefetchToWrite(row, bytes);
}

void Tile::fill(uint32_t target, const FormatInfo& format, const Rect& area, const PackedTexel& texel) {
  const bool isWhole = area == bounds();
  for (uint32_t i = 0; i < samples * format.words(); ++i) {
    uint32_t* plane = planes[target] + size_t{i} * kPlaneWords;
    const uint32_t word = texel[i % format.words()];
    if (isWhole) fillWords(plane, kTileSize * kTileSize, word);
    for (int row = area.top; !isWhole && row < area.bottom; ++row) {
      for (int column = area.left; column < area.right; ++column) plane[indexInTile(column - x, row - y)] = word;
    }
  }
  const auto depth = static_cast<int32_t>(texel[0]);
  if (target == kDepthTarget) isWhole ? setDepthBounds(depth, depth) : setDepthBounds(INT32_MIN, INT32_MAX);
}

void Tile::setDepthBounds(int32_t low, int32_t high) {
  fillWords(nearest, std::size(nearest), low);
  fillWords(farthest, std::size(farthest), high);
}

}  // namespace vkreel::soft
