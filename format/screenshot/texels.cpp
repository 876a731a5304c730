#include "format/screenshot/texels.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "format/registry/formats.h"

namespace vkreel {
namespace {

struct Layout {
  VkFormat format;
  uint8_t size;
  uint8_t shift[3];  // of red, green and blue in the texel, read as a little-endian number
  uint8_t bits[3];
  bool isHalf = false;
};

constexpr Layout kLayouts[] = {
    {VK_FORMAT_B8G8R8A8_UNORM, 4, {16, 8, 0}, {8, 8, 8}},
    {VK_FORMAT_B8G8R8A8_SRGB, 4, {16, 8, 0}, {8, 8, 8}},
    {VK_FORMAT_R8G8B8A8_UNORM, 4, {0, 8, 16}, {8, 8, 8}},
    {VK_FORMAT_R8G8B8A8_SRGB, 4, {0, 8, 16}, {8, 8, 8}},
    {VK_FORMAT_A8B8G8R8_UNORM_PACK32, 4, {0, 8, 16}, {8, 8, 8}},
    {VK_FORMAT_A8B8G8R8_SRGB_PACK32, 4, {0, 8, 16}, {8, 8, 8}},
    {VK_FORMAT_A2R10G10B10_UNORM_PACK32, 4, {20, 10, 0}, {10, 10, 10}},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 4, {0, 10, 20}, {10, 10, 10}},
    {VK_FORMAT_R5G6B5_UNORM_PACK16, 2, {11, 5, 0}, {5, 6, 5}},
    {VK_FORMAT_B5G6R5_UNORM_PACK16, 2, {0, 5, 11}, {5, 6, 5}},
    {VK_FORMAT_A1R5G5B5_UNORM_PACK16, 2, {10, 5, 0}, {5, 5, 5}},
    {VK_FORMAT_R16G16B16A16_UNORM, 8, {0, 16, 32}, {16, 16, 16}},
    {VK_FORMAT_R16G16B16A16_SFLOAT, 8, {0, 16, 32}, {16, 16, 16}, true},
};

const Layout* findLayout(VkFormat format) {
  const auto* found = std::ranges::find(kLayouts, format, &Layout::format);
  return found == std::end(kLayouts) ? nullptr : found;
}

uint8_t halfToByte(uint32_t half) {
  if (half > 0x7C00) return 0;  // negative, or not a number
  if (half >= 0x3C00) return 255;
  return static_cast<uint8_t>(std::lround(smallFloat(half) * 255));
}

// The byte for each value that a channel can hold.
std::vector<uint8_t> channelTable(uint32_t bits, bool isHalf) {
  const uint32_t highest = (1U << bits) - 1;
  std::vector<uint8_t> table(highest + 1);
  for (uint32_t value = 0; value <= highest; ++value) {
    table[value] = isHalf ? halfToByte(value) : static_cast<uint8_t>((value * 255 + highest / 2) / highest);
  }
  return table;
}

template <class Word>
void convert(const Layout& layout, const uint8_t* texels, std::vector<uint8_t>& rgb) {
  for (size_t channel = 0; channel < 3; ++channel) {
    const std::vector<uint8_t> table = channelTable(layout.bits[channel], layout.isHalf);
    const unsigned shift = layout.shift[channel];
    const size_t mask = table.size() - 1;
    uint8_t* out = rgb.data() + channel;
    for (size_t i = 0, count = rgb.size() / 3; i < count; ++i) {
      Word texel;
      std::memcpy(&texel, texels + i * sizeof texel, sizeof texel);
      out[3 * i] = table[static_cast<size_t>(texel >> shift) & mask];
    }
  }
}

}  // namespace

uint32_t screenshotTexelSize(VkFormat format) {
  const Layout* layout = findLayout(format);
  return layout ? layout->size : 0;
}

std::vector<uint8_t> toRgb(VkFormat format, const void* texels, size_t count) {
  const Layout& layout = *findLayout(format);
  const auto* bytes = static_cast<const uint8_t*>(texels);
  std::vector<uint8_t> rgb(3 * count);
  if (layout.size == 2) convert<uint16_t>(layout, bytes, rgb);
  if (layout.size == 4) convert<uint32_t>(layout, bytes, rgb);
  if (layout.size == 8) convert<uint64_t>(layout, bytes, rgb);
  return rgb;
}

}  // namespace vkreel
