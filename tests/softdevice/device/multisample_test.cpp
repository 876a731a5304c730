// Four samples a pixel, at the standard locations.
#include "tests/softdevice/device/harness/evaluate.h"
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

constexpr VkFormat kRgba16f = VK_FORMAT_R16G16B16A16_SFLOAT;
// "Standard Sample Locations".
constexpr double kLocations[4][2] = {{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}};

Scene multisampled(std::vector<Vertex> vertices) {
  Scene scene{.vertices = std::move(vertices)};
  scene.state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
  return scene;
}

Scene randomScene(uint64_t seed) {
  Random random(seed);
  return multisampled(randomTriangles(random, 20));
}

// The first attachment, four times as wide: sample s of pixel x is at 4x + s.
Texels samplesOf(Gpu& gpu, const Frame& frame) {
  Texels samples = evaluate(
      gpu,
      "layout(binding = 0) uniform sampler2DMS image; int count = textureSamples(image), width = textureSize(image).x;",
      "texelFetch(image, ivec2(i / count % width, i / count / width), i % count)",
      {sampled(gpu, frame.colorImages[0].view)}, 4 * kWidth * kHeight);
  samples.width = 4 * kWidth;
  return samples;
}

class Multisampling : public AgainstLavapipe {
 protected:
  testing::AssertionResult samplesAlike(const Scene& scene) {
    return agree(samplesOf(ours_, render(ours_, scene)), samplesOf(reference_, render(reference_, scene)),
                 {.absolute = 2.1 / 255});
  }
};

TEST_F(Multisampling, CoverageAndBlendingAreBySample) {
  Scene scene = randomScene(1);
  EXPECT_TRUE(samplesAlike(scene));
  scene.state.attachments = {blending(VK_BLEND_FACTOR_CONSTANT_COLOR, VK_BLEND_FACTOR_CONSTANT_COLOR)};
  std::ranges::fill(scene.state.blend.blendConstants, 0.4f);
  EXPECT_TRUE(samplesAlike(scene));
}

TEST_F(Multisampling, StencilIsBySample) {
  Scene scene = randomScene(2);
  scene.depthFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;
  // Each sample takes its first two fragments.
  scene.state.depthStencil.stencilTestEnable = VK_TRUE;
  scene.state.depthStencil.front = scene.state.depthStencil.back = {.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP,
                                                                    .compareOp = VK_COMPARE_OP_GREATER,
                                                                    .compareMask = 255,
                                                                    .writeMask = 255,
                                                                    .reference = 2};
  EXPECT_TRUE(samplesAlike(scene));
}

// Two planes that cross, one rising along x and the other along y.
TEST(SampleDepth, IsEvaluatedAtEachSample) {
  Gpu gpu;
  Scene scene = multisampled({});
  scene.depthFormat = VK_FORMAT_D32_SFLOAT;
  scene.state.testDepth(VK_COMPARE_OP_LESS);
  for (const int axis : {0, 1}) {
    for (Vertex vertex : wholeTarget()) {
      vertex.position[2] = 0.25f + vertex.color[axis] / 2;
      vertex.color.fill(static_cast<float>(axis));
      scene.vertices.push_back(vertex);
    }
  }
  const auto nearer = [](uint32_t x, uint32_t y) -> std::optional<Color> {
    const uint32_t pixel = x / 4;
    const double lead = (pixel + kLocations[x % 4][0]) / kWidth - (y + kLocations[x % 4][1]) / kHeight;
    if (std::abs(lead) < 1e-5) return std::nullopt;
    return lead > 0 ? Color{1, 1, 1, 1} : Color{};
  };
  EXPECT_TRUE(follows(samplesOf(gpu, render(gpu, scene)), nearer));
}

