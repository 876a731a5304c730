#include "inspector_gui/drawing/display.h"

#include <algorithm>
#include <cmath>

#include "inspector_gui/drawing/canvas.h"

namespace vkreel::inspector {
namespace {

using namespace analysis;

constexpr int kToneSteps = 4095;
constexpr int kCheckerSize = 8;
constexpr QRgb kNotANumber = 0xffff00ff;
constexpr QRgb kHeat[] = {0xff1b3a8c, 0xff1f7fd0, 0xff27b8a0, 0xff7ccf3c,
                          0xfff2d62e, 0xfff59323, 0xffe5392d, 0xffffffff};

using ToneCurve = std::array<uint8_t, kToneSteps + 1>;

ToneCurve curveFor(bool isSrgb) {
  ToneCurve curve;
  for (int i = 0; i <= kToneSteps; ++i) {
    const double x = double(i) / kToneSteps;
    curve[i] = std::lround(255 * (!isSrgb ? x : x <= 0.0031308 ? 12.92 * x : 1.055 * std::pow(x, 1 / 2.4) - 0.055));
  }
  return curve;
}

uint32_t shownChannels(const observer::Texels& texels, const Tones& tones) {
  const uint32_t present = tones.channels & ((1U << texels.channels) - 1);
  return present != 0 && texels.channels == 1 ? present : tones.channels;
}

QRgb mix(QRgb from, QRgb to, int share) {
  const auto part = [&](int shift) {
    return (((from >> shift & 255) * (255 - share) + (to >> shift & 255) * share) / 255) << shift;
  };
  return 0xff000000 | part(16) | part(8) | part(0);
}

QRgb overlaid(QRgb color, Overlay overlay, const observer::CoveredPixel& pixel) {
  if (pixel.primitive == kNone) return mix(color, 0, overlay == Overlay::kOverdraw ? 200 : 130);
  if (overlay == Overlay::kOverdraw) return kHeat[std::clamp<size_t>(pixel.fragments, 1, std::size(kHeat)) - 1];
  if (overlay == Overlay::kFates) return mix(color, infoOf(pixel.fate).rgb, 190);
  return pixel.fate == Fate::kDrawn ? mix(color, 0xff30d0, 110) : mix(color, 0, 130);
}

}  // namespace

QImage toImage(const observer::Texels& texels, const Tones& tones) {
  static const ToneCurve kCurves[] = {curveFor(false), curveFor(true)};
  const uint32_t channels = shownChannels(texels, tones);
  const auto black = static_cast<float>(tones.black);
  const auto scale = static_cast<float>(kToneSteps / (tones.white != tones.black ? tones.white - tones.black : 1));
  const int only = std::has_single_bit(channels) ? std::countr_zero(channels) : -1;
  QImage image(int(texels.width), int(texels.height), QImage::Format_RGB32);
  for (int y = 0; y < image.height(); ++y) {
    auto* row = reinterpret_cast<QRgb*>(image.scanLine(y));
    const uint32_t* words = &texels.words[size_t{4} * texels.width * y];
    for (int x = 0; x < image.width(); ++x, words += 4) {
      bool isNumber = true;
      const auto tone = [&](int c) -> int {
        if ((channels >> c & 1) == 0) return 0;
        const float value = texels.type == observer::ScalarType::kFloat ? std::bit_cast<float>(words[c])
                                                                        : float(toNumber(words[c], texels.type));
        isNumber &= !std::isnan(value);
        const float step = std::min(float{kToneSteps}, std::max(0.0F, (value - black) * scale + 0.5F));
        return kCurves[texels.isSrgb && c < 3][static_cast<int>(step)];
      };
      QRgb color = only >= 0 ? 0xff000000 | tone(only) * 0x010101 : qRgb(tone(0), tone(1), tone(2));
      if (only < 0 && (channels & 8) != 0)
        color = mix((x / kCheckerSize + y / kCheckerSize) % 2 == 0 ? 0x666666 : 0x999999, color, tone(3));
      row[x] = isNumber ? color : kNotANumber;
    }
  }
  return image;
}

Tones fitted(const observer::Texels& texels, Tones tones) {
  const uint32_t channels = shownChannels(texels, tones);
  double least = HUGE_VAL;
  double greatest = -HUGE_VAL;
  for (size_t i = 0; i < size_t{4} * texels.width * texels.height; ++i) {
    const double value = toNumber(texels.words[i], texels.type);
    if ((channels >> i % 4 & 1) == 0 || !std::isfinite(value)) continue;
    least = std::min(least, value);
    greatest = std::max(greatest, value);
  }
  return least < greatest ? Tones{tones.channels, least, greatest} : Tones{tones.channels};
}

Outline outlineOf(const DrawDetails& details, uint32_t primitive) {
  const StageDetails& stage = details.stages.back();
  const auto position = std::ranges::find(stage.variables, true, &Variable::isPosition);
  const observer::Verdict* verdict = details.verdictOf(details.stages.size() - 1, primitive);
  if (position == stage.variables.end() || position->columns.size() < 4 || !verdict ||
      verdict->viewport >= details.result.viewports.size())
    return {};
  std::array<Point, 3> corners;
  size_t count = 0;
  for (const uint32_t corner : stage.ownCorners()) {
    const auto at = [&](int c) {
      return std::bit_cast<float>(stage.word(stage.cornersOf(primitive)[corner], position->columns[c]));
    };
    corners.at(count++) = {at(0), at(1), at(3)};
  }
  return Projection(details.result.viewports[verdict->viewport]).project(std::span(corners).first(count));
}

void addOverlay(QImage& image, Overlay overlay, const DrawDetails& details, const std::function<bool()>& isWanted) {
  if (overlay == Overlay::kNone || details.stages.empty()) return;
  if (overlay == Overlay::kWireframe) {
    Canvas canvas(std::move(image));
    const StageDetails& stage = details.stages.back();
    for (uint32_t i = 0; i < stage.count() && (i % 4096 != 0 || isWanted()); ++i) {
      const Fate fate = stage.outcomes[i].fate;
      Outline outline = outlineOf(details, i);
      // Those that got furthest lie on top.
      for (ScreenPoint& corner : outline.corners) corner.nearness = static_cast<float>(fate);
      if (fate >= Fate::kBetweenSamples || details.summary.samples == 0)
        canvas.stroke(outline, fate == Fate::kDrawn ? 0xff8cff5a : 0xff000000 | infoOf(fate).rgb, i);
    }
    image = std::move(canvas.image);
    return;
  }
  const observer::DrawResult& result = details.result;
  for (int y = 0; y < image.height(); ++y) {
    auto* row = reinterpret_cast<QRgb*>(image.scanLine(y));
    for (int x = 0; x < image.width(); ++x) row[x] = overlaid(row[x], overlay, result.pixelAt(x, y));
  }
}

}  // namespace vkreel::inspector
