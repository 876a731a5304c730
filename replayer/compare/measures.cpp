// The differences between two pictures, by pixels, PSNR and SSIM.
#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "replayer/compare/tolerance.h"
#include "replayer/text/text.h"

namespace vkreel::compare {
namespace {

constexpr double kSteps = 255;
constexpr uint32_t kWindow = 8;
constexpr uint32_t kWindowStride = 4;

// In single precision a wide range would overflow, and then nothing would differ.
double scaleOf(const Picture& picture) { return kSteps / (double{picture.white} - picture.black); }

float stepsBetween(double a, double b, double scale) {
  if (a == b || (std::isnan(a) && std::isnan(b))) return 0;
  const double steps = std::abs(a - b) * scale;
  return static_cast<float>(std::isfinite(steps) ? std::clamp<double>(steps, FLT_MIN, FLT_MAX) : kSteps);
}

std::vector<bool> ignoredPixels(const Picture& picture, const Tolerance& tolerance) {
  std::vector<bool> isIgnored(size_t{picture.width} * picture.height);
  for (const Rectangle& region : tolerance.ignored) {
    for (uint32_t y = region.y; y < picture.height && region.contains(region.x, y); ++y) {
      for (uint32_t x = region.x; x < picture.width && region.contains(x, y); ++x)
        isIgnored[size_t{y} * picture.width + x] = true;
    }
  }
  return isIgnored;
}

// Wang, Bovik, Sheikh and Simoncelli's index, for one channel of one window.
std::optional<double> similarity(const Picture& a, const Picture& b, const std::vector<bool>& isIgnored,
                                 const Rectangle& window, uint32_t channel) {
  const auto stepsOf = [&, scale = scaleOf(a)](float value) {
    return std::isfinite(value) ? (double{value} - a.black) * scale : 0;
  };
  double count = 0;
  double sumA = 0;
  double sumB = 0;
  double squares = 0;
  double products = 0;
  for (uint32_t y = window.y; y < std::min(window.y + window.height, a.height); ++y) {
    for (uint32_t x = window.x; x < std::min(window.x + window.width, a.width); ++x) {
      if (isIgnored[size_t{y} * a.width + x]) continue;
      const double u = stepsOf(a.at(x, y)[channel]);
      const double v = stepsOf(b.at(x, y)[channel]);
      ++count;
      sumA += u;
      sumB += v;
      squares += u * u + v * v;
      products += u * v;
    }
  }
  if (count == 0) return std::nullopt;
  constexpr double kForMeans = 0.01 * kSteps * 0.01 * kSteps;
  constexpr double kForVariances = 0.03 * kSteps * 0.03 * kSteps;
  const double meanProduct = sumA * sumB / (count * count);
  const double meanSquares = (sumA * sumA + sumB * sumB) / (count * count);
  return (2 * meanProduct + kForMeans) * (2 * (products / count - meanProduct) + kForVariances) /
         ((meanSquares + kForMeans) * (squares / count - meanSquares + kForVariances));
}

double meanSimilarity(const Picture& a, const Picture& b, const std::vector<bool>& isIgnored) {
  double sum = 0;
  double count = 0;
  for (uint32_t y = 0; y == 0 || y + kWindowStride < a.height; y += kWindowStride) {
    for (uint32_t x = 0; x == 0 || x + kWindowStride < a.width; x += kWindowStride) {
      for (uint32_t channel = 0; channel < a.channels; ++channel) {
        const std::optional<double> index = similarity(a, b, isIgnored, {x, y, kWindow, kWindow}, channel);
        sum += index.value_or(0);
        count += index.has_value();
      }
    }
  }
  return count > 0 ? sum / count : 1;
}

double percentage(const Measures& measures) {
  return 100.0 * static_cast<double>(measures.differing) / static_cast<double>(std::max<uint64_t>(measures.pixels, 1));
}

std::string brokenLimit(const Measures& measures, const Tolerance& tolerance) {
  const bool countsPixels = tolerance.threshold || tolerance.share || !tolerance.hasLimit();
  if (measures.pixels == 0) return "every pixel is ignored";
  if (countsPixels && percentage(measures) > tolerance.share.value_or(0))
    return tolerance.share ? fmt::format("more than {}% of the pixels differ", *tolerance.share) : "pixels differ";
  if (tolerance.psnr && measures.psnr < *tolerance.psnr) return fmt::format("PSNR is below {} dB", *tolerance.psnr);
  if (tolerance.ssim && measures.ssim < *tolerance.ssim) return fmt::format("SSIM is below {}", *tolerance.ssim);
  return "";
}

}  // namespace

std::vector<float> differences(const Picture& a, const Picture& b, const Tolerance& tolerance) {
  const std::vector<bool> isIgnored = ignoredPixels(a, tolerance);
  const double scale = scaleOf(a);
  std::vector<float> greatest(isIgnored.size());
  for (size_t pixel = 0; pixel < greatest.size(); ++pixel) {
    for (size_t i = pixel * a.channels; i < (pixel + 1) * a.channels && !isIgnored[pixel]; ++i)
      greatest[pixel] = std::max(greatest[pixel], stepsBetween(a.values[i], b.values[i], scale));
  }
  return greatest;
}

Measures measure(const Picture& a, const Picture& b, const Tolerance& tolerance) {
  if (a.width != b.width || a.height != b.height)
    return {fmt::format("the size went from {} x {} to {} x {}", a.width, a.height, b.width, b.height)};
  if (a.values.empty()) return {"the pictures are empty"};
  if (a.channels != b.channels) return {fmt::format("one has {} channels, and the other {}", a.channels, b.channels)};
  const std::vector<bool> isIgnored = ignoredPixels(a, tolerance);
  const double scale = scaleOf(a);
  const double threshold = tolerance.stepsAllowed();
  Measures measures;
  double squares = 0;
  uint32_t left = UINT32_MAX;
  uint32_t right = 0;
  for (uint32_t y = 0; y < a.height; ++y) {
    for (uint32_t x = 0; x < a.width; ++x) {
      if (isIgnored[size_t{y} * a.width + x]) continue;
      ++measures.pixels;
      double greatest = 0;
      for (uint32_t channel = 0; channel < a.channels; ++channel) {
        const double steps = stepsBetween(a.at(x, y)[channel], b.at(x, y)[channel], scale);
        greatest = std::max(greatest, steps);
        squares += steps * steps;
      }
      measures.greatest = std::max(measures.greatest, greatest);
      if (greatest <= threshold) continue;
      const uint32_t top = measures.differing++ == 0 ? y : measures.bounds.y;
      left = std::min(left, x);
      right = std::max(right, x);
      measures.bounds = {left, top, right - left + 1, y - top + 1};
    }
  }
  const double values = static_cast<double>(measures.pixels) * a.channels;
  measures.psnr = squares > 0 ? 10 * std::log10(kSteps * kSteps * values / squares) : INFINITY;
  if (squares > 0) measures.ssim = meanSimilarity(a, b, isIgnored);
  measures.failure = brokenLimit(measures, tolerance);
  return measures;
}

std::string Measures::text() const {
  if (pixels == 0) return failure;
  if (greatest == 0) return "no pixel differs";
  const std::string count = differing == 0 ? "pixels differ within the threshold"
                                           : fmt::format("{} ({:.3g}%) {}", countText(differing, "pixel"),
                                                         percentage(*this), differing == 1 ? "differs" : "differ");
  return fmt::format("{}, by up to {:.3g} of 255; PSNR {:.1f} dB, SSIM {:.4f}", count, greatest, psnr, ssim);
}

void Measures::write(ValueWriter& out) const {
  failure.empty() ? out.key("failure").null() : out.key("failure").text(failure);
  out.key("pixels").number(pixels);
  out.key("differing").number(differing);
  out.key("greatest").real(static_cast<float>(greatest));
  out.key("psnr").real(static_cast<float>(psnr));
  out.key("ssim").real(static_cast<float>(ssim));
  out.key("bounds").list([&] {
    for (const uint32_t number : {bounds.x, bounds.y, bounds.width, bounds.height}) out.number(number);
  });
}

}  // namespace vkreel::compare
