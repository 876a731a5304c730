// Attributes, and what each shader stage put out, under the names that the shaders give them.
#include "tests/replayer/analysis/captured_scenes.h"

namespace vkreel::test {
namespace {

using Stages = CapturedScenes;

TEST_F(Stages, AttributesAreDecodedAndOutputsNamed) {
  struct Packed {
    uint8_t tint[4];
    int16_t pair[2];
  };
  Scene scene;
  scene.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  scene.state.bindings = {{0, sizeof(Packed), VK_VERTEX_INPUT_RATE_VERTEX}, {1, 4, VK_VERTEX_INPUT_RATE_INSTANCE}};
  scene.state.attributes = {
      {0, 0, VK_FORMAT_B8G8R8A8_UNORM, 0}, {3, 0, VK_FORMAT_R16G16_SINT, 4}, {4, 1, VK_FORMAT_R32_SFLOAT, 0}};
  scene.state.vertex = R"(
      layout(location = 0) in vec4 tint;
      layout(location = 3) in ivec3 pair;
      layout(location = 4) in float weight;
      layout(location = 0) out vec4 shade;
      layout(location = 1) out Block { mat2 turn; flat uint flags[2]; } block;
      layout(location = 6) flat out double precise_;
      void main() {
        gl_Position = vec4(0, 0, weight, 1);
        gl_PointSize = 3;
        shade = tint;
        block.turn = mat2(1, 2, 3, pair.y);
        block.flags = uint[](4000000000u, gl_InstanceIndex);
        precise_ = 1.0lf / 3.0lf;
      })";
  scene.draw = [](const Pass& pass) {
    pass.bindVertices(makeBuffer(pass.gpu, std::vector<Packed>{{}, {{255, 0, 0, 255}, {-300, 7}}}));
    pass.bindVertices(makeBuffer(pass.gpu, std::vector<float>{0, 0, 0.25F}), 1);
    vkCmdDraw(pass.commands, 1, 1, 1, 2);
  };
  capture({scene});
  const Json stages = draw(1)["stages"];
  ASSERT_EQ(each(stages, "stage"), Json({"input", "vertex"}));
  EXPECT_EQ(stages[0]["primitives"][0]["corners"][0], Json::parse(R"({"gl_VertexIndex": [1], "gl_InstanceIndex": [2],
      "tint": [0, 0, 1, 1], "pair": [-300, 7, 0], "weight": [0.25]})"));
  EXPECT_EQ(stages[1]["primitives"][0]["corners"][0],
            Json::parse(R"({"gl_Position": [0, 0, 0.25, 1], "gl_PointSize": [3],
      "shade": [0, 0, 1, 1], "block.turn[0]": [1, 2], "block.turn[1]": [3, 7], "block.flags[0]": [4000000000],
      "block.flags[1]": [2], "precise_": [0.3333333333333333]})"));
  EXPECT_EQ(each(stages[0]["variables"], "location"), Json({nullptr, nullptr, 0, 3, 4}));
}

// Of three patches, the second has a level of 0. A quad at level 2 has eight triangles, and at level 1 two.
TEST_F(Stages, TessellationAndGeometryKeepTheirOrigins) {
  Scene scene{.vertices = {vertexAt(8, 8), vertexAt(40, 8), vertexAt(80, 8)}};
  scene.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
  scene.state.patchControlPoints = 1;
  scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
      layout(vertices = 1) out;
      void main() {
        float level = float[](2, 0, 1)[gl_PrimitiveID];
        gl_TessLevelOuter = float[](level, level, level, level);
        gl_TessLevelInner = float[](level, level);
        gl_out[gl_InvocationID].gl_Position = gl_in[0].gl_Position;
      })");
  scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, R"(
      layout(quads) in;
      layout(location = 0) out vec2 unread;
      void main() { unread = gl_TessCoord.xy; gl_Position = gl_in[0].gl_Position + vec4(unread * 32 / vec2(150, 101), 0, 0); })");
  scene.state.addStage(VK_SHADER_STAGE_GEOMETRY_BIT, R"(
      layout(triangles, invocations = 2) in; layout(triangle_strip, max_vertices = 3) out;
      layout(location = 0) out vec4 shade;
      void main() {
        for (int i = 0; i < 3; ++i) { gl_Position = gl_in[i].gl_Position - vec4(9 * gl_InvocationID, 0, 0, 0); shade = vec4(gl_InvocationID); EmitVertex(); }
      })");
  capture({scene});
  const Json details = draw(1);
  EXPECT_EQ(each(details["primitives"], "fate"), Json({"drawn", "no-output", "drawn"}));
  EXPECT_EQ(each(details["primitives"], "samples"), Json({256, 0, 256}));
  EXPECT_EQ(details["primitives"][0]["tessellationLevels"], Json({2, 2, 2, 2, 2, 2}));
  const Json& stages = details["stages"];
  ASSERT_EQ(each(stages, "stage"), Json({"input", "vertex", "tessellation", "geometry"}));
  EXPECT_EQ(each(stages[2]["primitives"], "origin"), Json({0, 0, 0, 0, 0, 0, 0, 0, 2, 2}));
  for (const Json& vertex : stages[2]["primitives"][9]["corners"])
    EXPECT_THAT(vertex["unread"].get<std::vector<double>>(), testing::Each(testing::AnyOf(0, 1)));
  ASSERT_EQ(stages[3]["primitives"].size(), 20U);
  for (size_t i = 0; i < 20; ++i) {
    const Json& primitive = stages[3]["primitives"][i];
    EXPECT_EQ(primitive["origin"], i / 2);
    EXPECT_EQ(primitive["fate"], i % 2 == 0 ? "drawn" : "outside-frustum");
    EXPECT_EQ(primitive["corners"][0]["shade"][0], i % 2);
  }
}

