// A Vulkan program with something to look at, for the inspector's tests, its benchmark and its screenshots.
#include "tests/softdevice/device/harness/generated.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

// `place` takes a point of the world to clip coordinates, and `torus` takes a point of the unit square to the world.
constexpr const char* kGeometry = R"(
    vec4 place(vec3 p) {
      p.xz = mat2(0.88, 0.47, -0.47, 0.88) * p.xz;
      p.yz = mat2(0.8, 0.6, -0.6, 0.8) * p.yz;
      float w = 3.6 - p.z;
      return vec4(p.x * 1.732 * 9 / 16, -p.y * 1.732, w - 0.5, w);
    }
    vec3 torus(vec2 uv) {
      vec2 a = 6.2831853 * uv;
      return vec3((1.3 + 0.5 * cos(a.y)) * vec2(cos(a.x), sin(a.x)), 0.5 * sin(a.y)).xzy;
    }
    vec4 colorAt(vec2 uv) { return vec4((0.55 + 0.35 * cos(6.2831853 * uv.x + vec3(0, 2, 4))) * (0.75 + 0.25 * sin(6.2831853 * uv.y)), 1); }
)";

Scene stage(VkPrimitiveTopology topology, const std::string& vertex) {
  Scene scene{.depthFormat = VK_FORMAT_D32_SFLOAT, .extent = {960, 540}};
  scene.state = {.vertex = vertex.empty() ? "" : kGeometry + ("layout(location = 0) out vec4 shade;" + vertex),
                 .bindings = {},
                 .attributes = {},
                 .assembly = {.topology = topology},
                 .viewport = {0, 0, 960, 540, 0, 1},
                 .scissor = {{0, 0}, scene.extent}};
  scene.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
  scene.state.testDepth(VK_COMPARE_OP_LESS);
  return scene;
}

Scene tessellation() {
  Scene scene = stage(VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, R"(
      layout(location = 1) out vec2 uv;
      void main() {
        int quad = gl_VertexIndex / 4;
        uv = (vec2(quad % 8, quad / 8) + vec2[](vec2(0), vec2(1, 0), vec2(1), vec2(0, 1))[gl_VertexIndex % 4]) / vec2(8, 4);
        gl_Position = place(torus(uv));
      })");
  scene.state.patchControlPoints = 4;
  scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
      layout(vertices = 4) out;
      layout(location = 1) in vec2 uv[];
      layout(location = 1) out vec2 corners[];
      void main() {
        corners[gl_InvocationID] = uv[gl_InvocationID];
        gl_TessLevelOuter = float[](4, 5, 4, 5);
        gl_TessLevelInner = float[](3 + gl_PrimitiveID % 4, 4);
      })");
  scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, kGeometry + std::string(R"(
      layout(quads, ccw) in;
      layout(location = 1) in vec2 corners[];
      layout(location = 0) out vec4 shade;
      void main() { vec2 uv = mix(corners[0], corners[2], gl_TessCoord.xy); gl_Position = place(torus(uv)); shade = colorAt(uv); })"));
  scene.draw = [](const Pass& pass) { vkCmdDraw(pass.commands, 4 * 32, 1, 0, 0); };
  return scene;
}

Scene meshlets() {
  const std::string head = "#extension GL_EXT_mesh_shader : require\ntaskPayloadSharedEXT uint ring;\n";
  Scene scene = stage(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, "");
  scene.state.addStage(
      VK_SHADER_STAGE_TASK_BIT_EXT,
      head + "layout(local_size_x = 1) in; void main() { ring = gl_WorkGroupID.x; EmitMeshTasksEXT(5, 1, 1); }");
  scene.state.addStage(VK_SHADER_STAGE_MESH_BIT_EXT, head + kGeometry + R"(
      layout(local_size_x = 32) in;
      layout(triangles, max_vertices = 25, max_primitives = 32) out;
      layout(location = 0) out vec4 shade[];
      void main() {
        SetMeshOutputsEXT(25, 32);
        uint i = gl_LocalInvocationIndex;
        vec2 uv = (vec2(ring, gl_WorkGroupID.x) + vec2(i % 5, i / 5) / 4) / vec2(12, 5);
        if (i < 25) gl_MeshVerticesEXT[i].gl_Position = place(torus(uv)), shade[i] = colorAt(uv);
        gl_PrimitiveTriangleIndicesEXT[i] = i / 8 * 5 + i / 2 % 4 + (i % 2 == 0 ? uvec3(0, 5, 1) : uvec3(1, 5, 6));
      })");
  scene.draw = [](const Pass& pass) { VKREEL_CALL(pass.gpu, vkCmdDrawMeshTasksEXT)(pass.commands, 12, 1, 1); };
  return scene;
}

