// The filter that format.md calls PIXELS. zstd finds little in a photograph, and much more in its differences.
#pragma once

#include "format/wire/byte_buffer.h"

namespace vkreel {

// Both write as many bytes as they are given, to a place that does not overlap those.
void filterPixels(Bytes pixels, uint8_t* filtered);
void unfilterPixels(Bytes filtered, uint8_t* pixels);

}  // namespace vkreel
