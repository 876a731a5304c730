#include "softdevice/raster/setup.h"

#include <emmintrin.h>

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
  Gradients(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c, int64_t area) {
    const double scale = kSubpixels / static_cast<double>(area);
    x_ = {(c.y - a.y) * scale, (a.y - b.y) * scale};
    y_ = {(a.x - c.x) * scale, (b.x - a.x) * scale};
  }

  // Of one double, or of two at once.
  template <class T>
  T perX(T a, T b, T c) const {
    return (b - a) * x_[0] + (c - a) * x_[1];
  }
  template <class T>
  T perY(T a, T b, T c) const {
    return (b - a) * y_[0] + (c - a) * y_[1];
  }

 private:
  std::array<double, 2> x_;
  std::array<double, 2> y_;
};

// The first two planes, or the last two.
__m128d planeValues(const ScreenVertex& vertex, int pair) {
  if (pair == 0) return _mm_setr_pd(vertex.depth, vertex.inverseW);
  return _mm_setr_pd(vertex.weights[0], vertex.weights[1]) * double{vertex.inverseW};
}

void storeAsFloats(float* pair, __m128d values) { _mm_storeu_si64(pair, _mm_castps_si128(_mm_cvtpd_ps(values))); }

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

// Zink turns the bias on and leaves its factors at zero.
bool movesDepth(const RasterState& state) {
  return state.biasesDepth && (state.depthBias.constantFactor != 0 || state.depthBias.slopeFactor != 0);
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
      isPlain_(fillsTriangles_ && !movesDepth(draw.raster) && draw.observer == nullptr),
      scissor_(draw.raster.viewports[viewport].scissor),
      viewport_(viewport) {
  binner.setDraw(draw);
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

[[gnu::flatten]] void Setup::addWhole(const ScreenVertex& first, const ScreenVertex& second, const ScreenVertex& third,
                                      const PrimitiveSource& source) {
  const auto weighted = [](const ScreenVertex& vertex, bool isSecond) {
    return ScreenVertex{vertex.x, vertex.y, vertex.depth, vertex.inverseW, {float(isSecond), float(!isSecond)}};
  };
  if (!isPlain_) {
    ScreenVertex corners[] = {first, weighted(second, true), weighted(third, false)};
    return addPolygon(corners, source);
  }
  const int64_t area = signedArea(first, second, third);
  if (area == 0 || culls(facesBack(area))) return;
  const bool isClockwise = area > 0;
  bin(first, weighted(isClockwise ? second : third, isClockwise), weighted(isClockwise ? third : second, !isClockwise),
      std::abs(area), source, facesBack(area));
}

// "Basic Polygon Rasterization".
[[gnu::noinline]] void Setup::addPolygon(std::span<ScreenVertex> vertices, PrimitiveSource source) {
  const RasterState& state = draw_.raster;
  const int64_t area = signedArea(vertices);
  source.isBackFacing = facesBack(area);
  const bool isCulled = culls(source.isBackFacing);
  if (draw_.observer != nullptr) [[unlikely]] {
    draw_.observer->faced(vertices, area, source.isBackFacing);
    if (isCulled && area != 0)
      draw_.observer->reject(source.isBackFacing ? Fate::kBackFaceCulled : Fate::kFrontFaceCulled);
  }
  if (isCulled) return;
  if (movesDepth(state)) {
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
    const Gradients gradients(a, b, c, signedArea(a, b, c));
    slope = std::max(std::abs(gradients.perX<double>(a.depth, b.depth, c.depth)),
                     std::abs(gradients.perY<double>(a.depth, b.depth, c.depth)));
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
  const int64_t area = signedArea(first, second, third);
  if (area <= 0) return;
  if (draw_.observer != nullptr) [[unlikely]]
    draw_.observer->setUp({first, second, third}, viewport_, pixelsOf(draw_.raster.viewports[viewport_].transform));
  bin(first, second, third, area, source, source.isBackFacing);
}

void Setup::bin(const ScreenVertex& first, const ScreenVertex& second, const ScreenVertex& third, int64_t area,
                const PrimitiveSource& source, bool isBackFacing) {
  // The pixels that have a sample inside the bounding box.
  const int32_t margin = draw_.raster.samples == 1 ? kPixelCentre.x : kFourSamples[0].y;
  const auto begin = [&](int32_t a, int32_t b, int32_t c) {
    return (std::min(a, std::min(b, c)) + margin - 1) >> kSubpixelBits;
  };
  const auto end = [&](int32_t a, int32_t b, int32_t c) {
    return ((std::max(a, std::max(b, c)) - margin) >> kSubpixelBits) + 1;
  };
  const Rect whole = {begin(first.x, second.x, third.x), begin(first.y, second.y, third.y),
                      end(first.x, second.x, third.x), end(first.y, second.y, third.y)};
  const Rect box = scissor_ & whole;
  if (box.empty()) return;

  Primitive& primitive = binner_.create();
  const auto setCorner = [&](int corner, const ScreenVertex& vertex) {
    primitive.x[corner] = vertex.x;
    primitive.y[corner] = vertex.y;
    primitive.vertices[corner] = source.vertices[corner].first;
  };
  setCorner(0, first);
  setCorner(1, second);
  setCorner(2, third);
  primitive.box[0] = static_cast<int16_t>(box.left);
  primitive.box[1] = static_cast<int16_t>(box.top);
  primitive.box[2] = static_cast<int16_t>(box.right);
  primitive.box[3] = static_cast<int16_t>(box.bottom);

  // The origin does not depend on the scissor, so neither do the interpolated values.
  const auto toOrigin = [](int32_t at) { return (std::max(at & -kSubpixels, 0) - at) * (1.0 / kSubpixels); };
  const Gradients gradients(first, second, third, area);
  const auto setPlanes = [&](int pair) {
    const __m128d atFirst = planeValues(first, pair);
    const __m128d perX = gradients.perX(atFirst, planeValues(second, pair), planeValues(third, pair));
    const __m128d perY = gradients.perY(atFirst, planeValues(second, pair), planeValues(third, pair));
    storeAsFloats(primitive.atOrigin + 2 * pair, atFirst + perX * toOrigin(first.x) + perY * toOrigin(first.y));
    storeAsFloats(primitive.perX + 2 * pair, perX);
    storeAsFloats(primitive.perY + 2 * pair, perY);
  };
  setPlanes(0);
  setPlanes(1);

  primitive.primitiveId = source.values.id;
  primitive.provoking = source.values.provoking.first;
  primitive.viewport = viewport_;
  primitive.isScissored = box != whole;
  primitive.isBackFacing = isBackFacing;
  binner_.add(primitive, box, source.values.layer);
}

}  // namespace vkreel::soft
