// A triangle on the screen, ready for the fragment routine. Points, lines and clipped polygons become several.
#pragma once

#include <cstdint>

#include "softdevice/common/limits.h"

namespace vkreel::soft {

struct Draw;

inline constexpr int32_t kSubpixels = 1 << kSubpixelBits;
// Differences within this range have 23 bits of subpixels, so that across one tile an edge function fits 32 bits.
inline constexpr float kMinScreenCoordinate = -8192;
inline constexpr float kMaxScreenCoordinate = 24576;

// "Standard Sample Locations", in subpixels.
struct SampleLocation {
  int32_t x;
  int32_t y;
};
inline constexpr SampleLocation kPixelCentre = {128, 128};
inline constexpr SampleLocation kFourSamples[] = {{96, 32}, {224, 96}, {32, 160}, {160, 224}};

struct Primitive {
  // Quantities that are linear on the screen. The weights are those of the second and third vertices.
  enum Plane { kDepth, kInverseW, kSecondWeightOverW, kThirdWeightOverW, kPlaneCount };

  // A sample at (x, y), in subpixels, is covered if a * x + b * y + c >= 0 for every edge.
  int32_t a[3] = {};
  int32_t b[3] = {};
  int64_t c[3] = {};
  int16_t box[4] = {};  // left, top, right and bottom, inside the scissor

  // A plane's value is atOrigin + (perX * dx + perY * dy), in pixels from the corner of the origin pixel.
  int16_t origin[2] = {};
  float atOrigin[kPlaneCount] = {};
  float perX[kPlaneCount] = {};
  float perY[kPlaneCount] = {};

  uint32_t primitiveId = 0;
  const float* vertices[3] = {};
  const float* provoking = nullptr;
  const Draw* draw = nullptr;
  uint16_t isBackFacing = 0;
  uint16_t viewport = 0;
  // Gives the order among primitives that different threads binned. In an observed draw each has its own number here.
  uint32_t chunk = 0;
};

}  // namespace vkreel::soft
