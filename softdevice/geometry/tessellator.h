// "Tessellator": the fixed function that cuts a domain into primitives.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace vkreel::soft {

struct TessellationMode {
  enum Domain : uint8_t { kTriangles, kQuads, kIsolines };
  enum Spacing : uint8_t { kEqual, kFractionalEven, kFractionalOdd };

  uint32_t corners() const { return makesPoints ? 1 : domain == kIsolines ? 2 : 3; }

  Domain domain = kTriangles;
  Spacing spacing = kEqual;
  bool isClockwise = false;  // in a domain whose origin is at the upper left
  bool makesPoints = false;
};

struct TessellationLevels {
  std::array<float, 4> outer = {};
  std::array<float, 2> inner = {};
  bool operator==(const TessellationLevels&) const = default;
};

struct Domain {
  // Each coordinate x is a multiple of 2^-24, so 1 - x is exact, and patches that share an edge cut it alike.
  std::vector<std::array<float, 3>> coordinates;
  std::vector<uint32_t> indices;  // TessellationMode::corners() for each primitive
};

// Leaves `domain` empty if the patch is discarded.
void tessellate(const TessellationMode& mode, const TessellationLevels& levels, Domain& domain);

}  // namespace vkreel::soft
