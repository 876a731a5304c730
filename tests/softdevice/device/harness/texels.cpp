#include "tests/softdevice/device/harness/texels.h"

namespace vkreel::test {
namespace {

bool near(double actual, double expected, double absolute, double relative) {
  return actual == expected || std::abs(actual - expected) <= std::max(absolute, relative * std::abs(expected));
}

// Counts the texels that disagree and describes the first few.
class Mismatches {
 public:
  void add(const Texels& actual, size_t index, const Color& expected) {
    if (++count_ > 4) return;
    examples_ << "\n  at (" << index % actual.width << ", " << index / actual.width
              << "): " << testing::PrintToString(actual.at(index)) << ", expected " << testing::PrintToString(expected);
  }

  testing::AssertionResult verdict(const Texels& actual, size_t allowed) const {
    if (count_ <= allowed) return testing::AssertionSuccess();
    return testing::AssertionFailure() << count_ << " of " << actual.count() << " " << describe(actual.format).name()
                                       << " texels differ, and " << allowed << " may" << examples_;
  }

 private:
  size_t count_ = 0;
  testing::Message examples_;
};

bool isOrdinary(const TexelFormat& format, const uint8_t* texel) {
  for (int channel = 0; format.isFloat() && channel < 4; ++channel) {
    const double magnitude = std::abs(format.value(texel, channel));
    if (magnitude != 0 && !(magnitude >= 0x1p-14 && magnitude < 256)) return false;
  }
  return true;
}

}  // namespace

Color Texels::at(size_t x, size_t y) const {
  const TexelFormat& layout = describe(format);
  const uint8_t* texel = &bytes.at((y * width + x) * layout.bytes());
  return {layout.value(texel, 0), layout.value(texel, 1), layout.value(texel, 2), layout.value(texel, 3)};
}

Texels randomTexels(Random& random, VkFormat format, uint32_t width, uint32_t rows) {
  const TexelFormat& layout = describe(format);
  Texels texels{format, width, Bytes(layout.bytes() * width * rows)};
  if (layout.isFloat() && layout.bits(0) == 32) {
    // Random bits are too seldom an ordinary number to wait for four at once.
    std::vector<float> values(texels.bytes.size() / sizeof(float));
    for (float& value : values) value = random.real(format == VK_FORMAT_D32_SFLOAT ? 0 : -1, 1);
    texels.bytes = reinterpret<uint8_t>(values);
    return texels;
  }
  for (size_t offset = 0; offset < texels.bytes.size(); offset += layout.bytes()) {
    do {
      for (size_t byte = 0; byte < layout.bytes(); ++byte) texels.bytes[offset + byte] = random.bits();
    } while (!isOrdinary(layout, &texels.bytes[offset]));
  }
  return texels;
}

testing::AssertionResult agree(const Texels& actual, const Texels& expected, const Tolerance& tolerance) {
  if (actual.format != expected.format || actual.bytes.size() != expected.bytes.size()) {
    return testing::AssertionFailure() << "the formats or sizes differ";
  }
  const TexelFormat& format = describe(actual.format);
  Mismatches mismatches;
  bool blank = true;
  for (size_t offset = 0; offset < actual.bytes.size(); offset += format.bytes()) {
    const uint8_t* ours = &actual.bytes[offset];
    const uint8_t* theirs = &expected.bytes[offset];
    blank = blank && std::memcmp(theirs, expected.bytes.data(), format.bytes()) == 0;
    if (std::memcmp(ours, theirs, format.bytes()) == 0) continue;
    for (int channel = 0; channel < 4; ++channel) {
      if (std::abs(format.rank(ours, channel) - format.rank(theirs, channel)) <= tolerance.steps) continue;
      if (near(format.value(ours, channel), format.value(theirs, channel), tolerance.absolute, tolerance.relative))
        continue;
      mismatches.add(actual, offset / format.bytes(), expected.at(offset / format.bytes()));
      break;
    }
  }
  if (blank) return testing::AssertionFailure() << "the expected " << format.name() << " texels are all alike";
  return mismatches.verdict(actual, tolerance.outliers);
}

testing::AssertionResult follows(const Texels& actual, const Equation& equation, double absolute, double relative) {
  const TexelFormat& format = describe(actual.format);
  Mismatches mismatches;
  bool defined = false;
  for (size_t index = 0, count = actual.count(); index < count; ++index) {
    const std::optional<Color> expected = equation(index % actual.width, index / actual.width);
    if (!expected) continue;
    defined = true;
    for (int channel = 0; channel < 4; ++channel) {
      const double value = format.value(&actual.bytes[index * format.bytes()], channel);
      if (format.bits(channel) == 0 || near(value, (*expected)[channel], absolute, relative)) continue;
      mismatches.add(actual, index, *expected);
      break;
    }
  }
  if (!defined) return testing::AssertionFailure() << "the equation is defined nowhere";
  return mismatches.verdict(actual, 0);
}

testing::AssertionResult sameWords(const Words& actual, const Words& expected) {
  if (actual.size() != expected.size() || actual.empty()) {
    return testing::AssertionFailure() << actual.size() << " words, expected " << expected.size();
  }
  const auto [ours, theirs] = std::mismatch(actual.begin(), actual.end(), expected.begin());
  if (ours == actual.end()) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "word " << ours - actual.begin() << " is " << *ours << ", expected " << *theirs;
}

}  // namespace vkreel::test
