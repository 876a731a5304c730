// Fixed-function vertex post-processing, and the rasterization of filled polygons.
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

using Triangles = AgainstLavapipe;

// Vertices that clipping makes, or that an odd viewport moves, are off the sub-pixel grid, and each driver snaps them
// in its own way. That moves a few pixels along the edges, and shifts the interpolation a little.
constexpr Tolerance kSnapped{.steps = 3, .outliers = kWidth * kHeight / 150};

Scene randomScene(uint64_t seed, size_t triangleCount) {
  Random random(seed);
  return {.vertices = randomTriangles(random, triangleCount)};
}

// A grid of cells over the target, with its inner corners moved at random and each cell cut along either diagonal.
std::vector<Vertex> randomMesh(Random& random, int cells, double margin, double grid) {
  std::vector<Vertex> corners;
  for (int row = 0; row <= cells; ++row) {
    for (int column = 0; column <= cells; ++column) {
      const auto place = [&](int index, double size) {
        if (index == 0 || index == cells) return index == 0 ? -margin : size + margin;
        const double exact =
            (index + static_cast<double>(random.real(-0.15f, 0.15f))) / cells * (size + 2 * margin) - margin;
        return grid == 0 ? exact : std::round(exact / grid) * grid;
      };
      const double x = place(column, kWidth);
      const double y = place(row, kHeight);
      corners.push_back(vertexAt(x, y, {}, 0.5f, random.real(0.5f, 2)));
    }
  }
  std::vector<Vertex> vertices;
  for (int cell = 0; cell < cells * cells; ++cell) {
    const int first = cell / cells * (cells + 1) + cell % cells;
    const std::array around = {first, first + 1, first + cells + 2, first + cells + 1};
    const uint32_t start = random.below(4);
    // The second triangle is wound the other way.
    for (const uint32_t step : {0, 1, 2, 0, 3, 2}) vertices.push_back(corners[around[(start + step) % 4]]);
  }
  return vertices;
}

TEST(FillRules, SharedEdgesAreCoveredExactlyOnce) {
  Gpu gpu;
  // Corners on the half-pixel grid put many edges through pixel centres, and those on eighths through samples. A wide
  // margin makes the mesh cross the clip volume and any guard band.
  const struct {
    int cells;
    double margin;
    double grid;
  } meshes[] = {{12, 0, 0.5}, {20, 0, 0.5}, {20, 0, 0.125}, {60, 0, 0}, {8, 100, 0.5}, {2, 3000, 0}, {2, 100'000, 0}};
  Random random(1);
  for (const VkSampleCountFlagBits samples : {VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT}) {
    for (const auto& [cells, margin, grid] : meshes) {
      Scene scene{.vertices = randomMesh(random, cells, margin, grid)};
      scene.state.multisample.rasterizationSamples = samples;
      // Large enough for one sample more or less to survive the resolve.
      scene.state.fragment = fragmentShader("result = vec4(64 / 255.0);");
      scene.state.attachments = {kAdd};
      const auto once = [](uint32_t, uint32_t) { return Color{64 / 255.0, 64 / 255.0, 64 / 255.0, 64 / 255.0}; };
      EXPECT_TRUE(follows(render(gpu, scene).colors[0], once, 1.5 / 255))
          << cells << " cells, margin " << margin << ", " << samples << " samples";
    }
  }
}

// The specification leaves open which of two triangles owns a sample on their edge; programs expect the top-left rule.
TEST_F(Triangles, EdgesThroughPixelCentresFollowTheTopLeftRule) {
  Random random(2);
  Scene scene{.vertices = randomMesh(random, 16, 0, 0.5)};
  for (Vertex& vertex : scene.vertices) vertex.color = random.vec4();
  scene.state.shadeFlat();
  EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {.steps = 1}));
}

TEST_F(Triangles, Interpolation) {
  for (const char* qualifier : {"smooth", "noperspective", "flat"}) {
    Scene scene = randomScene(3, 30);
    scene.colorFormats = {kRgba32f, kRgba32f};
    scene.state.attachments = {kReplace, kReplace};
    scene.state.fragment =
        fragmentShader("result = shade; place = gl_FragCoord;", "layout(location = 1) out vec4 place;", qualifier);
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {.absolute = 2e-4})) << qualifier;
  }
}

TEST_F(Triangles, VaryingsOfEveryShapeReachTheirLocations) {
  const std::string varyings = R"(
      struct Pair { vec2 near; float far[2]; };
      layout(location = 1) flat $ ivec3 counts;
      layout(location = 2, component = 0) $ vec2 low;
      layout(location = 2, component = 3) $ float high;
      layout(location = 3) $ mat3x2 matrix;
      layout(location = 6) $ Block { Pair pair; noperspective vec4 list[3]; flat uint mask; } block;)";
  Scene scene = randomScene(4, 20);
  scene.colorFormats = {kRgba32f};
  scene.state.vertex = vertexShader(R"(
      counts = ivec3(gl_VertexIndex, -7, 1 << 30);
      low = color.ab;
      high = color.g;
      matrix = mat3x2(color, position.xy);
      block.pair = Pair(color.gr, float[](color.b, position.w));
      for (int i = 0; i < 3; ++i) block.list[(i + gl_VertexIndex / 3) % 3] = color * i;
      block.mask = 0xffffffffu - gl_VertexIndex;)",
                                    substitute(varyings, "$", "out"));
  scene.state.fragment = fragmentShader(R"(
      result = block.list[int(gl_FragCoord.x) % 3] + vec4(matrix * vec3(low, high), block.pair.near);
      result += vec4(counts.x + counts.y, counts.z >> 29, ~block.mask, block.pair.far[counts.x & 1]);)",
                                        substitute(varyings, "$", "in"));
  EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {.absolute = 1e-3}));
}

