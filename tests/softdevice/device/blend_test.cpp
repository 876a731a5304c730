// "The Framebuffer": blending, logical operations, write masks and the conversion to each attachment's format.
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

using Blending = AgainstLavapipe;

// Triangles that do not overlap, over noise: each pixel is blended once, so errors do not pile up.
Scene oneLayer(Random& random, std::vector<VkFormat> formats) {
  Scene scene{.colorFormats = std::move(formats), .noise = random.bits()};
  scene.vertices = {vertexAt(3, 2),   vertexAt(5, 97),   vertexAt(140, 6),
                    vertexAt(149, 9), vertexAt(11, 100), vertexAt(147, 99)};
  for (Vertex& vertex : scene.vertices) vertex.color = random.vec4();
  for (float& constant : scene.state.blend.blendConstants) constant = random.real();
  scene.state.attachments.assign(scene.colorFormats.size(), kReplace);
  return scene;
}

// Writes `shade` to every attachment, spread over the range of each one's format.
std::string shaderFor(const std::vector<VkFormat>& formats) {
  std::string declarations = "layout(location = 0) in vec4 shade;\n";
  std::string body;
  for (size_t index = 0; index < formats.size(); ++index) {
    const TexelFormat& format = describe(formats[index]);
    const std::string type = format.glslPrefix() + "vec4";
    std::string value = "shade * 2.5 - 1";
    if (format.isInteger()) {
      // A value that the format cannot hold is undefined.
      const std::string bits =
          testing::PrintToString(std::array{format.bits(0), format.bits(1), format.bits(2), format.bits(3)});
      value =
          type +
          "(uvec4(gl_FragCoord.xyxy) * uvec4(2654435761u, 2246822519u, 3266489917u, 668265263u)) >> min(32 - ivec4" +
          substitute(substitute(bits, "{", "("), "}", ")") + ", 31)";
    }
    declarations += substitute("layout(location = #) out " + type + " out#;\n", "#", std::to_string(index));
    body += "out" + std::to_string(index) + " = " + value + ";\n";
  }
  return declarations + "void main() {\n" + body + "}";
}

VkPipelineColorBlendAttachmentState randomBlend(Random& random, VkBlendFactor lastFactor) {
  const auto factor = [&] { return random.upTo(lastFactor); };
  // The minimum and maximum ignore the factors, so they are chosen less often.
  const auto op = [&] { return random.upTo(random.oneIn(2) ? VK_BLEND_OP_MAX : VK_BLEND_OP_REVERSE_SUBTRACT); };
  return {VK_TRUE,  factor(), factor(), op(),
          factor(), factor(), op(),     random.oneIn(4) ? random.below(16) : kAllChannels};
}

// Blending may be done at the format's own precision, rounding the source, the factors and the products.
constexpr Tolerance kBlendedOnce{.steps = 2, .absolute = 2e-3};

TEST_F(Blending, RandomFactorsAndOperationsOnFourAttachments) {
  for (uint32_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Scene scene = oneLayer(random, {kRgba8, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8_UNORM, kRgba32f});
    scene.state.fragment = shaderFor(scene.colorFormats);
    for (auto& attachment : scene.state.attachments)
      attachment = randomBlend(random, VK_BLEND_FACTOR_SRC_ALPHA_SATURATE);
    if (seed % 2) {
      scene.state.dynamic = {VK_DYNAMIC_STATE_BLEND_CONSTANTS};
      scene.beforePass = [constants = random.vec4()](VkCommandBuffer commands) {
        vkCmdSetBlendConstants(commands, constants.data());
      };
    }
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kBlendedOnce)) << "seed " << seed;
  }
}

TEST_F(Blending, DualSource) {
  for (uint32_t seed = 0; seed < 8; ++seed) {
    Random random(seed);
    Scene scene = oneLayer(random, {kRgba8});
    scene.state.fragment =
        fragmentShader("result = shade; second = 1 - shade.gbar;", "layout(location = 0, index = 1) out vec4 second;");
    const auto second = [&](uint32_t turn) {
      return static_cast<VkBlendFactor>(VK_BLEND_FACTOR_SRC1_COLOR + (seed + turn) % 4);
    };
    auto& attachment = scene.state.attachments[0];
    attachment = seed < 4 ? blending(second(0), second(1)) : randomBlend(random, VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA);
    attachment.dstAlphaBlendFactor = second(2);
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kBlendedOnce)) << "seed " << seed;
  }
}

