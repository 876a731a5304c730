#pragma once

#include <string>
#include <vector>

#include "format/wire/byte_buffer.h"

namespace vkreel {

// Writes 8-bit RGB rows as a PNG file, which appears whole or not at all. Throws Error.
// It uses zlib alone, because distributions' static libpng cannot be linked into the layer.
void writePng(const std::string& path, uint32_t width, uint32_t height, Bytes rgb);

}  // namespace vkreel
