// What the report draws to show where two pictures differ. `steps` is always the result of differences().
#pragma once

#include <string>

#include "replayer/compare/picture.h"

namespace vkreel::compare {

// RGB rows: the picture in dark greys, with a colour for each pixel that differs.
std::vector<uint8_t> heatMap(const Picture& picture, std::span<const float> steps, double threshold);
// The heat map's colours, as CSS declarations for its legend.
std::string heatColours();

// The pixels that differ most by more than the threshold, by index. They lie apart, and the greatest comes first.
std::vector<size_t> hotSpots(const Picture& picture, std::span<const float> steps, double threshold);

struct Outline {
  std::string svg;  // a whole file, of the picture's size, with lines along the edges of the covered pixels
  Rectangle bounds;
};

Outline outlineOf(const std::vector<bool>& isCovered, uint32_t width, uint32_t height);

}  // namespace vkreel::compare