TEST_F(Triangles, CullingAndFacing) {
  for (const VkCullModeFlags cull :
       {VK_CULL_MODE_NONE, VK_CULL_MODE_FRONT_BIT, VK_CULL_MODE_BACK_BIT, VK_CULL_MODE_FRONT_AND_BACK}) {
    for (const VkFrontFace front : {VK_FRONT_FACE_COUNTER_CLOCKWISE, VK_FRONT_FACE_CLOCKWISE}) {
      Scene scene = randomScene(5, 20);
      scene.noise = 1;
      scene.state.raster.cullMode = cull;
      scene.state.raster.frontFace = front;
      scene.state.fragment = fragmentShader("result = vec4(shade.rgb, gl_FrontFacing);");
      EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {.steps = 1})) << "cull " << cull << ", front " << front;
    }
  }
}

TEST_F(Triangles, ViewportsAndScissors) {
  for (uint32_t seed = 0; seed < 12; ++seed) {
    Random random(seed);
    Scene scene{.depthFormat = VK_FORMAT_D32_SFLOAT, .vertices = randomTriangles(random, 8)};
    // Stretched past the clip volume, which must end at the viewport's edge even where the scissor does not.
    scene.state.vertex = vertexShader("gl_Position.xy *= 1.5;");
    scene.state.testDepth(VK_COMPARE_OP_ALWAYS);
    scene.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
    const auto whole = [&](int lowest, int highest) { return static_cast<float>(random.between(lowest, highest)); };
    VkViewport viewport{whole(-30, 40), whole(-30, 30), whole(80, 200), whole(70, 140), random.real(), random.real()};
    if (seed % 2) {
      viewport.y += viewport.height;
      viewport.height = -viewport.height;
    }
    const VkRect2D scissor{{random.between(0, 50), random.between(0, 40)},
                           {40 + random.below(200), 40 + random.below(100)}};
    if (seed < 4) {
      scene.state.viewport = viewport;
      scene.state.scissor = scissor;
    } else {
      scene.state.dynamic = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
      scene.beforePass = [&](VkCommandBuffer commands) {
        vkCmdSetViewport(commands, 0, 1, &viewport);
        vkCmdSetScissor(commands, 0, 1, &scissor);
      };
    }
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kSnapped, 5e-3)) << "seed " << seed;
  }
}

TEST_F(Triangles, ClippingToTheViewVolume) {
  for (uint32_t seed = 0; seed < 18; ++seed) {
    Random random(seed);
    Scene scene{.depthFormat = VK_FORMAT_D32_SFLOAT};
    // Some vertices are behind the eye.
    for (int count = 0; count < 36; ++count) {
      scene.vertices.push_back(
          {{random.real(-3, 3), random.real(-3, 3), random.real(-0.5f, 2), random.real(-0.5f, 2.5f)}, random.vec4()});
    }
    scene.state.testDepth(VK_COMPARE_OP_LESS);
    if (seed % 3 == 1) scene.state.shadeFlat();
    if (seed % 3 == 2) scene.state.raster.cullMode = VK_CULL_MODE_FRONT_BIT;
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kSnapped, 5e-3)) << "seed " << seed;
  }
}

TEST_F(Triangles, NoPerspectiveValuesSurviveClipping) {
  Scene scene = randomScene(6, 10);
  scene.state.vertex =
      vertexShader("gl_Position.xyz = position.xyz * 2 - vec3(0, 0, 0.5 * position.w);", "", "noperspective");
  scene.state.fragment = fragmentShader("result = shade;", "", "noperspective");
  EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kSnapped));
}

TEST_F(Triangles, ClipAndCullDistances) {
  for (uint32_t seed = 0; seed < 6; ++seed) {
    Scene scene = randomScene(seed, 24);
    scene.state.vertex = vertexShader(R"(
        for (int i = 0; i < 4; ++i) gl_ClipDistance[i] = color[i] - 0.25;
        gl_ClipDistance[4] = 0.8 - position.x;
        gl_CullDistance[0] = color.r - 0.6;
        gl_CullDistance[1] = )" + std::string(seed < 4 ? "1;" : "0.4 - color.g;"),
                                      "out float gl_ClipDistance[5]; out float gl_CullDistance[2];");
    if (seed % 2) {
      scene.state.fragment =
          fragmentShader("result = vec4(gl_ClipDistance[1], gl_ClipDistance[4], gl_CullDistance[0], 1);",
                         "in float gl_ClipDistance[5]; in float gl_CullDistance[2];");
    }
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kSnapped)) << "seed " << seed;
  }
}

}  // namespace
}  // namespace vkreel::test
