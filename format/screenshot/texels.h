#pragma once

#include <vector>

#include "generated/vulkan.h"

namespace vkreel {

// The size of a texel, if the format is one that screenshots can be made of; else 0.
uint32_t screenshotTexelSize(VkFormat format);

// Converts texels to 8-bit RGB. Values are kept as they are stored, with no change of transfer function; floats are
// clamped to 0..1, and alpha is dropped.
std::vector<uint8_t> toRgb(VkFormat format, const void* texels, size_t count);

}  // namespace vkreel
