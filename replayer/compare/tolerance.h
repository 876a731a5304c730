// How far two pictures may differ, and how far they do.
#pragma once

#include <optional>
#include <string>

#include "replayer/compare/picture.h"
#include "replayer/text/value_writer.h"

namespace vkreel::compare {

// Every limit that is set must hold. With none, the pictures must be equal.
struct Tolerance {
  // By the names of the flags: "threshold", "share", "psnr", "ssim", and "ignore", which adds a region.
  // Throws Error, saying what the value should be.
  void set(std::string_view name, std::string_view value);
  static bool isName(std::string_view name);
  bool hasLimit() const { return threshold || share || psnr || ssim; }
  // The threshold, with room for rounding: a whole number of steps must not exceed itself.
  double stepsAllowed() const { return threshold.value_or(0) * (1 + 1e-4); }
  // For anything but the software device, if the user has set no limit.
  Tolerance orUsual() const;
  // As in "exact", or "at most 0.1% of pixels differ by more than 4".
  std::string text() const;

  std::optional<double> threshold;  // in steps of 1/255, for any one channel
  std::optional<double> share;      // the percentage of pixels that may be beyond the threshold
  std::optional<double> psnr;       // in dB
  std::optional<double> ssim;
  std::vector<Rectangle> ignored;
};

struct ToleranceLimit {
  std::string_view name;
  std::optional<double> Tolerance::* member;
  double highest;
  std::string_view unit;  // which may follow the number
  const char* wanted;
};

inline constexpr ToleranceLimit kToleranceLimits[] = {
    {"threshold", &Tolerance::threshold, 255, "", "a number of steps from 0 to 255"},
    {"share", &Tolerance::share, 100, "%", "a percentage from 0 to 100, such as 0.5"},
    {"psnr", &Tolerance::psnr, 1000, "dB", "decibels, such as 38.5"},
    {"ssim", &Tolerance::ssim, 1, "", "a number from 0 to 1, such as 0.99"},
};

// A setting's number from 0 to `highest`, which its unit may follow. Throws Error, saying that `name` needs `wanted`.
double parseAmount(std::string_view name, std::string_view value, double highest, std::string_view unit,
                   const char* wanted);

struct Measures {
  bool isWithinTolerance() const { return failure.empty(); }
  // As in "1204 pixels (0.13%) differ, by up to 37 of 255; PSNR 43.2 dB, SSIM 0.9981".
  std::string text() const;
  // Writes members into an object that is open.
  void write(ValueWriter& out) const;

  std::string failure;     // the limit that they break, or that their sizes differ
  uint64_t pixels = 0;     // that were compared
  uint64_t differing = 0;  // by more than the threshold
  double greatest = 0;     // difference, in steps
  double psnr = 0;         // infinite for equal pictures
  double ssim = 1;
  Rectangle bounds;  // of the pixels that differ
};

// The range of `a` gives the steps. A NaN equals a NaN, and is 255 steps from any number.
Measures measure(const Picture& a, const Picture& b, const Tolerance& tolerance);
// The greatest difference of any channel at each pixel, in steps; 0 where it is ignored. The sizes must be equal.
std::vector<float> differences(const Picture& a, const Picture& b, const Tolerance& tolerance);

}  // namespace vkreel::compare
