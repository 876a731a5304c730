// Points, lines and polygon modes. Drivers may differ along their edges, so these are checked against the
// specification's shapes, leaving out the pixels whose centres are too near an edge to call.
#include "tests/softdevice/device/harness/everything.h"

namespace vkreel::test {
namespace {

// Two steps of the coarsest sub-pixel grid that is allowed.
constexpr double kUncertain = 1 / 8.0;

// How far a pixel's centre is inside a primitive, negative if outside, and the colour that it has there.
struct Hit {
  double inside;
  Color color;
};
using Shape = std::function<Hit(double x, double y)>;

Equation lastShapeWins(std::vector<Shape> shapes) {
  return [shapes = std::move(shapes)](uint32_t x, uint32_t y) -> std::optional<Color> {
    for (auto shape = shapes.rbegin(); shape != shapes.rend(); ++shape) {
      const Hit hit = (*shape)(x + 0.5, y + 0.5);
      if (hit.inside > kUncertain) return hit.color;
      if (hit.inside > -kUncertain) return std::nullopt;
    }
    return Color{};
  };
}

// "Basic Point Rasterization". Red and green are PointCoord, if `showsCoordinates`.
Shape point(const Vertex& vertex, double size, bool showsCoordinates) {
  return [=, centre = pixelOf(vertex)](double x, double y) {
    const double dx = x - centre[0];
    const double dy = y - centre[1];
    const Color color =
        showsCoordinates ? Color{0.5 + dx / size, 0.5 + dy / size, vertex.color[2], 1} : toColor(vertex.color);
    return Hit{size / 2 - std::max(std::abs(dx), std::abs(dy)), color};
  };
}

// "Basic Line Segment Rasterization": a rectangle for strict lines, and otherwise a parallelogram.
Shape segment(const Vertex& from, const Vertex& to, double width, bool strict) {
  const auto start = pixelOf(from);
  const double dx = pixelOf(to)[0] - start[0];
  const double dy = pixelOf(to)[1] - start[1];
  const double length = std::hypot(dx, dy);
  const bool xMajor = std::abs(dx) >= std::abs(dy);
  const double halfWidth = width / 2 * (strict ? 1 : std::abs(xMajor ? dx : dy) / length);
  return [=](double x, double y) {
    x -= start[0];
    y -= start[1];
    const double t = strict ? (x * dx + y * dy) / (length * length) : xMajor ? x / dx : y / dy;
    Hit hit{std::min(halfWidth - std::abs(x * dy - y * dx) / length, std::min(t, 1 - t) * length)};
    const double weightFrom = (1 - t) / from.position[3];
    const double weightTo = t / to.position[3];
    for (int c = 0; hit.inside > 0 && c < 4; ++c)
      hit.color[c] = (weightFrom * from.color[c] + weightTo * to.color[c]) / (weightFrom + weightTo);
    return hit;
  };
}

Vertex withColor(Vertex vertex, const Vec4& color) {
  vertex.color = color;
  return vertex;
}

class PointsAndLines : public testing::Test {
 protected:
  Shape line(const Vertex& from, const Vertex& to, double width = 1) const {
    return segment(from, to, width, gpu_.properties().limits.strictLines);
  }

  testing::AssertionResult draws(const Scene& scene, std::vector<Shape> shapes) {
    return follows(render(gpu_, scene).colors[0], lastShapeWins(std::move(shapes)), 4 / 255.0);
  }

