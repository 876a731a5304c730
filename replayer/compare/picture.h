// Images as they are compared.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace vkreel::compare {

struct Rectangle {
  bool isEmpty() const { return width == 0 || height == 0; }
  bool contains(uint32_t atX, uint32_t atY) const {
    return atX >= x && atX - x < width && atY >= y && atY - y < height;
  }
  bool operator==(const Rectangle&) const = default;

  uint32_t x = 0;
  uint32_t y = 0;
  uint32_t width = 0;
  uint32_t height = 0;
};

// Values are as they are stored, with no change of transfer function. From `black` to `white` are 255 steps.
struct Picture {
  static Picture fromRgb(uint32_t width, uint32_t height, std::span<const uint8_t> rgb);
  // One channel becomes grey, and alpha is dropped.
  std::vector<uint8_t> toRgb() const;
  std::span<const float> at(uint32_t x, uint32_t y) const {
    return std::span(values).subspan((size_t{y} * width + x) * channels, channels);
  }

  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t channels = 0;
  std::vector<float> values;
  float black = 0;
  float white = 1;
};

// For depths, which crowd together, and for integers: both get the range that their values span.
void fitRanges(Picture& a, Picture& b);

}  // namespace vkreel::compare