// Each sequence is a row of boxes. The last row lies behind the eye.
Scene generated() {
  Scene scene = stage(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, R"(
      layout(push_constant) uniform Row { int row; };
      void main() {
        int face = gl_VertexIndex / 6;
        vec3 p = vec3(vec2[](vec2(-1), vec2(1, -1), vec2(1), vec2(-1), vec2(1), vec2(-1, 1))[gl_VertexIndex % 6], 1);
        p = face % 2 == 0 ? p : -p.yxz;
        p = face < 2 ? p : face < 4 ? p.zxy : p.yzx;
        gl_Position = place(0.22 * p + vec3(0.7 * (gl_InstanceIndex - 2), 0, row < 4 ? 0.7 * row - 1 : 9));
        shade = colorAt(vec2(0.2 * row, 0.13 * face));
      })");
  scene.draw = [state = scene.state](const Pass& pass) {
    const VkIndirectCommandsPushConstantTokenEXT row{{VK_SHADER_STAGE_ALL, 0, 4}};
    const auto pipeline = bindPipeline(pass, state);
    const std::vector<VkDrawIndirectCommand> rows = {
        {36, 5, 0, 0}, {36, 3, 0, 1}, {36, 0, 0, 0}, {36, 5, 0, 0}, {36, 2, 0, 0}};
    executeGenerated(pass,
                     {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT, 0, {&row}),
                      token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT, 0)},
                     rows, 5, &pipeline);
  };
  return scene;
}

// A torus of strips, with a restart after each.
Scene strips(uint32_t columns, uint32_t rows, uint32_t drawnRows) {
  const std::string size = "const uvec2 kSize = uvec2(" + std::to_string(columns) + ", " + std::to_string(rows) + ");";
  Scene scene = stage(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, size + R"(
      void main() {
        vec2 uv = vec2(gl_VertexIndex % (kSize.x + 1), gl_VertexIndex / (kSize.x + 1)) / kSize;
        gl_Position = place(torus(uv.yx));
        shade = colorAt(uv.yx);
      })");
  scene.state.assembly.primitiveRestartEnable = VK_TRUE;
  scene.draw = [=](const Pass& pass) {
    Words indices;
    for (uint32_t i = 0; i < (columns + 1) * drawnRows; ++i) {
      indices.insert(indices.end(), {i + columns + 1, i});
      if (i % (columns + 1) == columns) indices.push_back(~0U);
    }
    vkCmdBindIndexBuffer(pass.commands, makeBuffer(pass.gpu, indices).handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(pass.commands, countOf(indices) - 1, 1, 0, 0, 0);
  };
  return scene;
}

// It is captured on the mock driver, which runs no shader.
Scene endless() {
  Scene scene{.vertices = wholeTarget(),
              .descriptors = [](Gpu& gpu) { return Descriptors{storage(makeBuffer(gpu, 4))}; }};
  scene.state.fragment =
      fragmentShader("while (stop == 0) result += shade;", "layout(binding = 0) volatile buffer Flag { uint stop; };");
  return scene;
}

int run(std::string_view mode) {
  Gpu gpu(mode == "endless" ? referenceDriver(Driver::kMock) : withEverything());
  if (mode == "stages") {
    for (const Scene& scene : {tessellation(), meshlets(), generated(), strips(6, 10, 4)}) render(gpu, scene);
  } else if (mode == "million") {
    render(gpu, strips(500, 1000, 1000));
  } else if (mode == "endless") {
    render(gpu, strips(6, 10, 4));
    render(gpu, endless());
  } else {
    return 2;
  }
  return 0;
}

}  // namespace
}  // namespace vkreel::test

int main(int argc, char** argv) try {
  const int status = vkreel::test::run(argc == 2 ? argv[1] : "");
  if (status != 0) std::fputs("usage: vkreel capture -- vkreel_showcase stages|million|endless\n", stderr);
  return status;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