TEST_F(Stages, MeshletsAreListedByTaskAndWorkgroup) {
  const std::string head =
      "#extension GL_EXT_mesh_shader : require\ntaskPayloadSharedEXT uint task;\nlayout(local_size_x = 1) in;\n";
  Scene scene;
  scene.state.vertex = "";
  scene.state.addStage(VK_SHADER_STAGE_TASK_BIT_EXT,
                       head + "void main() { task = gl_WorkGroupID.y; EmitMeshTasksEXT(task + 1, 1, 1); }");
  scene.state.addStage(VK_SHADER_STAGE_MESH_BIT_EXT, head + pixelFunction() + R"(
      layout(lines, max_vertices = 3, max_primitives = 2) out;
      layout(location = 0) out vec4 shade[];
      layout(location = 1) perprimitiveEXT out uint label[];
      void main() {
        SetMeshOutputsEXT(3, 2);
        for (int i = 0; i < 3; ++i) gl_MeshVerticesEXT[i].gl_Position = pixel(10 * i, int(10 * task + 5 * gl_WorkGroupID.x)), shade[i] = vec4(i);
        for (int i = 0; i < 2; ++i) {
          gl_PrimitiveLineIndicesEXT[i] = uvec2(2, i);
          gl_MeshPrimitivesEXT[i].gl_CullPrimitiveEXT = i == 0;
          label[i] = 100 * task + 10 * gl_WorkGroupID.x + i;
        }
      })");
  scene.draw = [](const Pass& pass) { VKREEL_CALL(pass.gpu, vkCmdDrawMeshTasksEXT)(pass.commands, 1, 2, 1); };
  capture({scene});
  const Json details = draw(1);
  EXPECT_EQ(details["topology"], "VK_PRIMITIVE_TOPOLOGY_LINE_LIST");
  EXPECT_EQ(details["meshlets"], Json::parse(R"([{"task": [0, 0, 0], "workgroup": [0, 0, 0]},
      {"task": [0, 1, 0], "workgroup": [0, 0, 0]}, {"task": [0, 1, 0], "workgroup": [1, 0, 0]}])"));
  EXPECT_EQ(each(details["primitives"], "meshlet"), Json({0, 0, 1, 1, 2, 2}));
  EXPECT_EQ(details["fates"], Json({{"drawn", 3}, {"culled-by-shader", 3}}));
  EXPECT_EQ(details["primitives"][5]["vertices"], Json({2, 1}));
  EXPECT_EQ(details["primitives"][5]["samples"], 10);
  const Json& corners = details["stages"][0]["primitives"][5]["corners"];
  EXPECT_EQ(each(corners, "label"), Json::parse("[[111], [111]]"));
  EXPECT_EQ(each(corners, "shade"), Json::parse("[[2, 2, 2, 2], [1, 1, 1, 1]]"));
}

TEST_F(Stages, EachViewHasItsOwnPrimitives) {
  capture([](Gpu& gpu) {
    const Image target = makeImage(gpu, {.extent = {kWidth, kHeight, 1},
                                         .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                         .layers = 3,
                                         .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    const VkRenderingAttachmentInfo color{
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, .imageView = target.view, .imageLayout = kGeneral};
    const VkPipelineRenderingCreateInfo formats{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, 0b101, 1,
                                                &kRgba8};
    const PipelineState state{
        .vertex = vertexShader("if (gl_ViewIndex == 0) gl_Position.z = 2;", "#extension GL_EXT_multiview : require\n"),
        .next = &formats};
    const VkRenderingInfo info{
        VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, state.scissor, 1, formats.viewMask, 1, &color};
    gpu.run([&](VkCommandBuffer commands) {
      vkCmdBeginRendering(commands, &info);
      const Pass pass{gpu, commands, VK_NULL_HANDLE, makeBindings(gpu, {})};
      pass.use(state);
      pass.draw(corner(10, 10, 8));
      vkCmdEndRendering(commands);
    });
  });
  // It never presents, so each submit is a frame.
  const size_t frame = json({"info", "t"})["frames"];
  const Json primitives = draw(frame)["primitives"];
  EXPECT_EQ(each(primitives, "view"), Json({0, 2}));
  EXPECT_EQ(each(primitives, "fate"), Json({"outside-frustum", "drawn"}));
  EXPECT_EQ(pixel(frame, 11, 11, {})["history"].size(), 0U);
  EXPECT_EQ(each(pixel(frame, 11, 11, {"--layer", "2"})["history"], "primitive"), Json({1}));
}

}  // namespace
}  // namespace vkreel::test
