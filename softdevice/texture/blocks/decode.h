// Decompression of the BC, ETC2 and EAC formats, as the Khronos Data Format specification defines them.
// Only integer arithmetic is used, so the texels are the same on every CPU. Every bit pattern is a valid input.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

namespace vkreel::soft {

// An uncompressed format that holds the texels of `compressed` with the precision and the values for missing
// channels that the specification asks for. VK_FORMAT_UNDEFINED unless `compressed` is BC1 to BC7, ETC2 or EAC.
VkFormat decodedFormat(VkFormat compressed);

// Writes the 4x4 texels of one block in decodedFormat(compressed), with rows `rowPitch` bytes apart. Neither pointer
// needs any alignment. Writes nothing for a format that has no decoded format.
void decodeBlock(VkFormat compressed, const uint8_t* block, uint8_t* texels, size_t rowPitch);

}  // namespace vkreel::soft
