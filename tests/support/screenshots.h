// Reads and compares the pictures that --screenshots leaves.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace vkreel::test {

struct Picture {
  uint32_t width = 0;
  uint32_t height = 0;
  std::vector<uint8_t> rgb;  // three bytes a pixel, top row first

  // Whether all pixels have one colour. Two blank pictures are equal without proving anything.
  bool isBlank() const;
  bool operator==(const Picture&) const = default;
};

// Throws if the file is not a PNG.
Picture readPng(const std::filesystem::path& file);

// Peak signal-to-noise ratio in decibels: infinite for equal pictures, 0 for pictures of different sizes.
double psnr(const Picture& a, const Picture& b);

// The names of the PNG files directly in `folder`, in frame order. Empty if there is no such folder.
std::vector<std::string> screenshotNames(const std::filesystem::path& folder);

// Empty if both folders hold the same frames, at least one, with the same pixels; otherwise the first difference.
std::string compareScreenshots(const std::filesystem::path& expected, const std::filesystem::path& actual);

}  // namespace vkreel::test
