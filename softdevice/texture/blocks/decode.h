// Decompression of the BC, ETC2, EAC and ASTC LDR formats, as the Khronos Data Format specification defines them.
// The texels are the same on every CPU, and every bit pattern is a valid input.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

namespace vkreel::soft {

inline constexpr uint32_t kLargestBlock = 12;  // texels along a side

// An uncompressed format that holds the texels of `compressed` with the precision and the values for missing
// channels that the specification asks for. VK_FORMAT_UNDEFINED unless `compressed` is one of those above.
VkFormat decodedFormat(VkFormat compressed);

// Writes the texels of one block in decodedFormat(compressed), with rows `rowPitch` bytes apart. Neither pointer
// needs any alignment. Writes nothing for a format that has no decoded format.
void decodeBlock(VkFormat compressed, const uint8_t* block, uint8_t* texels, size_t rowPitch);

}  // namespace vkreel::soft
