// Derivatives, helper invocations, and the levels of detail and anisotropy that follow from them.
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

using Derivatives = AgainstLavapipe;

constexpr uint32_t kSide = 64;
constexpr uint32_t kLevels = 7;

// Small triangles, so that most quads have helper invocations.
std::vector<Vertex> smallTriangles(uint64_t seed) {
  Random random(seed);
  std::vector<Vertex> vertices;
  for (int count = 0; count < 300; ++count) {
    const auto [x, y] = pixelOf(randomVertex(random, 8));
    for (const auto& [dx, dy] : {std::pair{0, 0}, {7, 1}, {2, 6}})
      vertices.push_back(vertexAt(x + dx, y + dy, random.vec4()));
  }
  return vertices;
}

TEST(Quads, FineDerivativesAreDifferencesWithinTheQuad) {
  Gpu gpu;
  Scene scene{.colorFormats = {kRgba32f}, .vertices = smallTriangles(1)};
  scene.state.fragment = fragmentShader(R"(
      float value = gl_FragCoord.x * gl_FragCoord.y;
      result = vec4(dFdxFine(value), dFdyFine(value), fwidthFine(-value), 1);)");
  const Texels drawn = render(gpu, scene).colors[0];
  const auto differences = [&](uint32_t x, uint32_t y) -> std::optional<Color> {
    if (drawn.at(x, y)[3] == 0) return std::nullopt;
    return Color{y + 0.5, x + 0.5, x + y + 1.0, 1};
  };
  EXPECT_TRUE(follows(drawn, differences));
}

// Of values that are linear in the window, so that coarse and fine derivatives are the same.
TEST_F(Derivatives, OfVaryingsThroughCallsAndUniformBranches) {
  Random random(2);
  Scene scene{.colorFormats = {kRgba32f}, .vertices = randomTriangles(random, 40)};
  scene.state.fragment =
      fragmentShader(R"(
      vec4 value = shade;
      for (int i = 0; i < int(gl_FragCoord.x) % 3; ++i) value += 0;
      if (gl_FrontFacing) result = slopes(value.rg); else result = vec4(dFdxCoarse(value.b), dFdyCoarse(value.a), fwidth(value.rg));)",
                     "vec4 slopes(vec2 value) { return vec4(dFdx(value), dFdy(value)); }", "noperspective");
  EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {.absolute = 1e-5}));
}

TEST(Quads, HelperInvocationsReadButNeverWrite) {
  Gpu gpu;
  const Buffer counts = makeBuffer(gpu, Words{0, 0, 3});
  Scene scene{.colorFormats = {kRgba32f}, .vertices = smallTriangles(3), .descriptors = [&](Gpu&) {
                return Descriptors{storage(counts)};
              }};
  scene.state.attachments = {kAdd};
  scene.state.fragment = fragmentShader(R"(
      atomicAdd(shaded, 1);
      if (gl_HelperInvocation) byHelpers = 1;
      result = vec4(1, fwidthFine(float(gl_HelperInvocation)), dFdx(three * gl_FragCoord.x), 0);)",
                                        "layout(binding = 0) buffer Counts { uint shaded, byHelpers, three; };");
  const Texels drawn = render(gpu, scene).colors[0];
  Color sum{};
  for (size_t index = 0; index < drawn.count(); ++index) {
    const Color color = drawn.at(index);
    for (int c = 0; c < 4; ++c) sum[c] += color[c];
  }
  EXPECT_EQ(counts.words(), (Words{static_cast<uint32_t>(sum[0]), 0, 3}));
  EXPECT_GT(sum[1], 0) << "no fragment had a helper beside it";
  EXPECT_EQ(sum[2], 3 * sum[0]);
}

// Shades the whole target with `expression`, in which `at` advances by one texel of level 0 with each pixel.
Texels sampleEverywhere(Gpu& gpu, const Image& image, const VkSamplerCreateInfo& sampler,
                        const std::string& expression) {
  Scene scene{.colorFormats = {kRgba32f}, .vertices = wholeTarget(), .descriptors = [&](Gpu&) {
                return Descriptors{sampled(gpu, image.view, sampler)};
              }};
  const std::string type = image.shape.layers == 6 ? "Cube" : image.shape.extent.depth > 1 ? "3D" : "2D";
  // Bands of ten rows, each with its own scale from 1/2 to 45.
  scene.state.fragment = fragmentShader(
      "vec2 at = gl_FragCoord.xy / 64; float scale = exp2(floor(gl_FragCoord.y / 10) * 0.65 - 1);\nresult = vec4(" +
          expression + ");",
      "layout(binding = 0) uniform sampler" + type + " image;");
  return render(gpu, scene).colors[0];
}

// Each level is filled with its own number, so that sampling gives the level of detail.
Image numberedLevels(Gpu& gpu, ImageShape shape) {
  shape.format = VK_FORMAT_R16_SFLOAT;
  shape.levels = kLevels;
  const Image image = makeImage(gpu, shape);
  gpu.run([&](VkCommandBuffer commands) {
    for (uint32_t level = 0; level < kLevels; ++level) {
      const VkClearColorValue number{{static_cast<float>(level)}};
      const VkImageSubresourceRange range{VK_IMAGE_ASPECT_COLOR_BIT, level, 1, 0, shape.layers};
      vkCmdClearColorImage(commands, image.handle, kGeneral, &number, 1, &range);
    }
  });
  return image;
}

