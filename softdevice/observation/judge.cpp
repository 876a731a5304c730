#include "softdevice/observation/judge.h"

namespace vkreel::soft {
namespace {

using observer::DrawResult;
using observer::Verdict;
using Triangle = std::array<ScreenVertex, 3>;

constexpr uint32_t bit(Fate fate) { return 1U << static_cast<int>(fate); }

int64_t divideRoundingDown(int64_t value, int64_t divisor) { return value / divisor - (value % divisor < 0); }

// In subpixels.
Rect boundsOf(std::span<const ScreenVertex> polygon) {
  const auto [left, right] = std::ranges::minmax(polygon, {}, &ScreenVertex::x);
  const auto [top, bottom] = std::ranges::minmax(polygon, {}, &ScreenVertex::y);
  return {left.x, top.y, right.x, bottom.y};
}

// No edge of either separates them.
bool overlaps(const Triangle& triangle, const Rect& pixels) {
  const Rect box = {pixels.left * kSubpixels, pixels.top * kSubpixels, pixels.right * kSubpixels,
                    pixels.bottom * kSubpixels};
  if ((box & boundsOf(triangle)).empty()) return false;
  for (int i = 0; i < 3; ++i) {
    const Edge edge(triangle[i], triangle[(i + 1) % 3]);
    if (edge.at(edge.a > 0 ? box.right : box.left, edge.b > 0 ? box.bottom : box.top) < 0) return false;
  }
  return true;
}

// For each row, the edges leave a span of columns.
bool coversSample(const Triangle& triangle, const Rect& pixels, SampleLocation sample) {
  const Edge edges[] = {{triangle[0], triangle[1]}, {triangle[1], triangle[2]}, {triangle[2], triangle[0]}};
  const Rect bounds = boundsOf(triangle);
  const int32_t bottom = std::min(pixels.bottom, (bounds.bottom >> kSubpixelBits) + 1);
  for (int32_t y = std::max(pixels.top, bounds.top >> kSubpixelBits); y < bottom; ++y) {
    int64_t least = pixels.left;
    int64_t greatest = pixels.right - 1;
    for (const Edge& edge : edges) {
      const int64_t atZero = edge.at(sample.x, y * kSubpixels + sample.y);
      const int64_t perPixel = int64_t{edge.a} * kSubpixels;
      if (perPixel > 0) least = std::max(least, -divideRoundingDown(atZero, perPixel));
      if (perPixel < 0) greatest = std::min(greatest, divideRoundingDown(atZero, -perPixel));
      if (perPixel == 0 && atZero < 0) greatest = INT32_MIN;
    }
    if (least <= greatest) return true;
  }
  return false;
}

}  // namespace

void Judge::assembled(std::span<const Segment>, const PrimitiveList& shaded) {
  result.inputPrimitives += shaded.count();
}

void Judge::finished(const Draw& draw, const PrimitiveList& primitives, uint32_t stream) {
  draw_ = &draw;
  primitives_ = &primitives;
  first_ = next_;
  next_ = std::min<uint64_t>(uint64_t{next_} + primitives.count(), DrawResult::kMaxPrimitives);
  result.isTruncated |= next_ - first_ < primitives.count();
  const bool isRasterized = draw.fragmentRoutine != nullptr && stream == draw.raster.stream;
  result.verdicts.resize(next_, {.fates = isRasterized ? 0 : bit(Fate::kNotRasterized), .stream = uint8_t(stream)});
}

uint32_t Judge::select(uint32_t primitive) { return selected_ = first_ + primitive; }

// Snapping can flatten a sound triangle that is smaller than a pixel.
bool Judge::isFlat(std::span<const ScreenVertex> polygon) const {
  const Rect bounds = boundsOf(polygon);
  if (std::max(bounds.right - bounds.left, bounds.bottom - bounds.top) >= kSubpixels) return true;
  std::array<std::array<double, 3>, 3> corners{};
  for (size_t i = 0; i < 3; ++i) {
    const Vertex vertex = primitives_->vertex(primitives_->slotsOf(selected_ - first_)[i]);
    corners[i] = {vertex[0], vertex[1], vertex[3]};
  }
  const auto& [a, b, c] = corners;
  return a == b || a == c ||
         a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]) ==
             0;
}

// A polygon with no area faces neither way, although it is culled as a back face.
void Judge::faced(std::span<const ScreenVertex> polygon, int64_t area, bool isBackFacing) {
  if (area == 0) return reject(isFlat(polygon) ? Fate::kDegenerate : Fate::kBetweenSamples);
  current().winding = area > 0 ? observer::Winding::kClockwise : observer::Winding::kCounterClockwise;
  current().isBackFacing = isBackFacing;
}

bool Judge::covers(const Triangle& triangle, const Rect& area) const {
  if (draw_->raster.samples == 1) return coversSample(triangle, area, kPixelCentre);
  return std::ranges::any_of(kFourSamples, [&](SampleLocation sample) { return coversSample(triangle, area, sample); });
}

// If any of it gets through the scissor, a later fate hides these.
void Judge::setUp(const Triangle& triangle, uint32_t viewport, const Rect& visible) {
  current().viewport = viewport;
  if (covers(triangle, visible)) return reject(Fate::kScissored);
  reject(overlaps(triangle, visible) ? Fate::kBetweenSamples : Fate::kOutsideFrustum);
}

void Judge::hear(void* judge, const Primitive* primitive, const Tile* tile, const FragmentReport* report) {
  static_cast<Judge*>(judge)->rasterized(*primitive, *tile, *report);
}

void Judge::rasterized(const Primitive& primitive, const Tile&, const FragmentReport& report) {
  Verdict sum;
  for (uint32_t sample = 0; sample < report.samples; ++sample) {
    for (const uint32_t fate : std::span(report.fates).subspan(size_t{sample} * kBlockPixels, report.lanes)) {
      sum.samplesCovered += fate != FragmentReport::kUncovered;
      sum.samplesPassed += fate == static_cast<uint32_t>(Fate::kDrawn);
      sum.fates |= 1U << fate;
    }
  }
  if (sum.samplesCovered == 0) return;
  Verdict& total = verdict(primitive.chunk);
  std::atomic_ref(total.samplesCovered) += sum.samplesCovered;
  std::atomic_ref(total.samplesPassed) += sum.samplesPassed;
  std::atomic_ref(total.fates) |= sum.fates & ~1U;
}

void Judge::conclude(bool writesAttachments) {
  result.writesAttachments = writesAttachments;
  result.samplesPassed = spare_.samplesPassed;
  for (Verdict& each : result.verdicts) {
    result.samplesPassed += each.samplesPassed;
    if (each.samplesCovered > 0) each.fates &= -bit(Fate::kMaskedOut);
    if (each.samplesPassed > 0 && !writesAttachments) each.fates = bit(Fate::kMaskedOut);
    if (each.fates == 0) each.fates = bit(Fate::kBetweenSamples);  // a line that its rules leave nothing of
  }
}

}  // namespace vkreel::soft
