// Results on the host, and how two of them are compared.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <functional>
#include <optional>

#include "tests/softdevice/device/harness/random.h"
#include "tests/softdevice/device/harness/texel_format.h"

namespace vkreel::test {

using Bytes = std::vector<uint8_t>;
using Words = std::vector<uint32_t>;
using Color = std::array<double, 4>;

template <typename To, typename From>
std::vector<To> reinterpret(const std::vector<From>& from) {
  std::vector<To> to(from.size() * sizeof(From) / sizeof(To));
  if (!to.empty()) std::memcpy(to.data(), from.data(), to.size() * sizeof(To));
  return to;
}

// Tightly packed rows. Slices and layers follow each other as further rows.
struct Texels {
  VkFormat format = VK_FORMAT_UNDEFINED;
  uint32_t width = 0;
  Bytes bytes;

  size_t count() const { return bytes.size() / describe(format).bytes(); }
  Color at(size_t x, size_t y = 0) const;
};

// Random texels without infinities, NaNs and denormals, which a device need not keep. Floats are below 256.
Texels randomTexels(Random& random, VkFormat format, uint32_t width, uint32_t rows = 1);

// A channel agrees if it is within any one of the first three bounds.
struct Tolerance {
  int64_t steps = 0;  // neighbouring values of the format
  double absolute = 0;
  double relative = 0;
  size_t outliers = 0;  // texels that may disagree, for edges whose place the specification leaves open
};

// Also fails if `expected` has only one colour, since two blank results prove nothing.
testing::AssertionResult agree(const Texels& actual, const Texels& expected, const Tolerance& tolerance = {});

// Compares with an equation, which gives nothing where the result is undefined. Only channels that the format has are
// compared. Fails if the result is defined nowhere.
using Equation = std::function<std::optional<Color>(uint32_t x, uint32_t y)>;
testing::AssertionResult follows(const Texels& actual, const Equation& equation, double absolute = 0,
                                 double relative = 0);

// Names the first word that differs, where EXPECT_EQ would print only the beginning of each list.
testing::AssertionResult sameWords(const Words& actual, const Words& expected);

inline Color toColor(const Vec4& value) { return {value[0], value[1], value[2], value[3]}; }

}  // namespace vkreel::test
