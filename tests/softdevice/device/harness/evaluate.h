// Evaluates a GLSL expression for each `int i` below `count`, and gives its four components as one row of
// `resultFormat`. `declarations` holds what the expression needs; the descriptors are bindings 0 and up.
#pragma once

#include "tests/softdevice/device/harness/compute.h"

namespace vkreel::test {

Texels evaluate(Gpu& gpu, const std::string& declarations, const std::string& expression, Descriptors descriptors,
                uint32_t count, VkFormat resultFormat = kRgba32f);

// The same in a fragment shader. SwiftShader prepares compressed images and the edges of cubes only for draws.
Texels evaluateInFragments(Gpu& gpu, const std::string& declarations, const std::string& expression,
                           Descriptors descriptors, uint32_t count, VkFormat resultFormat = kRgba32f);

// The four-channel, 32-bit format in which a shader sees texels of `format`.
VkFormat shaderFormat(const TexelFormat& format);

}  // namespace vkreel::test
