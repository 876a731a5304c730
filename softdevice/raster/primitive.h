// A triangle on the screen, ready for the fragment routine. Points, lines and clipped polygons become several.
#pragma once

#include <cstdint>

#include "softdevice/common/limits.h"

namespace vkreel::soft {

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

struct alignas(64) Primitive {
  // Quantities that are linear on the screen. The weights are those of the second and third vertices.
  enum Plane { kDepth, kInverseW, kSecondWeightOverW, kThirdWeightOverW, kPlaneCount };

  // The corners, clockwise and in subpixels. See Edge for the samples that they cover.
  int32_t x[3] = {};
  int32_t y[3] = {};
  int16_t box[4] = {};  // left, top, right and bottom, inside the scissor

  // A plane's value is atOrigin + (perX * dx + perY * dy), in pixels from the corner of the pixel that holds the first
  // corner, or from 0 along an axis where that is negative.
  float atOrigin[kPlaneCount] = {};
  float perX[kPlaneCount] = {};
  float perY[kPlaneCount] = {};

  const float* vertices[3] = {};
  const float* provoking = nullptr;
  uint32_t primitiveId = 0;
  uint8_t isBackFacing = 0;
  uint8_t isScissored = 0;  // else the edges alone keep it inside its box
  uint16_t viewport = 0;
  uint32_t chunk = 0;  // in an observed draw, each primitive has its own number here
};
static_assert(sizeof(Primitive) == 128, "a pass holds many, and each cache line of them counts");

}  // namespace vkreel::soft
