#include "replayer/diff/texel_layout.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

#include "format/error.h"
#include "format/registry/formats.h"
#include "format/registry/registry.h"

namespace vkreel::diff {
namespace {

constexpr std::string_view kOrder = "RDSGBA";

}  // namespace

TexelLayout::TexelLayout(VkFormat format) {
  const std::string name = nameOf(format);
  std::string_view rest = std::string_view(name).substr(std::min(name.size(), std::strlen("VK_FORMAT_")));
  uint32_t bits = 0;
  while (rest.size() > 1 && std::isdigit(uint8_t(rest[1])) != 0) {
    Channel& channel = channels_.emplace_back(rest[0], 0, bits);
    rest.remove_prefix(std::from_chars(rest.data() + 1, rest.data() + rest.size(), channel.bits).ptr - rest.data());
    if (rest.starts_with('_')) rest.remove_prefix(1);
    bits += channel.bits;
  }
  constexpr std::pair<std::string_view, Numeric> kNumerics[] = {
      {"UNORM", kUnorm}, {"SRGB", kUnorm},    {"SNORM", kSnorm},  {"UINT", kUint},
      {"SINT", kSint},   {"UFLOAT", kUfloat}, {"SFLOAT", kSfloat}};
  const auto* numeric = std::ranges::find_if(kNumerics, [&](const auto& each) { return rest.starts_with(each.first); });
  if (numeric == std::end(kNumerics) || bits == 0 || bits % 8 != 0)
    throw Error("images of " + name + " cannot be compared");
  numeric_ = numeric->second;
  bytes_ = bits / 8;
  for (Channel& channel : channels_) {
    // A packed format is named from its highest bit.
    if (rest.find("_PACK") != std::string_view::npos) channel.shift = bits - channel.shift - channel.bits;
    if (channel.letter == 'E') exponent_ = channel;
  }
  std::erase_if(channels_,
                [](const Channel& channel) { return kOrder.find(channel.letter) == std::string_view::npos; });
  std::ranges::sort(channels_, {}, [](const Channel& channel) { return kOrder.find(channel.letter); });
  isColor_ = numeric_ != kUint && numeric_ != kSint && channels_.at(0).letter != 'D';
}

uint64_t TexelLayout::bitsOf(const Channel& channel, const uint8_t* texel) {
  if (channel.bits == 8 && channel.shift % 8 == 0) return texel[channel.shift / 8];
  uint64_t word = 0;
  std::memcpy(&word, texel + channel.shift / 8, (channel.shift % 8 + channel.bits + 7) / 8);
  return word >> channel.shift % 8 & UINT64_MAX >> (64 - channel.bits);
}

float TexelLayout::valueOf(const Channel& channel, const uint8_t* texel) const {
  const uint64_t bits = bitsOf(channel, texel);
  const auto highest = static_cast<float>(UINT64_MAX >> (64 - channel.bits));
  if (numeric_ == kUnorm) return static_cast<float>(bits) / highest;
  if (numeric_ == kUint) return static_cast<float>(bits);
  const auto whole = static_cast<float>(static_cast<int64_t>(bits << (64 - channel.bits)) >> (64 - channel.bits));
  if (numeric_ == kSint) return whole;
  if (numeric_ == kSnorm) return std::max(2 * whole / (highest - 1), -1.0F);
  if (exponent_.bits != 0) return std::ldexp(static_cast<float>(bits), static_cast<int>(bitsOf(exponent_, texel)) - 24);
  if (channel.bits == 64) return static_cast<float>(std::bit_cast<double>(bits));
  if (channel.bits == 32) return std::bit_cast<float>(static_cast<uint32_t>(bits));
  return smallFloat(bits, static_cast<int>(channel.bits) - (numeric_ == kSfloat ? 6 : 5));
}

compare::Picture TexelLayout::decode(uint32_t width, uint32_t height, std::span<const uint8_t> bytes,
                                     uint32_t channels) const {
  compare::Picture picture = {width, height, std::min<uint32_t>(channels, channels_.size())};
  const size_t texels = size_t{width} * height;
  if (bytes.size() < texels * bytes_) throw Error("an image is shorter than its format needs");
  picture.values.reserve(texels * picture.channels);
  for (size_t i = 0; i < texels; ++i) {
    for (const Channel& channel : std::span(channels_).first(picture.channels))
      picture.values.push_back(valueOf(channel, &bytes[i * bytes_]));
  }
  return picture;
}

}  // namespace vkreel::diff
