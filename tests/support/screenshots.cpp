#include "tests/support/screenshots.h"

#include <png.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;

constexpr size_t kChannels = 3;

std::string sizeOf(const Picture& picture) {
  return std::to_string(picture.width) + "x" + std::to_string(picture.height);
}

std::string describeDifference(const Picture& expected, const Picture& actual) {
  if (sizeOf(expected) != sizeOf(actual)) return "is " + sizeOf(actual) + " instead of " + sizeOf(expected);
  const size_t pixel = (std::ranges::mismatch(expected.rgb, actual.rgb).in1 - expected.rgb.begin()) / kChannels;
  return "first differs at x " + std::to_string(pixel % expected.width) + ", y " +
         std::to_string(pixel / expected.width) + " (" + std::to_string(psnr(expected, actual)) + " dB)";
}

}  // namespace

bool Picture::isBlank() const { return rgb.empty() || std::equal(rgb.begin() + kChannels, rgb.end(), rgb.begin()); }

Picture readPng(const fs::path& file) {
  png_image image{.version = PNG_IMAGE_VERSION};
  if (png_image_begin_read_from_file(&image, file.c_str()) != 0) {
    image.format = PNG_FORMAT_RGB;
    Picture picture{image.width, image.height, std::vector<uint8_t>(kChannels * image.width * image.height)};
    if (png_image_finish_read(&image, nullptr, picture.rgb.data(), 0, nullptr) != 0) return picture;
  }
  throw std::runtime_error(file.string() + ": " + image.message);
}

double psnr(const Picture& a, const Picture& b) {
  if (a.width != b.width || a.height != b.height) return 0;
  double squaredError = 0;
  for (size_t i = 0; i < a.rgb.size(); ++i) squaredError += (a.rgb[i] - b.rgb[i]) * (a.rgb[i] - b.rgb[i]);
  return 10 * std::log10(255.0 * 255.0 * static_cast<double>(a.rgb.size()) / squaredError);
}

std::vector<std::string> screenshotNames(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().extension() == ".png") names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

std::string compareScreenshots(const fs::path& expected, const fs::path& actual) {
  const std::vector<std::string> names = screenshotNames(expected);
  if (names.empty()) return expected.string() + " holds no screenshots";
  if (const std::vector<std::string> others = screenshotNames(actual); others != names) {
    return expected.string() + " and " + actual.string() + " hold different frames (" + std::to_string(names.size()) +
           " and " + std::to_string(others.size()) + " of them)";
  }
  for (const std::string& name : names) {
    const Picture wanted = readPng(expected / name);
    const Picture found = readPng(actual / name);
    if (wanted != found) return (actual / name).string() + " " + describeDifference(wanted, found);
  }
  return {};
}

}  // namespace vkreel::test