TEST_F(Multisampling, SampleMasks) {
  Scene scene = randomScene(3);
  scene.state.fragment =
      fragmentShader("result = vec4(shade.rgb, gl_SampleMaskIn[0] / 15.0); gl_SampleMask[0] = int(gl_FragCoord.x);");
  EXPECT_TRUE(samplesAlike(scene));
  const VkSampleMask mask = 0b1010;
  scene.state.multisample.pSampleMask = &mask;
  scene.state.fragment = fragmentShader();
  EXPECT_TRUE(samplesAlike(scene));
}

TEST(SampleShading, EachWayOfAskingEvaluatesAtTheSample) {
  Gpu gpu;
  const auto atSample = [](uint32_t x, uint32_t y) {
    const uint32_t pixel = x / 4;
    const double* location = kLocations[x % 4];
    return Color{std::fmod(pixel + location[0], 4), std::fmod(y + location[1], 4), 0, 1};
  };
  const std::string position = "result = vec4(mod($, 4), 0, 1);";
  const std::string fromShade = substitute(position, "$", "shade.xy * vec2(150, 101)");
  const std::string shaders[] = {
      fragmentShader(fromShade),
      fragmentShader(fromShade, "", "sample"),
      fragmentShader(substitute(position, "$", "floor(gl_FragCoord.xy) + gl_SamplePosition")),
      fragmentShader(substitute(position, "$", "interpolateAtSample(shade, gl_SampleID).xy * vec2(150, 101)")),
      fragmentShader(substitute(position, "$", "gl_FragCoord.xy") +
                     "result.b = gl_SampleMaskIn[0] - (1 << gl_SampleID);"),
  };
  for (const std::string& shader : shaders) {
    Scene scene = multisampled(wholeTarget());
    scene.colorFormats = {kRgba16f};
    scene.state.fragment = shader;
    scene.state.multisample.sampleShadingEnable = &shader == shaders;
    scene.state.multisample.minSampleShading = 1;
    EXPECT_TRUE(follows(samplesOf(gpu, render(gpu, scene)), atSample, 0.01)) << shader;
  }
}

TEST(SampleShading, InterpolationAtAnOffset) {
  Gpu gpu;
  Scene scene = multisampled(wholeTarget());
  scene.colorFormats = {kRgba16f};
  scene.state.fragment = fragmentShader(
      "result = vec4(interpolateAtOffset(shade, vec2(0.25, -0.375)).xy * vec2(150, 101) - gl_FragCoord.xy, 0, 1);");
  EXPECT_TRUE(
      follows(render(gpu, scene).colors[0], [](uint32_t, uint32_t) { return Color{0.25, -0.375, 0, 1}; }, 0.01));
}

// Where in the covered part the centroid lies is left open, but it is never outside the primitive.
TEST(SampleShading, CentroidsStayInsideTheTriangle) {
  Gpu gpu;
  Scene scene = randomScene(4);
  for (size_t index = 0; index < scene.vertices.size(); ++index) {
    scene.vertices[index].color = {};
    scene.vertices[index].color[index % 3] = 1;
  }
  scene.state.attachments = {kAdd};
  const auto outside = [&](const std::string& value, const std::string& qualifier) {
    scene.state.fragment =
        fragmentShader("result = vec4(any(lessThan(" + value + ".rgb, vec3(-1e-3))));", "", qualifier);
    const Bytes bytes = render(gpu, scene).colors[0].bytes;
    return bytes != Bytes(bytes.size());
  };
  EXPECT_TRUE(outside("shade", ""));
  EXPECT_FALSE(outside("shade", "centroid"));
  EXPECT_FALSE(outside("interpolateAtCentroid(shade)", ""));
}

