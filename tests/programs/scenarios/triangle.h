#pragma once

#include "tests/programs/framework/gpu.h"

namespace vkreel::programs {

// Renders a triangle straight into the swapchain images of a surface that measures one sheet, for a few frames.
void presentTriangles(const Gpu& gpu, VkSurfaceKHR surface);

}  // namespace vkreel::programs
