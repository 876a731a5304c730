#include "replayer/compare/picture.h"

#include <algorithm>
#include <cmath>

namespace vkreel::compare {

Picture Picture::fromRgb(uint32_t width, uint32_t height, std::span<const uint8_t> rgb) {
  return {width, height, 3, {rgb.begin(), rgb.end()}, 0, 255};
}

std::vector<uint8_t> Picture::toRgb() const {
  std::vector<uint8_t> rgb(size_t{3} * width * height);
  const double scale = 255 / (double{white} - black);
  for (size_t i = 0; i < rgb.size(); ++i) {
    const size_t channel = channels == 1 ? 0 : i % 3;
    if (channel >= channels) continue;
    // In this order a NaN gives 0.
    rgb[i] = std::lround(std::min(255.0, std::max(0.0, (double{values[i / 3 * channels + channel]} - black) * scale)));
  }
  return rgb;
}

void fitRanges(Picture& a, Picture& b) {
  float least = INFINITY;
  float greatest = -INFINITY;
  for (const Picture* picture : {&a, &b}) {
    for (const float value : picture->values) {
      if (!std::isfinite(value)) continue;
      least = std::min(least, value);
      greatest = std::max(greatest, value);
    }
  }
  if (!(least < greatest)) return;
  a.black = b.black = least;
  a.white = b.white = greatest;
}

}  // namespace vkreel::compare
