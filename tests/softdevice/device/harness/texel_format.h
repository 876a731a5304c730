// The tests' own reading of Vulkan's formats. It is derived from the formats' names ("Identification of Formats"),
// so it shares no table with the driver.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace vkreel::test {

constexpr VkFormat kRgba8 = VK_FORMAT_R8G8B8A8_UNORM;
constexpr VkFormat kRgba32f = VK_FORMAT_R32G32B32A32_SFLOAT;
constexpr VkFormat kUvec4 = VK_FORMAT_R32G32B32A32_UINT;

constexpr VkImageAspectFlags kAspects[] = {VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_ASPECT_DEPTH_BIT,
                                           VK_IMAGE_ASPECT_STENCIL_BIT};

enum class Numeric { kUnorm, kSnorm, kUscaled, kSscaled, kUint, kSint, kSrgb, kSfloat, kUfloat };

class TexelFormat {
 public:
  TexelFormat(VkFormat format, std::string name);

  VkFormat format() const { return format_; }
  const std::string& name() const { return name_; }
  size_t bytes() const { return bytes_; }
  Numeric numeric() const { return numeric_; }
  bool isInteger() const { return numeric_ == Numeric::kUint || numeric_ == Numeric::kSint; }
  bool isFloat() const { return numeric_ == Numeric::kSfloat || numeric_ == Numeric::kUfloat; }
  // "u", "i" or nothing, as in uvec4 and isampler2D.
  std::string glslPrefix() const;

  // Channels 0 to 3 are R, G, B and A; depth and stencil are channel 0. A missing channel has no bits.
  int bits(int channel) const { return fields_[channel].bits; }
  // What a shader reads. sRGB is made linear, and missing channels are 0, 0, 0 and 1.
  double value(const uint8_t* texel, int channel) const;
  // The channel's place among the values that it can hold: neighbouring values differ by one.
  int64_t rank(const uint8_t* texel, int channel) const;

 private:
  struct Field {
    int offset = 0;
    int bits = 0;
  };
  static constexpr int kSharedExponent = 4;

  uint32_t raw(const uint8_t* texel, int field) const;
  double floatValue(const uint8_t* texel, int channel) const;

  VkFormat format_;
  std::string name_;
  size_t bytes_ = 0;
  Numeric numeric_ = Numeric::kUnorm;
  std::array<Field, 5> fields_;
};

// The uncompressed colour formats of Vulkan 1.0 whose channels have at most 32 bits.
const std::vector<TexelFormat>& colorFormats();

// One of colorFormats(), or a format with only depth or only stencil. Throws for any other.
const TexelFormat& describe(VkFormat format);

VkImageAspectFlags aspectsOf(VkFormat format);

// The format that one aspect has when it is copied to a buffer.
VkFormat aspectFormat(VkFormat format, VkImageAspectFlags aspect);

// The size of a 4x4 block of BC, ETC2 or EAC; zero for any other format.
size_t blockBytes(VkFormat format);

}  // namespace vkreel::test