// The footprints lie along the axes, where every approximation of the scale factor that is allowed is exact.
TEST(LevelOfDetail, FollowsTheScaleFactor) {
  Gpu gpu;
  const Image flat = numberedLevels(gpu, {.extent = {kSide, kSide, 1}});
  const Image volume = numberedLevels(gpu, {.extent = {4, 4, kSide}, .type = VK_IMAGE_VIEW_TYPE_3D});
  const Image cube = numberedLevels(gpu, {.extent = {kSide, kSide, 1}, .type = VK_IMAGE_VIEW_TYPE_CUBE, .layers = 6});
  const struct {
    const Image& image;
    const char* expression;
    float shaderBias = 0;
    float samplerBias = 0;
  } cases[] = {
      {flat, "texture(image, at * scale).r"},
      {flat, "texture(image, at.yx * vec2(-scale, 0.25)).r"},
      {flat, "texture(image, at * scale, 1.25).r", 1.25f, -0.5f},
      {flat, "textureProj(image, vec3(at * scale, 2)).r", -1},
      {flat, "textureGrad(image, at, vec2(0, scale / 64), vec2(0.001, 0)).r", 0, 0.75f},
      {flat, "textureQueryLod(image, at * scale).x"},
      {flat, "clamp(textureQueryLod(image, at * scale).y, 0, 6)"},
      {volume, "texture(image, vec3(0.5, 0.5, at.x * scale)).r"},
      {cube, "textureGrad(image, vec3(0, -3, 0), vec3(6 * scale / 64, 0, 0), vec3(0)).r"},
      {cube, "texture(image, vec3((mod(gl_FragCoord.x, 2) - 1) * scale / 32, 0, 1)).r"},
  };
  for (const auto& test : cases) {
    VkSamplerCreateInfo sampler = kTrilinear;
    sampler.mipLodBias = test.samplerBias;
    const auto level = [&](uint32_t, uint32_t y) {
      const double lod =
          std::clamp(std::floor(y / 10.0) * 0.65 - 1 + test.shaderBias + test.samplerBias, 0.0, kLevels - 1.0);
      return Color{lod, lod, lod, lod};
    };
    // Four bits of mipmap precision, and a logarithm that is linear between powers of two.
    EXPECT_TRUE(follows(sampleEverywhere(gpu, test.image, sampler, test.expression), level, 0.15)) << test.expression;
  }
}

TEST_F(Derivatives, TexturedTrianglesInPerspective) {
  Random random(4);
  Scene scene{.vertices = randomTriangles(random, 20)};
  scene.state.fragment =
      fragmentShader("result = texture(image, shade.xy * 2 - 0.5);", "layout(binding = 0) uniform sampler2D image;");
  scene.descriptors = [](Gpu& gpu) {
    return Descriptors{sampled(gpu, makeRandomImage(gpu, {.extent = {16, 8, 1}}, 1).view, kTrilinear)};
  };
  EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {.steps = 3}));
}

// The filter is left open, but it must average along the footprint and stay sharp across it.
TEST(Anisotropy, KeepsDetailAcrossTheFootprint) {
  Gpu gpu;
  // Red has stripes two texels wide that alternate along x, and green along y. From level 2 on both are grey.
  const Image image = makeImage(gpu, {.format = VK_FORMAT_R8G8_UNORM, .extent = {kSide, kSide, 1}, .levels = kLevels});
  for (uint32_t level = 0; level < kLevels; ++level) {
    const uint32_t side = kSide >> level;
    Bytes texels;
    for (uint32_t index = 0; index < side * side; ++index) {
      for (const uint32_t along : {index % side, index / side})
        texels.push_back(level >= 2 ? 128 : (along << level & 2) ? 255 : 0);
    }
    upload(gpu, image, texels, level);
  }
  VkSamplerCreateInfo sampler = kTrilinear;
  const auto grey = [](uint32_t, uint32_t) { return Color{0.5, 0.5, 0, 1}; };
  EXPECT_TRUE(follows(sampleEverywhere(gpu, image, sampler, "texture(image, at * vec2(8, 1))"), grey, 0.01));

  sampler.anisotropyEnable = VK_TRUE;
  sampler.maxAnisotropy = 16;
  const auto rows = [](uint32_t, uint32_t y) { return Color{0.5, y & 2 ? 1.0 : 0.0, 0, 1}; };
  EXPECT_TRUE(follows(sampleEverywhere(gpu, image, sampler, "texture(image, at * vec2(8, 1))"), rows, 0.2));
  const auto columns = [](uint32_t x, uint32_t) { return Color{x & 2 ? 1.0 : 0.0, 0.5, 0, 1}; };
  EXPECT_TRUE(follows(sampleEverywhere(gpu, image, sampler, "texture(image, at * vec2(1, 8))"), columns, 0.2));
  // Too little anisotropy for this footprint: the grey levels are used.
  sampler.maxAnisotropy = 2;
  EXPECT_TRUE(follows(sampleEverywhere(gpu, image, sampler, "texture(image, at * vec2(16, 1))"), grey, 0.01));
}

}  // namespace
}  // namespace vkreel::test