// The operations are numbered so that their bits are their truth tables.
TEST(LogicalOperations, FollowTheirTruthTables) {
  Gpu gpu;
  Random random(1);
  Scene scene = oneLayer(random, {kRgba8, VK_FORMAT_R16G16_UINT, VK_FORMAT_R32_SINT, VK_FORMAT_R32_SFLOAT});
  scene.vertices = wholeTarget();
  scene.state.fragment = substitute(shaderFor(scene.colorFormats), "shade * 2.5 - 1",
                                    "vec4(ivec4(gl_FragCoord.xyxy) * ivec4(1, 2, 7, 9) & 255) / 255");
  const Frame source = render(gpu, scene);
  scene.draw = [](const Pass&) {};
  const Frame destination = render(gpu, scene);
  scene.draw = nullptr;
  // A logical operation turns blending off.
  scene.state.attachments[0] = kAdd;
  for (int op = VK_LOGIC_OP_CLEAR; op <= VK_LOGIC_OP_SET; ++op) {
    scene.state.blend = {.logicOpEnable = VK_TRUE, .logicOp = static_cast<VkLogicOp>(op)};
    const Frame frame = render(gpu, scene);
    for (size_t index = 0; index < frame.colors.size(); ++index) {
      Words expected = reinterpret<uint32_t>(source.colors[index].bytes);
      const Words stored = reinterpret<uint32_t>(destination.colors[index].bytes);
      // Floats pass through unchanged.
      for (size_t word = 0; word < expected.size() && !describe(scene.colorFormats[index]).isFloat(); ++word) {
        const uint32_t s = expected[word];
        const uint32_t d = stored[word];
        expected[word] = (op & 1 ? s & d : 0) | (op & 2 ? s & ~d : 0) | (op & 4 ? ~s & d : 0) | (op & 8 ? ~s & ~d : 0);
      }
      EXPECT_TRUE(sameWords(reinterpret<uint32_t>(frame.colors[index].bytes), expected))
          << "operation " << op << ", attachment " << index;
    }
  }
}

class AttachmentFormats : public AgainstLavapipe {
 protected:
  // Scenes of up to four attachments, which together have every format with this feature on both drivers.
  std::vector<Scene> scenesWith(VkFormatFeatureFlags feature) {
    std::vector<std::vector<VkFormat>> groups;
    for (const TexelFormat& format : colorFormats()) {
      if (!ours_.supports(format.format(), feature) || !reference_.supports(format.format(), feature)) continue;
      // lavapipe turns a stored two-bit alpha of -2 into 1, even in pixels that nothing covers.
      if (format.numeric() == Numeric::kSnorm && format.bits(3) == 2) continue;
      if (groups.empty() || groups.back().size() == 4) groups.emplace_back();
      groups.back().push_back(format.format());
    }
    std::vector<Scene> scenes;
    for (const auto& group : groups) {
      scenes.push_back(oneLayer(random_, group));
      scenes.back().state.fragment = shaderFor(group);
    }
    EXPECT_FALSE(scenes.empty());
    return scenes;
  }

  Random random_{1};
};

TEST_F(AttachmentFormats, AreWrittenThroughTheirMasks) {
  for (Scene& scene : scenesWith(VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT)) {
    for (auto& attachment : scene.state.attachments)
      attachment.colorWriteMask = random_.pick({15u, 15u, 0b0101u, 0b1011u});
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {.steps = 1, .absolute = 1e-4}));
  }
}

TEST_F(AttachmentFormats, AreBlended) {
  for (Scene& scene : scenesWith(VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT)) {
    // With an alpha that keeps the factors in range.
    scene.state.fragment = substitute(scene.state.fragment, "shade * 2.5 - 1", "shade");
    auto blend = kOver;
    blend.srcColorBlendFactor = VK_BLEND_FACTOR_CONSTANT_COLOR;
    std::ranges::fill(scene.state.attachments, blend);
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kBlendedOnce));
  }
}

}  // namespace
}  // namespace vkreel::test