  Gpu gpu_;
  Random random_{1};
  // The corners of well-shaped triangles, so that no segment between neighbours is very short.
  Scene scene_{.vertices = randomTriangles(random_, 5)};
  std::vector<Shape> shapes_;
};

TEST_F(PointsAndLines, PointsAreSquaresWithCoordinates) {
  scene_.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  scene_.state.vertex = vertexShader("gl_PointSize = color.a;");
  scene_.state.fragment = fragmentShader("result = vec4(gl_PointCoord, shade.b, 1);");
  scene_.vertices = randomTriangles(random_, 12);
  for (Vertex& vertex : scene_.vertices) {
    vertex.color[3] = random_.pick({1.0f, 2.0f, 5.0f, 12.0f, 31.0f});
    shapes_.push_back(point(vertex, vertex.color[3], true));
  }
  EXPECT_TRUE(draws(scene_, shapes_));
}

TEST_F(PointsAndLines, PointsAreDiscardedByDepthAndByDistances) {
  scene_.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  scene_.state.vertex = vertexShader(R"(
      gl_PointSize = 4;
      gl_Position.z = (color.r * 1.5 - 0.25) * position.w;
      gl_ClipDistance[0] = color.g - 0.25;
      gl_CullDistance[0] = color.b - 0.25;)");
  scene_.vertices = randomTriangles(random_, 20);
  for (const Vertex& vertex : scene_.vertices) {
    const auto [red, green, blue, alpha] = vertex.color;
    if (std::abs(red - 0.5) < 1 / 3.0 && green > 0.25 && blue > 0.25) shapes_.push_back(point(vertex, 4, false));
  }
  EXPECT_TRUE(draws(scene_, shapes_));
}

TEST_F(PointsAndLines, LineListsInterpolateWithPerspective) {
  scene_.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
  scene_.state.dynamic = {VK_DYNAMIC_STATE_LINE_WIDTH};
  for (const float width : {1.0f, 2.0f, 7.0f}) {
    if (width > 1 && !gpu_.features().wideLines) continue;
    scene_.beforePass = [width](VkCommandBuffer commands) { vkCmdSetLineWidth(commands, width); };
    shapes_.clear();
    // The odd vertex at the end is ignored.
    for (size_t index = 0; index + 1 < scene_.vertices.size(); index += 2) {
      shapes_.push_back(line(scene_.vertices[index], scene_.vertices[index + 1], width));
    }
    EXPECT_TRUE(draws(scene_, shapes_)) << "width " << width;
  }
}

TEST_F(PointsAndLines, LineStripsRestartAndTakeTheirFirstVertexsColour) {
  constexpr uint16_t kRestart = 0xffff;
  const std::vector<uint16_t> indices = {0, 1, 2, 3, kRestart, 4, kRestart, kRestart, 5, 6, 7, kRestart, 9, 8, 14, 10};
  scene_.state.assembly = {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, .primitiveRestartEnable = VK_TRUE};
  scene_.state.shadeFlat();
  // Lines have no back to cull.
  scene_.state.raster.cullMode = VK_CULL_MODE_FRONT_AND_BACK;
  scene_.draw = [&](const Pass& pass) {
    vkCmdBindIndexBuffer(pass.commands, makeBuffer(pass.gpu, indices).handle, 0, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(pass.commands, countOf(indices), 1, 0, 0, 0);
  };
  for (size_t index = 1; index < indices.size(); ++index) {
    if (indices[index - 1] == kRestart || indices[index] == kRestart) continue;
    const Vertex& from = scene_.vertices[indices[index - 1]];
    shapes_.push_back(line(from, withColor(scene_.vertices[indices[index]], from.color)));
  }
  EXPECT_TRUE(draws(scene_, shapes_));
}

TEST_F(PointsAndLines, LinesAreClipped) {
  scene_.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
  const Vec4 red = {1, 0, 0, 1};
  const Vec4 blue = {0, 0, 1, 1};
  // The first is cut to its middle half by the near and far planes. The second only leaves the target.
  scene_.vertices = {vertexAt(10, 10, red, -0.5f), vertexAt(130, 50, blue, 1.5f), vertexAt(-500, 20, red),
                     vertexAt(700, 140, blue)};
  shapes_ = {line(vertexAt(40, 20, {0.75f, 0, 0.25f, 1}), vertexAt(100, 40, {0.25f, 0, 0.75f, 1})),
             line(scene_.vertices[2], scene_.vertices[3])};
  const Equation drawn = lastShapeWins(shapes_);
  // Whether the end of a line is cut before or after it is widened is left open.
  const auto awayFromTheSides = [&](uint32_t x, uint32_t y) {
    return x == 0 || x == kWidth - 1 ? std::nullopt : drawn(x, y);
  };
  EXPECT_TRUE(follows(render(gpu_, scene_).colors[0], awayFromTheSides, 2 / 255.0));
}

// Each triangle has one colour, because the order of its edges or corners is not specified.
TEST_F(PointsAndLines, PolygonModesDrawTheEdgesOrCornersOfUnculledTriangles) {
  scene_.vertices = randomTriangles(random_, 8);
  scene_.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
  std::vector<Shape> corners;
  for (size_t first = 0; first < scene_.vertices.size(); first += 3) {
    Vertex* triangle = &scene_.vertices[first];
    triangle[1].color = triangle[2].color = triangle[0].color;
    double area = 0;
    for (int index = 0; index < 3; ++index) {
      const auto from = pixelOf(triangle[index]);
      const auto to = pixelOf(triangle[(index + 1) % 3]);
      area -= from[0] * to[1] - to[0] * from[1];
    }
    for (int index = 0; index < 3 && area > 0; ++index) {
      shapes_.push_back(line(triangle[index], triangle[(index + 1) % 3]));
      corners.push_back(point(triangle[index], 1, false));
    }
  }
  scene_.state.raster.polygonMode = VK_POLYGON_MODE_LINE;
  EXPECT_TRUE(draws(scene_, shapes_));
  scene_.state.raster.polygonMode = VK_POLYGON_MODE_POINT;
  EXPECT_TRUE(draws(scene_, corners));
}

using LineModes = FullDevice;

// A fragment is drawn if bit (s / factor) % 16 of the pattern is set, where s counts fragments along the strip.
TEST_F(LineModes, BresenhamStippleRunsOnAlongAStrip) {
  constexpr uint16_t kPattern = 0b1100'1010'0111'0001;
  const VkPipelineRasterizationLineStateCreateInfo mode{VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO,
                                                        nullptr,
                                                        VK_LINE_RASTERIZATION_MODE_BRESENHAM,
                                                        VK_TRUE,
                                                        3,
                                                        kPattern};
  Scene scene{.vertices = {vertexAt(10.5, 20.5), vertexAt(47.5, 20.5), vertexAt(47.5, 90.5)}};
  scene.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
  scene.state.raster.pNext = &mode;
  Dots dots;
  for (uint32_t s = 0; s < 37 + 70; ++s) {
    if (kPattern >> (s / 3 % 16) & 1) dots[s < 37 ? std::pair(10 + s, 20U) : std::pair(47U, s - 17)] = {255, 255, 255};
  }
  EXPECT_TRUE(showsDots(render(gpu_, scene), dots));
}

}  // namespace
}  // namespace vkreel::test
