// What a frame made, copied out of a device.
#pragma once

#include <vulkan/vulkan_core.h>

#include "replayer/diff/diff.h"

namespace vkreel::diff {

// One slice of one aspect of an image, or a range of a buffer.
struct Output {
  std::string name;
  VkFormat format = VK_FORMAT_UNDEFINED;  // of that aspect alone; a buffer has none, and is one row of words
  uint32_t width = 0;
  uint32_t height = 0;
  bool isPresented = false;
  std::vector<uint8_t> bytes;
  // These come only from a probe.
  uint64_t call = 0;  // that began its pass, or dispatched
  std::string command;
  std::vector<uint64_t> draws;   // the calls that drew or cleared in that pass
  std::vector<uint8_t> earlier;  // its bytes before a dispatch
};

struct Shot {
  uint64_t frame = 0;
  std::vector<Output> outputs;
};

// Nothing tells the type of a word in a buffer, but small integers make no sense as floats.
std::string wordText(std::span<const uint8_t> bytes, size_t offset);

// Depths and integers get the range that they span. What neither dispatch changed is made equal.
Both<compare::Picture> picturesOf(const Output& a, const Output& b);

struct Mismatch {
  size_t output = 0;
  std::string name;
  compare::Measures measures;
  compare::Figure figure;
};

std::optional<Mismatch> compareOutputs(const Output& a, const Output& b, const compare::Tolerance& tolerance);
// The first that is beyond the tolerance, whose regions apply to images of the presented size.
std::optional<Mismatch> compareShots(const Shot& a, const Shot& b, const compare::Tolerance& tolerance);

}  // namespace vkreel::diff
