// Draws outlines into an image, far faster than QPainter, and remembers which primitive each pixel shows.
#pragma once

#include <QImage>

#include "inspector_gui/drawing/camera.h"

namespace vkreel::inspector {

class Canvas {
 public:
  // The image has 32 bits a pixel. Lines are `penWidth` pixels wide, for an image that will be scaled down.
  explicit Canvas(QImage background, int penWidth = 1);

  // Each is hidden by what is nearer. An outline of one corner is a dot.
  void stroke(const Outline& outline, QRgb color, uint32_t primitive);
  void fill(const Outline& outline, QRgb color, QRgb edgeColor, uint32_t primitive);

  // Whether a good part of one of the first primitives is not hidden. It needs finish().
  bool shows(uint32_t primitive) const { return primitive < kept_.size() && kept_[primitive] * 3 > drawn_[primitive]; }
  void finish();

  static constexpr uint32_t kFirstPrimitives = 128;

  QImage image;
  std::vector<uint32_t> primitives;

 private:
  void plot(int x, int y, float nearness, QRgb color, uint32_t primitive);
  void line(ScreenPoint from, ScreenPoint to, QRgb color, uint32_t primitive);

  int penWidth_;
  int width_;
  int height_;
  QRgb* pixels_;
  std::vector<float> nearness_;
  std::array<size_t, kFirstPrimitives> drawn_ = {};  // pixels
  std::array<size_t, kFirstPrimitives> kept_ = {};
};

// Cuts a line to a rectangle, and says whether anything is left.
bool clipLine(ScreenPoint& from, ScreenPoint& to, QSizeF size);

}  // namespace vkreel::inspector
