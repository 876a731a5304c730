// Where the channels of an uncompressed format lie. The specification's "Common Operation" and "Packed Formats" make a
// format's name say all of that, as in A2B10G10R10_UNORM_PACK32.
#pragma once

#include <vulkan/vulkan_core.h>

#include <string>

#include "replayer/compare/picture.h"

namespace vkreel::diff {

class TexelLayout {
 public:
  // Of one aspect. Throws Error for a format that is compressed or has several planes.
  explicit TexelLayout(VkFormat format);

  // Rather than depth, stencil or integers.
  bool isColor() const { return isColor_; }
  // In the order red, green, blue and alpha, with at most `channels` of them.
  compare::Picture decode(uint32_t width, uint32_t height, std::span<const uint8_t> bytes, uint32_t channels) const;

 private:
  enum Numeric : uint8_t { kUnorm, kSnorm, kUint, kSint, kUfloat, kSfloat };
  struct Channel {
    char letter = 0;
    uint32_t bits = 0;
    uint32_t shift = 0;  // from the texel's first byte
  };

  float valueOf(const Channel& channel, const uint8_t* texel) const;
  static uint64_t bitsOf(const Channel& channel, const uint8_t* texel);

  std::vector<Channel> channels_;
  Channel exponent_;  // that they share
  Numeric numeric_ = kUnorm;
  uint32_t bytes_ = 0;
  bool isColor_ = false;
};

}  // namespace vkreel::diff
