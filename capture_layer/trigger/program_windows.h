#pragma once

#include <cstdint>
#include <vector>

namespace vkreel::layer {

// The X11 windows for which the program has made its latest surfaces.
std::vector<uint32_t> programWindows();

}  // namespace vkreel::layer
