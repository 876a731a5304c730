// Turns texels into a picture, and lays over it what a draw did. All of it may run on any thread.
#pragma once

#include <QImage>
#include <functional>

#include "inspector_gui/drawing/camera.h"

namespace vkreel::inspector {

struct Tones {
  uint32_t channels = 7;  // a bit for each of red, green, blue and alpha; one alone is shown in grey
  double black = 0;
  double white = 1;
};

enum class Overlay : uint8_t { kNone, kHighlight, kWireframe, kOverdraw, kFates };

QImage toImage(const observer::Texels& texels, const Tones& tones);
// The least and greatest finite values of the chosen channels.
Tones fitted(const observer::Texels& texels, Tones tones);
void addOverlay(QImage& image, Overlay overlay, const analysis::DrawDetails& details,
                const std::function<bool()>& isWanted);
// Where a primitive of the last stage lies in the framebuffer.
Outline outlineOf(const analysis::DrawDetails& details, uint32_t primitive);

}  // namespace vkreel::inspector
