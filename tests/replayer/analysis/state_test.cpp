// A draw's state, descriptors and uniforms.
#include "replayer/analysis/shader_text.h"
#include "tests/replayer/analysis/captured_scenes.h"

namespace vkreel::test {
namespace {

using State = CapturedScenes;
using testing::HasSubstr;

const Json& named(const Json& list, std::string_view name) {
  const auto found =
      std::ranges::find(list, name, [](const Json& element) { return element["name"].get<std::string>(); });
  if (found == list.end()) throw std::runtime_error("there is no " + std::string(name) + " in " + list.dump());
  return *found;
}

TEST_F(State, UniformsAreDecodedByTheirLayout) {
  Scene scene{.vertices = corner(10, 10, 8)};
  scene.state.attachments = {kOver};
  scene.state.fragment = fragmentShader("result = texture(albedo, shade.xy) * lights.scale * pushed.fade * kGain;", R"(
      struct Light { vec3 place; int kind; };
      layout(binding = 0) uniform Lights { float scale; layout(row_major) mat2x3 turn; Light each[2]; } lights;
      layout(binding = 1) uniform sampler2D albedo;
      layout(push_constant) uniform Pushed { layout(offset = 8) float fade; } pushed;
      layout(constant_id = 5) const uint kGain = 9;)");
  scene.descriptors = [](Gpu& gpu) {
    std::vector<float> numbers(64 + 24);
    for (size_t i = 0; i < 24; ++i) numbers[64 + i] = float(i);
    numbers.back() = std::bit_cast<float>(-4);
    return Descriptors{withType(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, storage(makeBuffer(gpu, numbers), 256)),
                       sampled(gpu, makeRandomImage(gpu, {.extent = {16, 8, 1}, .levels = 2}, 1).view, kTrilinear)};
  };
  scene.draw = [](const Pass& pass) {
    pass.bindings.push(pass.commands, {std::bit_cast<uint32_t>(0.75F)}, 8);
    vkCmdDraw(pass.commands, 3, 1, 0, 0);
  };
  capture({scene});
  const Json details = draw(1, 1, {"--state"});
  EXPECT_EQ(named(named(details["state"], "Blending")["members"], "attachments[0].dstColorBlendFactor")["value"],
            "VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA");
  EXPECT_EQ(named(named(details["state"], "Viewports")["members"], "viewports[0].rectangle")["value"],
            Json({0, 0, kWidth, kHeight}));
  EXPECT_EQ(details["inputs"][0]["name"], "stride 32");

  ASSERT_EQ(each(details["shaders"], "stage"), Json({"vertex", "fragment"}));
  const Json& shader = details["shaders"][1];
  EXPECT_EQ(named(shader["pushConstants"], "fade")["value"], 0.75);
  EXPECT_EQ(named(shader["specialization"], "kGain")["value"], 9);
  const Json& lights = named(shader["resources"], "lights");
  EXPECT_EQ(lights["buffer"]["offset"], 256);
  // In std140 each of the matrix's three rows takes four words, from the fifth on.
  EXPECT_EQ(each(named(lights["members"], "turn")["members"], "value"), Json::parse("[[4, 8, 12], [5, 9, 13]]"));
  EXPECT_EQ(each(named(lights["members"], "each")["members"][1]["members"], "value"),
            Json::parse("[[20, 21, 22], -4]"));
  const Json& albedo = named(shader["resources"], "albedo");
  EXPECT_THAT(albedo["description"].get<std::string>(), HasSubstr("16 x 8, 2 levels, VK_FORMAT_R8G8B8A8_UNORM"));
  EXPECT_EQ(named(albedo["members"], "minFilter")["value"], "VK_FILTER_LINEAR");
  EXPECT_THAT(shader["spirv"].get<std::string>(), HasSubstr("OpImageSampleImplicitLod"));
  EXPECT_THAT(shader["glsl"].get<std::string>(), HasSubstr("texture(albedo"));
}

TEST(ShaderText, HasNumbersAsTheyWereTyped) {
  const std::string numbers = "a.v1 = vec4(0.424, -1.0, 1e-07, 16777216.0);";
  const std::string source =
      "layout(binding = 0) buffer B { vec4 v1; double d; } a; void main() { a.d = 0.1lf; " + numbers + " }";
  const std::string glsl = analysis::toGlsl({.stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                             .spirv = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, source),
                                             .entryPoint = "main"});
  EXPECT_THAT(glsl, HasSubstr(numbers));
  // The nearest double needs more digits than a float has.
  EXPECT_THAT(glsl, HasSubstr("a.d = 0.10000000000000000555"));
}

}  // namespace
}  // namespace vkreel::test
