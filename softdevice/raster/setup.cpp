#include "softdevice/raster/setup.h"

#include <bit>
#include <cmath>

#include "softdevice/geometry/draw_observer.h"
#include "softdevice/raster/lines.h"

namespace vkreel::soft {
namespace {

// Twice the area, and positive if the vertices run clockwise on a screen whose y points down.
int64_t signedArea(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c) {
  return int64_t{b.x - a.x} * (c.y - a.y) - int64_t{c.x - a.x} * (b.y - a.y);
}

int64_t signedArea(std::span<const ScreenVertex> polygon) {
  int64_t sum = 0;
  for (size_t i = 2; i < polygon.size(); ++i) sum += signedArea(polygon[0], polygon[i - 1], polygon[i]);
  return sum;
}

// Finds the slopes, per pixel, of whatever is linear across a triangle.
class Gradients {
 public:
  Gradients(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c) {
    const double scale = kSubpixels / static_cast<double>(signedArea(a, b, c));
    x_ = {(c.y - a.y) * scale, (a.y - b.y) * scale};
    y_ = {(a.x - c.x) * scale, (b.x - a.x) * scale};
  }
  double perX(double a, double b, double c) const { return (b - a) * x_[0] + (c - a) * x_[1]; }
  double perY(double a, double b, double c) const { return (b - a) * y_[0] + (c - a) * y_[1]; }

 private:
  std::array<double, 2> x_;
  std::array<double, 2> y_;
};

std::array<double, Primitive::kPlaneCount> planeValues(const ScreenVertex& vertex) {
  const double inverseW = vertex.inverseW;
  return {vertex.depth, inverseW, vertex.weights[0] * inverseW, vertex.weights[1] * inverseW};
}

double resolvableDifference(const FormatInfo& format, VkDepthBiasRepresentationEXT representation,
                            float greatestDepth) {
  if (representation == VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT) return 1;
  if (!format.isNormalized() &&
      representation != VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT) {
    return std::bit_cast<float>(std::bit_cast<uint32_t>(greatestDepth) & 0x7f800000) * 0x1p-23;
  }
  // For 24 bits, twice the format's step: depth is interpolated in floats, whose own step near 1 is as large.
  return format.channels[0].bits >= 24 ? 0x1p-23 : 1.0 / ((1 << format.channels[0].bits) - 1.0);
}

// The pixels whose centres are inside the viewport.
Rect pixelsOf(const VkViewport& viewport) {
  const auto edge = [](float at) { return static_cast<int32_t>(std::ceil(limited(at, 0, kMaxImageExtent) - 0.5F)); };
  const float bottom = viewport.y + viewport.height;
  return {edge(viewport.x), edge(std::min(viewport.y, bottom)), edge(viewport.x + viewport.width),
          edge(std::max(viewport.y, bottom))};
}

}  // namespace

Setup::Setup(const Draw& draw, uint32_t viewport, Binner& binner)
    : draw_(draw),
      binner_(binner),
      fillsTriangles_(draw.raster.topologyClass == TopologyClass::kTriangle &&
                      draw.raster.polygonMode == VK_POLYGON_MODE_FILL),
      scissor_(draw.raster.viewports[viewport].scissor),
      viewport_(viewport) {
  if (fillsTriangles_) scissor_ = scissor_ & pixelsOf(draw.raster.viewports[viewport].transform);
  if (draw.observer != nullptr) scissor_ = scissor_ & draw.observer->region;
}

void Setup::add(std::span<ScreenVertex> vertices, const PrimitiveSource& source) {
  if (vertices.size() > 2) return addPolygon(vertices, source);
  if (vertices.size() == 1) return addPoint(vertices[0], source, true);
  if (draw_.observer != nullptr && vertices[0].x == vertices[1].x && vertices[0].y == vertices[1].y)
    draw_.observer->reject(Fate::kDegenerate);
  addLine(vertices[0], vertices[1], source, source.values.continuesStrip);
}

// "Basic Polygon Rasterization".
void Setup::addPolygon(std::span<ScreenVertex> vertices, PrimitiveSource source) {
  const RasterState& state = draw_.raster;
  const int64_t area = signedArea(vertices);
  source.isBackFacing = state.frontFace == VK_FRONT_FACE_CLOCKWISE ? area <= 0 : area >= 0;
  const bool isCulled = (state.cullMode & (source.isBackFacing ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_FRONT_BIT)) != 0;
  if (draw_.observer != nullptr) [[unlikely]] {
    draw_.observer->faced(vertices, area, source.isBackFacing);
    if (isCulled && area != 0)
      draw_.observer->reject(source.isBackFacing ? Fate::kBackFaceCulled : Fate::kFrontFaceCulled);
  }
  if (isCulled) return;
  if (state.biasesDepth) {
    const float bias = depthBias(vertices);
    for (ScreenVertex& vertex : vertices) vertex.depth += bias;
  }
  if (fillsTriangles_) return fill(vertices, area, source);
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (state.polygonMode == VK_POLYGON_MODE_POINT) {
      addPoint(vertices[i], source, false);
    } else {
      addLine(vertices[i], vertices[(i + 1) % vertices.size()], source, i > 0);
    }
  }
}

