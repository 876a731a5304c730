// Every fate, each from a scene that is built to cause it.
#include <fstream>

#include "tests/replayer/analysis/captured_scenes.h"

namespace vkreel::test {
namespace {

struct Case {
  const char* name;
  const char* fate;
  const char* sentence;  // a part of it
  void (*change)(Scene&);
};

void useDepthAndStencil(Scene& scene) { scene.depthFormat = VK_FORMAT_D32_SFLOAT_S8_UINT; }

void addGeometryShader(Scene& scene, const std::string& eachVertex) {
  scene.state.addStage(VK_SHADER_STAGE_GEOMETRY_BIT, R"(
      layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
      layout(location = 0) out vec4 shade;
      void main() { for (int i = 0; i < 3; ++i) { gl_Position = gl_in[i].gl_Position; shade = vec4(1); )" +
                                                         eachVertex + " } }");
}

// The scene starts as one clockwise triangle, which faces back, over 28 pixels.
const Case kCases[] = {
    {"RepeatedVertex", "degenerate", "no area", [](Scene& s) { s.vertices[2] = s.vertices[0]; }},
    {"VerticesInLineUnderCulling", "degenerate", "no area",
     [](Scene& s) {
       s.vertices[2] = vertexAt(30, 10);
       s.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
     }},
    {"LineOfNoLength", "degenerate", "no area or length",
     [](Scene& s) {
       s.vertices = {vertexAt(5, 5), vertexAt(5, 5)};
       s.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
     }},
    {"BackFace", "back-face-culled", "frontFace is VK_FRONT_FACE_COUNTER_CLOCKWISE",
     [](Scene& s) { s.state.raster.cullMode = VK_CULL_MODE_BACK_BIT; }},
    {"FrontFace", "front-face-culled", "frontFace is VK_FRONT_FACE_CLOCKWISE",
     [](Scene& s) {
       s.state.raster.cullMode = VK_CULL_MODE_FRONT_BIT;
       s.state.raster.frontFace = VK_FRONT_FACE_CLOCKWISE;
     }},
    {"LeftOfTheView", "outside-frustum", "outside the frustum", [](Scene& s) { s.vertices = corner(-30, 10, 8); }},
    {"BeyondTheFarPlane", "outside-frustum", "outside the frustum",
     [](Scene& s) { s.vertices = corner(10, 10, 8, {}, 1.5F); }},
    {"AroundACornerOfTheView", "outside-frustum", "outside the frustum",
     [](Scene& s) { s.vertices = corner(-30, -30, 50); }},
    {"ClipDistance", "clip-distance", "clip distance",
     [](Scene& s) { s.state.vertex = vertexShader("gl_ClipDistance[0] = -1;"); }},
    {"TwoClipDistancesTogether", "clip-distance", "clip distance",
     [](Scene& s) {
       s.state.vertex = vertexShader(
           "gl_ClipDistance[0] = gl_VertexIndex == 0 ? 1 : -9; gl_ClipDistance[1] = gl_VertexIndex == 1 ? 1 : -9;");
     }},
    {"CullDistance", "cull-distance", "cull distance",
     [](Scene& s) { s.state.vertex = vertexShader("gl_ClipDistance[0] = 1; gl_CullDistance[0] = -1;"); }},
    {"NotANumber", "nan-position", "NaN", [](Scene& s) { s.vertices[1].position[0] = NAN; }},
    {"SmallerThanAPixel", "between-samples", "between the samples",
     [](Scene& s) { s.vertices = corner(10.6, 10.6, 0.7); }},
    {"SmallerThanASubpixel", "between-samples", "between the samples",
     [](Scene& s) { s.vertices = corner(10, 10, 0.001); }},
    {"Sliver", "between-samples", "between the samples",
     [](Scene& s) { s.vertices = {vertexAt(10.25, 10), vertexAt(60.25, 60), vertexAt(60.5, 60)}; }},
    {"Scissor", "scissored", "scissor is 40, 0, 9, 9", [](Scene& s) { s.state.scissor = {{40, 0}, {9, 9}}; }},
    {"ScissorInsideTheBoundingBox", "scissored", "outside the scissor",
     [](Scene& s) { s.state.scissor = {{15, 15}, {9, 9}}; }},
    {"Discard", "discarded", "discarded",
     [](Scene& s) { s.state.fragment = fragmentShader("if (shade.a > 0) discard; result = shade;"); }},
    {"Depth", "failed-depth", "depthCompareOp is VK_COMPARE_OP_GREATER",
     [](Scene& s) {
       useDepthAndStencil(s);
       s.state.testDepth(VK_COMPARE_OP_GREATER);
     }},
    {"DepthFromTheShader", "failed-depth", "depth test",
     [](Scene& s) {
       useDepthAndStencil(s);
       s.state.testDepth(VK_COMPARE_OP_LESS);
       s.state.fragment = fragmentShader("gl_FragDepth = 1; result = shade;");
     }},
    {"DepthBounds", "failed-depth-bounds", "depthBounds is 0, 0.5",
     [](Scene& s) {
       useDepthAndStencil(s);
       s.state.depthStencil.depthBoundsTestEnable = VK_TRUE;
       s.state.depthStencil.maxDepthBounds = 0.5F;
     }},
    {"Stencil", "failed-stencil", "stencil test",
     [](Scene& s) {
       useDepthAndStencil(s);
       s.state.depthStencil.stencilTestEnable = VK_TRUE;
       s.state.depthStencil.back = {.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 255, .reference = 1};
     }},
    {"WriteMask", "masked-out", "write masks", [](Scene& s) { s.state.attachments[0].colorWriteMask = 0; }},
    {"SampleMask", "masked-out", "sample mask",
     [](Scene& s) { s.state.fragment = fragmentShader("gl_SampleMask[0] = 0; result = shade;"); }},
    {"AlphaToCoverage", "masked-out", "sample mask",
     [](Scene& s) {
       s.vertices = corner(10, 10, 8, {1, 1, 1, 0});
       s.state.multisample.alphaToCoverageEnable = VK_TRUE;
     }},
    {"RasterizerDiscard", "not-rasterized", "rasterizerDiscardEnable is true",
     [](Scene& s) { s.state.raster.rasterizerDiscardEnable = VK_TRUE; }},
    {"Layer", "no-such-layer", "layer or viewport",
     [](Scene& s) { addGeometryShader(s, "gl_Layer = 3; EmitVertex();"); }},
    {"SilentGeometryShader", "no-output", "geometry shader emitted no primitive",
     [](Scene& s) { addGeometryShader(s, "if (i > 0) EmitVertex();"); }},
};

class Fates : public CapturedScenes, public testing::WithParamInterface<Case> {};

TEST_P(Fates, AreNamedWithTheirReason) {
  Scene scene{.vertices = corner(10, 10, 8)};
  GetParam().change(scene);
  capture({scene});
  const Json details = draw(1);
  EXPECT_EQ(each(details["primitives"], "fate"), Json({GetParam().fate}));
  EXPECT_THAT(details["whyEmpty"].get<std::string>(), testing::HasSubstr(GetParam().sentence));
  // The list of a frame's draws is made without keeping their vertices.
  EXPECT_EQ(draws(1)[0]["whyEmpty"], details["whyEmpty"]);
}

void PrintTo(const Case& which, std::ostream* out) { *out << which.name; }

INSTANTIATE_TEST_SUITE_P(Each, Fates, testing::ValuesIn(kCases), testing::PrintToStringParamName());

using Samples = CapturedScenes;

std::vector<Vertex> join(std::initializer_list<std::vector<Vertex>> parts) {
  std::vector<Vertex> all;
  for (const std::vector<Vertex>& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

// The second triangle lies behind the first, across four tiles, and the third wholly behind both.
TEST_F(Samples, AreCountedForEachPrimitive) {
  Scene scene{.depthFormat = VK_FORMAT_D32_SFLOAT,
              .vertices = join(
                  {corner(50, 50, 10, {}, 0.2F), corner(50, 50, 40), corner(51, 51, 5, {}, 0.9F), corner(140, 0, 20)})};
  std::swap(scene.vertices[0], scene.vertices[1]);
  scene.state.testDepth(VK_COMPARE_OP_LESS);
  capture({scene});
  const Json details = draw(1);
  const Json& primitives = details["primitives"];
  EXPECT_EQ(each(primitives, "fate"), Json({"drawn", "drawn", "failed-depth", "drawn"}));
  EXPECT_EQ(each(primitives, "samplesCovered"), Json({45, 780, 10, 190 - 45}));
  EXPECT_EQ(each(primitives, "samples"), Json({45, 780 - 45, 0, 190 - 45}));
  EXPECT_EQ(each(primitives, "winding"), Json({"counter-clockwise", "clockwise", "clockwise", "clockwise"}));
  EXPECT_EQ(each(primitives, "facing"), Json({"front", "back", "back", "back"}));
  EXPECT_EQ(details["fates"], Json({{"drawn", 3}, {"failed-depth", 1}}));
  EXPECT_TRUE(details["whyEmpty"].is_null());
}

// The program runs on lavapipe, and counts with occlusion queries.
TEST_F(Samples, AreThoseThatLavapipeCounts) {
  capture(
      [](Gpu& gpu) {
        Random random(1);
        Scene scene{.depthFormat = VK_FORMAT_D32_SFLOAT, .vertices = randomTriangles(random, 40)};
        for (size_t i = 0; i < scene.vertices.size(); ++i)
          scene.vertices[i].position[2] = scene.vertices[i].position[3] * float(i / 3 * 17 % 41) / 41;
        scene.state.testDepth(VK_COMPARE_OP_LESS);
        scene.state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
        VkQueryPool pool = gpu.create(VkQueryPoolCreateInfo{.queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 40});
        vkResetQueryPool(gpu.device(), pool, 0, 40);
        scene.draw = [&](const Pass& pass) {
          for (uint32_t i = 0; i < 40; ++i) {
            vkCmdBeginQuery(pass.commands, pool, i, VK_QUERY_CONTROL_PRECISE_BIT);
            vkCmdDraw(pass.commands, 3, 1, 3 * i, 0);
            vkCmdEndQuery(pass.commands, pool, i);
          }
        };
        render(gpu, scene);
        Words counts(40);
        check(vkGetQueryPoolResults(gpu.device(), pool, 0, 40, 160, counts.data(), 4, VK_QUERY_RESULT_WAIT_BIT));
        std::ofstream("counts.json") << Json(counts);
      },
      withEverything(lavapipe()));
  EXPECT_EQ(each(draws(1), "samples"), Json::parse(std::ifstream(folder_ / "counts.json")));
}

TEST_F(Samples, ASentenceListsSeveralFates) {
  Scene scene{.vertices = join({corner(10, 10, 8), corner(30, 10, 8), corner(-50, 0, 8)})};
  scene.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
  scene.draw = [](const Pass& pass) {
    for (const uint32_t count : {9, 2, 0}) vkCmdDraw(pass.commands, count, 1, 0, 0);
  };
  capture({scene});
  EXPECT_EQ(each(draws(1), "whyEmpty"),
            Json({"Of 3 primitives, 2 faced back under back-face culling (frontFace is "
                  "VK_FRONT_FACE_COUNTER_CLOCKWISE) and 1 lay outside the frustum.",
                  "Its vertex count of 2 gives no whole primitive.", "Its vertex count is 0."}));
}

}  // namespace
}  // namespace vkreel::test
