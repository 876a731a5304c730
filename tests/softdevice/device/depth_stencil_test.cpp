// The depth, depth bounds and stencil tests, and their order relative to the fragment shader.
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

using DepthStencil = AgainstLavapipe;

constexpr VkFormat kDepthAndStencil = VK_FORMAT_D32_SFLOAT_S8_UINT;
// Where two depths are within rounding of each other, either may win.
constexpr Tolerance kNearTies{.steps = 1, .outliers = 8};

VkStencilOpState randomStencil(Random& random) {
  const auto op = [&] { return random.upTo(VK_STENCIL_OP_DECREMENT_AND_WRAP); };
  const auto mask = [&] { return random.oneIn(2) ? ~0u : random.bits(); };
  return {op(), op(), op(), random.upTo(VK_COMPARE_OP_ALWAYS), mask(), mask(), random.below(256)};
}

Scene depthScene(Random& random, VkFormat format, size_t triangleCount) {
  Scene scene{.depthFormat = format, .noise = random.bits(), .vertices = randomTriangles(random, triangleCount)};
  scene.state.testDepth(VK_COMPARE_OP_LESS);
  return scene;
}

TEST_F(DepthStencil, EveryComparisonInEveryFormat) {
  Random random(1);
  uint32_t compare = 0;
  for (const VkFormat format : {VK_FORMAT_D16_UNORM, VK_FORMAT_X8_D24_UNORM_PACK32, VK_FORMAT_D32_SFLOAT,
                                VK_FORMAT_D24_UNORM_S8_UINT, kDepthAndStencil}) {
    if (!ours_.supports(format, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT)) continue;
    for (int count = 0; count < 4; ++count) {
      Scene scene = depthScene(random, format, 12);
      scene.state.testDepth(static_cast<VkCompareOp>(compare++ % 8));
      scene.state.depthStencil.depthWriteEnable = !random.oneIn(4);
      EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kNearTies))
          << "format " << format << ", comparison " << scene.state.depthStencil.depthCompareOp;
    }
  }
}

// A depth pre-pass relies on this ("Invariance"), and coarse depth bounds must not reject equal values.
TEST(Depth, ASecondPassWithEqualFindsTheSameFragments) {
  Gpu gpu;
  for (const VkFormat format : {VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT}) {
    Random random(format);
    Scene scene{.depthFormat = format, .vertices = randomTriangles(random, 60)};
    scene.state.vertex = vertexShader("", "invariant gl_Position;");
    scene.state.testDepth(VK_COMPARE_OP_LESS_OR_EQUAL);
    const Frame onePass = render(gpu, scene);

    PipelineState second = scene.state;
    second.depthStencil = {.depthTestEnable = VK_TRUE, .depthCompareOp = VK_COMPARE_OP_EQUAL};
    scene.state.fragment.clear();
    scene.state.attachments = {{}};
    scene.draw = [&](const Pass& pass) {
      pass.draw(scene.vertices);
      pass.use(second);
      pass.draw(scene.vertices);
    };
    EXPECT_TRUE(agree(render(gpu, scene).colors[0], onePass.colors[0], {.steps = 1})) << "format " << format;
  }
}

// Changing the direction of the test, and writing depth from the shader, must keep any coarse bounds true.
TEST_F(DepthStencil, ManyStatesInOnePass) {
  for (uint32_t seed = 0; seed < 3; ++seed) {
    Scene scene{.depthFormat = VK_FORMAT_D32_SFLOAT};
    scene.draw = [seed](const Pass& pass) {
      Random random(seed);
      for (int count = 0; count < 8; ++count) {
        PipelineState state;
        state.testDepth(random.pick({VK_COMPARE_OP_LESS, VK_COMPARE_OP_GREATER, VK_COMPARE_OP_ALWAYS}));
        state.attachments = {kOver};
        state.fragment = fragmentShader(random.pick({"result = shade;", "result = shade; gl_FragDepth = shade.r;",
                                                     "result = shade; if (int(gl_FragCoord.x) % 3 == 0) discard;"}));
        pass.use(state);
        pass.draw(count % 3 == 0 ? wholeTarget(random.real()) : randomTriangles(random, 6));
      }
    };
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {.steps = 4, .outliers = 8})) << "seed " << seed;
  }
}

TEST_F(DepthStencil, RandomStencilStates) {
  for (uint32_t seed = 0; seed < 24; ++seed) {
    Random random(seed);
    Scene scene = depthScene(random, kDepthAndStencil, 16);
    VkPipelineDepthStencilStateCreateInfo& state = scene.state.depthStencil;
    state.depthTestEnable = !random.oneIn(4);
    state.stencilTestEnable = VK_TRUE;
    state.front = randomStencil(random);
    state.back = randomStencil(random);
    if (seed % 4 == 0)
      scene.state.fragment = fragmentShader("result = shade; if (int(gl_FragCoord.y) % 3 == 0) discard;");
    if (seed % 3 == 0) {
      scene.state.dynamic = {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, VK_DYNAMIC_STATE_STENCIL_WRITE_MASK,
                             VK_DYNAMIC_STATE_STENCIL_REFERENCE};
      scene.beforePass = [&](VkCommandBuffer commands) {
        Random same = random;
        for (const VkStencilFaceFlags face : {VK_STENCIL_FACE_FRONT_BIT, VK_STENCIL_FACE_BACK_BIT}) {
          vkCmdSetStencilCompareMask(commands, face, same.bits());
          vkCmdSetStencilWriteMask(commands, face, same.bits());
          vkCmdSetStencilReference(commands, face, same.below(256));
        }
      };
    }
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kNearTies)) << "seed " << seed;
  }
}