// "Depth Bias Computation".
float Setup::depthBias(std::span<const ScreenVertex> polygon) const {
  int64_t largestArea = 0;
  double slope = 0;
  float greatestDepth = 0;
  for (size_t i = 2; i < polygon.size(); ++i) {
    const auto& [a, b, c] = std::tie(polygon[0], polygon[i - 1], polygon[i]);
    greatestDepth = std::max({greatestDepth, std::abs(a.depth), std::abs(b.depth), std::abs(c.depth)});
    if (std::abs(signedArea(a, b, c)) <= largestArea) continue;
    largestArea = std::abs(signedArea(a, b, c));
    const Gradients gradients(a, b, c);
    slope = std::max(std::abs(gradients.perX(a.depth, b.depth, c.depth)),
                     std::abs(gradients.perY(a.depth, b.depth, c.depth)));
  }
  const DepthBias& factors = draw_.raster.depthBias;
  const double resolvable =
      resolvableDifference(formatInfo(draw_.raster.depthFormat), factors.representation, greatestDepth);
  const auto bias = static_cast<float>(slope * factors.slopeFactor + resolvable * factors.constantFactor);
  if (factors.clamp > 0) return std::min(bias, factors.clamp);
  return factors.clamp < 0 ? std::max(bias, factors.clamp) : bias;
}

// A point's three vertices are the same, so its weights are free to carry PointCoord.
void Setup::addPoint(const ScreenVertex& centre, const PrimitiveSource& source, bool hasPointCoordinates) {
  const auto size = [&](int corner) { return source.vertices[corner][VertexLayout::kPointSize]; };
  const float diameter = size(0) + centre.weights[0] * (size(1) - size(0)) + centre.weights[1] * (size(2) - size(0));
  const auto radius = static_cast<int32_t>(std::lrint(limited(diameter, 1, kMaxPointSize) * kSubpixels / 2));
  std::array<ScreenVertex, 4> square = {moved(centre, -radius, -radius), moved(centre, radius, -radius),
                                        moved(centre, radius, radius), moved(centre, -radius, radius)};
  for (ScreenVertex& corner : square) {
    if (hasPointCoordinates) corner.weights = {corner.x > centre.x ? 1.0F : 0.0F, corner.y > centre.y ? 1.0F : 0.0F};
  }
  fill(square, 1, source);
}

void Setup::addLine(const ScreenVertex& from, const ScreenVertex& to, const PrimitiveSource& source, bool continues) {
  if (!continues) stippleCounter_ = 0;
  forEachLinePart(draw_.raster, from, to, stippleCounter_,
                  [&](std::span<const ScreenVertex> part) { fill(part, signedArea(part), source); });
}

void Setup::fill(std::span<const ScreenVertex> polygon, int64_t area, const PrimitiveSource& source) {
  for (size_t i = 2; i < polygon.size(); ++i) {
    addTriangle(polygon[0], polygon[area > 0 ? i - 1 : i], polygon[area > 0 ? i : i - 1], source);
  }
}

void Setup::addTriangle(const ScreenVertex& first, const ScreenVertex& second, const ScreenVertex& third,
                        const PrimitiveSource& source) {
  if (signedArea(first, second, third) <= 0) return;
  if (draw_.observer != nullptr) [[unlikely]]
    draw_.observer->setUp({first, second, third}, viewport_, pixelsOf(draw_.raster.viewports[viewport_].transform));
  // The pixels that have a sample inside the bounding box.
  const int32_t margin = draw_.raster.samples == 1 ? kPixelCentre.x : kFourSamples[0].y;
  const auto begin = [&](int32_t a, int32_t b, int32_t c) {
    return (std::min({a, b, c}) + margin - 1) >> kSubpixelBits;
  };
  const auto end = [&](int32_t a, int32_t b, int32_t c) {
    return ((std::max({a, b, c}) - margin) >> kSubpixelBits) + 1;
  };
  const Rect box = scissor_ & Rect{begin(first.x, second.x, third.x), begin(first.y, second.y, third.y),
                                   end(first.x, second.x, third.x), end(first.y, second.y, third.y)};
  if (box.empty()) return;

  Primitive& primitive = binner_.create();
  const ScreenVertex* corners[] = {&first, &second, &third, &first};
  for (int edge = 0; edge < 3; ++edge) {
    const auto [a, b, c] = Edge(*corners[edge], *corners[edge + 1]);
    primitive.a[edge] = a;
    primitive.b[edge] = b;
    primitive.c[edge] = c;
    primitive.vertices[edge] = source.vertices[edge].first;
  }
  std::ranges::copy(std::array{int16_t(box.left), int16_t(box.top), int16_t(box.right), int16_t(box.bottom)},
                    primitive.box);

  // The origin does not depend on the scissor, so neither do the interpolated values.
  primitive.origin[0] = static_cast<int16_t>(std::max(first.x >> kSubpixelBits, 0));
  primitive.origin[1] = static_cast<int16_t>(std::max(first.y >> kSubpixelBits, 0));
  const double toOriginX = primitive.origin[0] - first.x / double{kSubpixels};
  const double toOriginY = primitive.origin[1] - first.y / double{kSubpixels};
  const Gradients gradients(first, second, third);
  const auto [a, b, c] = std::array{planeValues(first), planeValues(second), planeValues(third)};
  for (int plane = 0; plane < Primitive::kPlaneCount; ++plane) {
    const double perX = gradients.perX(a[plane], b[plane], c[plane]);
    const double perY = gradients.perY(a[plane], b[plane], c[plane]);
    primitive.atOrigin[plane] = static_cast<float>(a[plane] + perX * toOriginX + perY * toOriginY);
    primitive.perX[plane] = static_cast<float>(perX);
    primitive.perY[plane] = static_cast<float>(perY);
  }
  primitive.primitiveId = source.values.id;
  primitive.provoking = source.values.provoking.first;
  primitive.viewport = viewport_;
  primitive.draw = &draw_;
  primitive.isBackFacing = source.isBackFacing;
  binner_.add(primitive, source.values.layer);
}

}  // namespace vkreel::soft