// The pattern is left open, but no alpha covers nothing, full alpha everything, and the rest is about proportional.
TEST(AlphaToCoverage, CoverageFollowsAlpha) {
  Gpu gpu;
  Scene scene = multisampled(wholeTarget());
  scene.state.multisample.alphaToCoverageEnable = VK_TRUE;
  scene.state.fragment = fragmentShader("result = vec4(1, 1, 1, floor(gl_FragCoord.x / 30) / 4);");
  const Texels resolved = render(gpu, scene).colors[0];
  for (uint32_t band = 0; band <= 4; ++band) {
    double sum = 0;
    for (uint32_t index = 0; index < 30 * kHeight; ++index) sum += resolved.at(30 * band + index % 30, index / 30)[0];
    EXPECT_NEAR(sum / (30 * kHeight), band / 4.0, band % 4 == 0 ? 0 : 0.13);
  }
}

TEST(AlphaToCoverage, ComesBeforeAlphaToOne) {
  Gpu gpu;
  Scene scene = multisampled(wholeTarget());
  scene.state.multisample.alphaToCoverageEnable = scene.state.multisample.alphaToOneEnable = VK_TRUE;
  scene.state.fragment = fragmentShader("result = vec4(1, 1, 1, shade.x - 0.1);");
  const Texels samples = samplesOf(gpu, render(gpu, scene));
  const auto opaqueOrAbsent = [&](uint32_t x, uint32_t y) {
    const double covered = x < 4 * 10 ? 0 : samples.at(x, y)[0];
    return Color{covered, covered, covered, covered};
  };
  EXPECT_TRUE(follows(samples, opaqueOrAbsent));
  EXPECT_NE(samples.bytes, Bytes(samples.bytes.size()));
}

TEST(Resolve, AveragesTheSamples) {
  Gpu gpu;
  for (const VkFormat format :
       {kRgba8, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R5G6B5_UNORM_PACK16, kRgba16f, VK_FORMAT_R32_SFLOAT}) {
    Scene scene = randomScene(format);
    scene.colorFormats = {format};
    const Frame frame = render(gpu, scene);
    const Texels samples = samplesOf(gpu, frame);
    const auto mean = [&](uint32_t x, uint32_t y) {
      Color sum{};
      for (uint32_t sample = 0; sample < 4; ++sample) {
        const Color color = samples.at(4 * x + sample, y);
        for (int c = 0; c < 4; ++c) sum[c] += color[c] / 4;
      }
      return sum;
    };
    const TexelFormat& layout = describe(format);
    const double step = layout.isFloat() ? 2e-3 : 1.01 / ((1 << layout.bits(0)) - 1);
    EXPECT_TRUE(follows(frame.colors[0], mean, step)) << layout.name();

    // The command, for a part of the image that it moves, gives what the render pass gave.
    const Image target = makeRandomImage(gpu, {.format = format, .extent = {kWidth, kHeight, 1}}, 1);
    const Texels before = download(gpu, target);
    const VkImageSubresourceLayers layer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const VkImageResolve region{layer, {30, 20, 0}, layer, {5, 9, 0}, {100, 70, 1}};
    gpu.run([&](VkCommandBuffer commands) {
      vkCmdResolveImage(commands, frame.colorImages[0].handle, kGeneral, target.handle, kGeneral, 1, &region);
    });
    const auto moved = [&](uint32_t x, uint32_t y) {
      return x - 5 < 100 && y - 9 < 70 ? frame.colors[0].at(x + 25, y + 11) : before.at(x, y);
    };
    EXPECT_TRUE(follows(download(gpu, target), moved, step)) << layout.name();
  }
}

TEST(SampleShading, FollowsFromNamingSamplePositionWithoutReadingIt) {
  Gpu gpu;
  const Buffer count = makeBuffer(gpu, 4);
  Scene scene{.vertices = wholeTarget(), .descriptors = [&](Gpu&) { return Descriptors{storage(count)}; }};
  scene.state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
  scene.state.fragment = fragmentShader("gl_SamplePosition; atomicAdd(count, 1); result = shade;",
                                        "layout(binding = 0) buffer Count { uint count; };");
  render(gpu, scene);
  EXPECT_EQ(count.words()[0], 4 * kWidth * kHeight);
}

}  // namespace
}  // namespace vkreel::test