TEST_F(DepthStencil, ClampReplacesTheNearAndFarPlanes) {
  Random random(2);
  Scene scene = depthScene(random, VK_FORMAT_D32_SFLOAT, 12);
  scene.state.vertex = vertexShader("gl_Position.z = position.z * 3 - position.w;");
  scene.state.raster.depthClampEnable = VK_TRUE;
  for (const auto& [nearDepth, farDepth] : {std::pair{0.0f, 1.0f}, {0.25f, 0.5f}, {0.75f, 0.125f}}) {
    scene.state.viewport.minDepth = nearDepth;
    scene.state.viewport.maxDepth = farDepth;
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kNearTies)) << nearDepth << " to " << farDepth;
  }
}

// "Depth Bias Computation", on a plane that slopes along x only, so that both formulas for the slope agree.
TEST(Depth, BiasFollowsTheEquation) {
  Gpu gpu;
  constexpr double kSlope = 0.25 / kWidth;
  Scene scene{.depthFormat = VK_FORMAT_D32_SFLOAT, .vertices = wholeTarget()};
  for (Vertex& vertex : scene.vertices) vertex.position[2] = 0.625f + 0.25f * vertex.color[0];
  scene.state.testDepth(VK_COMPARE_OP_ALWAYS);
  scene.state.raster.depthBiasEnable = VK_TRUE;
  // The constant factor, the clamp and the slope factor.
  for (const Vec4& bias : std::vector<Vec4>{
           {0, 0, 20}, {0x1p18f, 0, 0}, {-0x1p18f, 0, -8}, {0, 0.01f, 40}, {0, -0.01f, -40}, {0, -0.01f, 40}}) {
    scene.state.raster.depthBiasConstantFactor = bias[0];
    scene.state.raster.depthBiasClamp = bias[1];
    scene.state.raster.depthBiasSlopeFactor = bias[2];
    // Every depth has the exponent -1.
    double offset = kSlope * bias[2] + 0x1p-24 * bias[0];
    if (bias[1] != 0) offset = bias[1] > 0 ? std::min<double>(offset, bias[1]) : std::max<double>(offset, bias[1]);
    const auto biased = [&](uint32_t x, uint32_t) { return Color{0.625 + kSlope * (x + 0.5) + offset}; };
    EXPECT_TRUE(follows(render(gpu, scene).depth, biased, 1e-5)) << testing::PrintToString(bias);
  }

  // A fixed-point format's least resolvable difference may be one or two of its steps.
  scene.depthFormat = VK_FORMAT_D16_UNORM;
  scene.state.dynamic = {VK_DYNAMIC_STATE_DEPTH_BIAS};
  scene.beforePass = [](VkCommandBuffer commands) { vkCmdSetDepthBias(commands, 100, 0, 10); };
  const auto biased = [&](uint32_t x, uint32_t) { return Color{0.625 + kSlope * (x + 10.5) + 150 * 0x1p-16}; };
  EXPECT_TRUE(follows(render(gpu, scene).depth, biased, 52 * 0x1p-16));
}

// lavapipe has no depth bounds.
TEST(Depth, BoundsTestTheStoredDepth) {
  Gpu gpu;
  for (const VkFormat format : {VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT}) {
    Scene scene{.depthFormat = format, .noise = 1, .vertices = wholeTarget(0.1f)};
    scene.state.fragment = fragmentShader("result = vec4(1);");
    scene.state.depthStencil = {.depthBoundsTestEnable = VK_TRUE, .minDepthBounds = 0.3f, .maxDepthBounds = 0.6f};
    if (format == VK_FORMAT_D16_UNORM) {
      scene.state.dynamic = {VK_DYNAMIC_STATE_DEPTH_BOUNDS};
      scene.state.depthStencil.minDepthBounds = 0.5f;
      scene.beforePass = [](VkCommandBuffer commands) { vkCmdSetDepthBounds(commands, 0.3f, 0.6f); };
    }
    const Frame drawn = render(gpu, scene);
    scene.draw = [](const Pass&) {};
    const Frame before = render(gpu, scene);
    const auto inBounds = [&](uint32_t x, uint32_t y) -> std::optional<Color> {
      const double beyond = std::abs(before.depth.at(x, y)[0] - 0.45) - 0.15;
      if (std::abs(beyond) < 0x1p-15) return std::nullopt;
      return beyond < 0 ? Color{1, 1, 1, 1} : before.colors[0].at(x, y);
    };
    EXPECT_TRUE(follows(drawn.colors[0], inBounds)) << "format " << format;
  }
}

// Testing early is only allowed when the shader asks for it, or when nobody could tell.
TEST(Depth, HiddenFragmentsHaveSideEffectsUnlessTestsAreEarly) {
  Gpu gpu;
  for (const bool early : {false, true}) {
    const Buffer counter = makeBuffer(gpu, 4);
    Scene scene{.depthFormat = VK_FORMAT_D32_SFLOAT,
                .descriptors = [&](Gpu&) { return Descriptors{storage(counter)}; }};
    scene.state.testDepth(VK_COMPARE_OP_LESS);
    scene.state.fragment =
        fragmentShader("atomicAdd(count, 1); discard;", std::string(early ? "layout(early_fragment_tests) in;" : "") +
                                                            "layout(binding = 0) buffer Counter { uint count; };");
    scene.draw = [](const Pass& pass) {
      for (const float depth : {0.25f, 0.75f, 1.0f}) pass.draw(wholeTarget(depth));
    };
    const Frame frame = render(gpu, scene);
    EXPECT_EQ(counter.words()[0], (early ? 1 : 3) * kWidth * kHeight);
    // An early test writes depth before the shader can discard.
    EXPECT_TRUE(follows(frame.depth, [early](uint32_t, uint32_t) { return Color{early ? 0.25 : 1}; }, 1e-6));
  }
}

}  // namespace
}  // namespace vkreel::test
