#include "inspector_gui/drawing/mesh_picture.h"

#include <QColor>
#include <cmath>

namespace vkreel::inspector {
namespace {

using namespace analysis;

constexpr uint32_t kPrimitivesBetweenLooks = 4096;
constexpr QRgb kFrustumColor = 0xff858890;  // on light and dark alike

// Neighbouring numbers get hues that are far apart.
QRgb distinctColor(uint32_t number) {
  static const auto colors = [] {
    std::array<QRgb, 61> all{};
    for (size_t i = 0; i < all.size(); ++i)
      all[i] = QColor::fromHsv(int((200 + i * 137) % 360), 130 + int(i % 3) * 35, 230).rgb();
    return all;
  }();
  return colors[number % colors.size()];
}

QRgb colorOf(const Mesh& mesh, const MeshStyle& style, uint32_t primitive) {
  const StageDetails& stage = mesh.primitives();
  switch (style.coloring) {
    case Coloring::kFate:
      return 0xff000000 | infoOf(stage.outcomes[primitive].fate).rgb;
    case Coloring::kInstance:
      return distinctColor(mesh.details->instanceOf(mesh.stage, primitive));
    case Coloring::kOrigin:
      return distinctColor(stage.origins.empty() ? primitive : stage.origins[primitive]);
    default:
      return style.coloring == Coloring::kSolid ? qRgb(176, 184, 198) : style.ink;
  }
}

QRgb darkened(QRgb color, float light) {
  const auto part = [&](int value) { return static_cast<int>(static_cast<float>(value) * light); };
  return qRgb(part(qRed(color)), part(qGreen(color)), part(qBlue(color)));
}

// From a lamp above the eye, on either side.
float lightOn(const Projection& projection, std::span<const Point> triangle) {
  const Point a = projection.toEye(triangle[0]);
  const Point b = projection.toEye(triangle[1]);
  const Point c = projection.toEye(triangle[2]);
  const auto cross = [&](size_t i, size_t j) {
    return double{b[i] - a[i]} * (c[j] - a[j]) - double{b[j] - a[j]} * (c[i] - a[i]);
  };
  const double x = cross(1, 2);
  const double y = cross(2, 0);
  const double z = cross(0, 1);
  const double facing = std::abs(0.27 * x - 0.45 * y + 0.85 * z) / std::sqrt(x * x + y * y + z * z);
  return facing < 1 ? float(0.55 + 0.45 * facing) : 1;
}

void drawFrustum(Canvas& canvas, const Projection& projection, const std::vector<Point>& corners) {
  const auto connect = [&](size_t from, size_t to) {
    canvas.stroke(projection.project(std::array{corners[from], corners[to]}), kFrustumColor, kNone);
  };
  for (size_t i = 0; i < corners.size(); ++i) {
    connect(i, i / 4 * 4 + (i + 1) % 4);
    if (i < 4) connect(i, i + 4);
  }
}

}  // namespace

Mesh::Mesh(std::shared_ptr<const DrawDetails> draw, size_t stageIndex, size_t variable)
    : details(std::move(draw)),
      stage(stageIndex),
      shape(buildShape(*details, stage, primitives().variables.at(variable))),
      bounds(boundsOf(shape.points)) {}

std::optional<Point> Mesh::pointAt(uint32_t primitive, uint32_t corner) const {
  if (!shape.holds(primitives(), primitive, {&corner, 1})) return std::nullopt;
  return shape.points[primitives().cornersOf(primitive)[corner]];
}

std::shared_ptr<const Canvas> drawMesh(const Mesh& mesh, const MeshStyle& style, const Camera& camera, QSize size,
                                       Quality quality, const std::function<bool()>& isWanted) {
  const auto [step, scale] = quality;
  QImage background(size * scale, QImage::Format_RGB32);
  background.fill(style.background);
  const auto canvas = std::make_shared<Canvas>(std::move(background), scale);
  const Projection projection(camera, size * scale);
  drawFrustum(*canvas, projection, mesh.shape.frustum);
  const StageDetails& stage = mesh.primitives();
  const std::vector<uint32_t> corners = stage.ownCorners();
  std::vector<Point> points(corners.size());
  for (uint32_t i = 0; i < stage.count(); i += step) {
    if (i / step % kPrimitivesBetweenLooks == 0 && !isWanted()) return nullptr;
    if ((style.onlyFate && stage.outcomes[i].fate != style.onlyFate) || !mesh.shape.holds(stage, i, corners)) continue;
    for (size_t c = 0; c < corners.size(); ++c) points[c] = mesh.shape.points[stage.cornersOf(i)[corners[c]]];
    const QRgb color = colorOf(mesh, style, i);
    if (stage.hasPatches) {
      // What its control points mean is up to the shaders.
      for (size_t c = 0; c < points.size(); ++c) {
        canvas->stroke(projection.project({&points[c], 1}), color, i);
        canvas->stroke(projection.project(std::array{points[c], points[(c + 1) % points.size()]}), color, i);
      }
    } else if (style.coloring == Coloring::kWireframe || points.size() < 3) {
      canvas->stroke(projection.project(points), color, i);
    } else {
      const float light = lightOn(projection, points);
      canvas->fill(projection.project(points), darkened(color, light), darkened(color, 0.6F * light), i);
    }
  }
  canvas->finish();
  return canvas;
}

}  // namespace vkreel::inspector
