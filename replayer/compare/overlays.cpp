#include "replayer/compare/overlays.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace vkreel::compare {
namespace {

using Colour = std::array<uint8_t, 3>;

// For 1, 4, 16, 64 and 256 steps. The scale is logarithmic and starts bright, so that a single step stands out.
constexpr Colour kHeat[] = {{64, 128, 255}, {184, 84, 255}, {255, 72, 120}, {255, 160, 32}, {255, 255, 140}};
constexpr Colour kTolerated = {18, 78, 70};
constexpr size_t kMaxHotSpots = 6;

Colour heatOf(float steps) {
  constexpr size_t kLast = std::size(kHeat) - 1;
  const float place = std::clamp(std::log2(steps) / 2, 0.0F, float{kLast});
  const size_t below = std::min(static_cast<size_t>(place), kLast - 1);
  Colour colour;
  for (size_t i = 0; i < colour.size(); ++i)
    colour[i] = std::lround(std::lerp(kHeat[below][i], kHeat[below + 1][i], place - static_cast<float>(below)));
  return colour;
}

std::string css(const Colour& colour) { return fmt::format("#{:02x}", fmt::join(colour, "")); }

// Calls `add(line, start, length)` for each run of edges between the lines of pixels `line - 1` and `line`.
template <class IsCovered, class Add>
void findEdges(uint32_t lines, uint32_t length, IsCovered isCovered, Add add) {
  for (uint32_t line = 0; line <= lines; ++line) {
    const auto isEdge = [&](uint32_t at) {
      return at < length && (line > 0 && isCovered(line - 1, at)) != (line < lines && isCovered(line, at));
    };
    for (uint32_t at = 0; at < length; ++at) {
      const uint32_t start = at;
      while (isEdge(at)) ++at;
      if (at > start) add(line, start, at - start);
    }
  }
}

}  // namespace

std::vector<uint8_t> heatMap(const Picture& picture, std::span<const float> steps, double threshold) {
  std::vector<uint8_t> rgb = picture.toRgb();
  for (size_t pixel = 0; pixel < steps.size(); ++pixel) {
    uint8_t* at = &rgb[3 * pixel];
    const auto grey = static_cast<uint8_t>(12 + (at[0] + 2 * at[1] + at[2]) / 16);
    const Colour tolerated = steps[pixel] > 0 ? kTolerated : Colour{grey, grey, grey};
    std::ranges::copy(steps[pixel] > threshold ? heatOf(steps[pixel]) : tolerated, at);
  }
  return rgb;
}

std::string heatColours() {
  std::string stops;
  for (const Colour& colour : kHeat) stops += "," + css(colour);
  return fmt::format("--heat:linear-gradient(90deg{});--tolerated:{}", stops, css(kTolerated));
}

std::vector<size_t> hotSpots(const Picture& picture, std::span<const float> steps, double threshold) {
  std::vector<float> left(steps.begin(), steps.end());
  const size_t reach = std::max(picture.width, picture.height) / 16;
  std::vector<size_t> spots;
  while (spots.size() < kMaxHotSpots) {
    const auto greatest = std::ranges::max_element(left);
    if (greatest == left.end() || *greatest <= threshold) break;
    const size_t spot = spots.emplace_back(greatest - left.begin());
    const size_t spotX = spot % picture.width;
    const size_t spotY = spot / picture.width;
    for (size_t y = spotY - std::min(spotY, reach); y <= spotY + reach && y < picture.height; ++y) {
      for (size_t x = spotX - std::min(spotX, reach); x <= spotX + reach && x < picture.width; ++x)
        left[y * picture.width + x] = 0;
    }
  }
  return spots;
}

Outline outlineOf(const std::vector<bool>& isCovered, uint32_t width, uint32_t height) {
  const auto inRow = [&](uint32_t y, uint32_t x) { return isCovered[size_t{y} * width + x]; };
  const auto inColumn = [&](uint32_t x, uint32_t y) { return inRow(y, x); };
  // Edges come in order, so the first and the last of each direction give the bounds.
  const auto extend = [](uint32_t line, uint32_t& start, uint32_t& size, bool& isFirst) {
    if (std::exchange(isFirst, false)) start = line;
    size = line - start;
  };
  Rectangle bounds;
  std::string path;
  findEdges(height, width, inRow, [&, isFirst = true](uint32_t y, uint32_t x, uint32_t length) mutable {
    path += fmt::format("M{} {}h{}", x, y, length);
    extend(y, bounds.y, bounds.height, isFirst);
  });
  findEdges(width, height, inColumn, [&, isFirst = true](uint32_t x, uint32_t y, uint32_t length) mutable {
    path += fmt::format("M{} {}v{}", x, y, length);
    extend(x, bounds.x, bounds.width, isFirst);
  });
  // A dark line beneath the bright one shows it on any picture.
  return {fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" preserveAspectRatio="none" )"
                      R"(stroke-linecap="square"><defs><path id="edges" vector-effect="non-scaling-stroke" d="{}"/>)"
                      R"(</defs><use href="#edges" stroke="#000" stroke-width="3.5"/>)"
                      R"(<use href="#edges" stroke="#3dff8b" stroke-width="1.5"/></svg>)",
                      width, height, path),
          bounds};
}

}  // namespace vkreel::compare
