#include "replayer/diff/shot.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "replayer/diff/texel_layout.h"
#include "replayer/text/text.h"

namespace vkreel::diff {
namespace {

using compare::Picture;

// Nothing gives the type of a buffer's words. Two that both look like floats differ by their relative distance, and any
// others by the whole range.
float distanceOfWords(uint32_t a, uint32_t b) {
  const auto x = std::bit_cast<float>(a);
  const auto y = std::bit_cast<float>(b);
  const auto isReal = [](float value, uint32_t word) {
    return word << 1 == 0 || (std::isnormal(value) && std::abs(value) > 1e-20F);
  };
  if (a == b) return 0;
  return isReal(x, a) && isReal(y, b) ? std::min(std::abs(x - y) / std::max({std::abs(x), std::abs(y), 1.0F}), 1.0F)
                                      : 1;
}

Both<Picture> picturesOfWords(const Output& a, std::span<const uint8_t> b, uint32_t wordsOfB) {
  Both<Picture> pictures = {Picture{a.width, 1, 1, std::vector<float>(a.width)},
                            {wordsOfB, 1, 1, std::vector<float>(wordsOfB)}};
  for (size_t i = 0; i < std::min(a.width, wordsOfB); ++i) {
    Both<uint32_t> words = {};
    std::memcpy(words.data(), &a.bytes[4 * i], 4);
    std::memcpy(&words[1], &b[4 * i], 4);
    pictures[1].values[i] = distanceOfWords(words[0], words[1]);
  }
  return pictures;
}

std::vector<uint8_t> withoutLeftovers(const Output& a, const Output& b) {
  std::vector<uint8_t> bytes = b.bytes;
  if (a.earlier.size() != bytes.size() || b.earlier.size() != bytes.size() || bytes.empty()) return bytes;
  const size_t size = bytes.size() / a.width / a.height;
  for (size_t at = 0; at < bytes.size(); at += size) {
    const auto isKept = [&](const Output& output) {
      return std::memcmp(&output.bytes[at], &output.earlier[at], size) == 0;
    };
    if (isKept(a) && isKept(b)) std::memcpy(&bytes[at], &a.bytes[at], size);
  }
  return bytes;
}

}  // namespace

std::string wordText(std::span<const uint8_t> bytes, size_t offset) {
  uint32_t word = 0;
  std::memcpy(&word, &bytes[offset], std::min<size_t>(sizeof word, bytes.size() - offset));
  const float real = std::abs(std::bit_cast<float>(word));
  if (real > 1e-9F && real < 1e9F) return fmt::format("{:#010x} ({})", word, std::bit_cast<float>(word));
  return word < (1 << 24) ? fmt::to_string(word) : fmt::format("{:#010x}", word);
}

Both<Picture> picturesOf(const Output& a, const Output& b) {
  const std::vector<uint8_t> bytesOfB = withoutLeftovers(a, b);
  if (a.format == VK_FORMAT_UNDEFINED) return picturesOfWords(a, bytesOfB, b.width);
  if (b.format == VK_FORMAT_UNDEFINED) return {TexelLayout(a.format).decode(a.width, a.height, a.bytes, 4), {}};
  const TexelLayout layout(a.format);
  const uint32_t channels = a.isPresented ? 3 : 4;  // a screen shows no alpha
  Both<Picture> pictures = {layout.decode(a.width, a.height, a.bytes, channels),
                            TexelLayout(b.format).decode(b.width, b.height, bytesOfB, channels)};
  if (!layout.isColor()) fitRanges(pictures[0], pictures[1]);
  return pictures;
}

std::optional<Mismatch> compareOutputs(const Output& a, const Output& b, const compare::Tolerance& tolerance) {
  if (a.format == b.format && a.width == b.width && a.bytes == b.bytes) return std::nullopt;
  Mismatch mismatch = {.name = b.name, .figure = {b.name, {"A", "B"}, picturesOf(a, b), tolerance}};
  mismatch.measures = measure(mismatch.figure.pictures[0], mismatch.figure.pictures[1], tolerance);
  return mismatch.measures.isWithinTolerance() ? std::nullopt : std::optional(std::move(mismatch));
}

std::optional<Mismatch> compareShots(const Shot& a, const Shot& b, const compare::Tolerance& tolerance) {
  const auto presented = std::ranges::find_if(a.outputs, &Output::isPresented);
  for (size_t i = 0; i < std::min(a.outputs.size(), b.outputs.size()); ++i) {
    compare::Tolerance own = tolerance;
    if (presented != a.outputs.end() &&
        (presented->width != a.outputs[i].width || presented->height != a.outputs[i].height))
      own.ignored.clear();
    std::optional<Mismatch> mismatch = compareOutputs(a.outputs[i], b.outputs[i], own);
    if (!mismatch) continue;
    mismatch->output = i;
    return mismatch;
  }
  if (a.outputs.size() == b.outputs.size()) return std::nullopt;
  return Mismatch{std::min(a.outputs.size(), b.outputs.size()),
                  "the frame",
                  {fmt::format("A has {}, and B has {}", countText(a.outputs.size(), "output"), b.outputs.size())}};
}

}  // namespace vkreel::diff
