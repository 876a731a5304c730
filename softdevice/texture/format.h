// What each format looks like in memory, from the registry, and what the device can do with it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

namespace vkreel::soft {

enum class Numeric : uint8_t { kUnorm, kSnorm, kUscaled, kSscaled, kUint, kSint, kSrgb, kSfloat, kUfloat };

struct Channel {
  int bits = 0;   // 0 if the format lacks the channel
  int shift = 0;  // from the lowest bit of the first byte
};

struct FormatInfo {
  VkFormat format = VK_FORMAT_UNDEFINED;
  const char* name = "an unknown format";
  int bytes = 0;  // of a texel, or of a block if compressed
  uint32_t blockWidth = 1;
  uint32_t blockHeight = 1;
  Numeric numeric = Numeric::kUnorm;
  VkImageAspectFlags aspects = 0;
  Channel channels[4];  // red, green, blue, alpha; depth and stencil count as red
  uint32_t planes = 1;
  uint32_t chromaShift[2] = {};  // from the first plane's width and height to the others'

  bool isCompressed() const { return blockWidth > 1; }
  bool isInteger() const { return numeric == Numeric::kUint || numeric == Numeric::kSint; }
  bool isNormalized() const { return numeric <= Numeric::kSnorm || numeric == Numeric::kSrgb; }
  int words() const { return (bytes + 3) / 4; }
};

// A format that the device does not know has no bytes.
const FormatInfo& formatInfo(VkFormat format);
// Depth and stencil are stored apart, each in a format of one aspect.
VkFormat aspectFormat(VkFormat format, VkImageAspectFlags aspect);
VkFormatProperties formatProperties(VkFormat format);

}  // namespace vkreel::soft
