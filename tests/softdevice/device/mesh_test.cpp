// The six mesh draws, with and without task shaders.
#include "tests/softdevice/device/harness/parameters.h"

namespace vkreel::test {
namespace {

constexpr const char* kExt =
    "#extension GL_EXT_mesh_shader : require\n#extension GL_ARB_shader_draw_parameters : require\n";
constexpr const char* kNv =
    "#extension GL_NV_mesh_shader : require\n#extension GL_ARB_shader_draw_parameters : require\n";

const std::vector<VkDrawMeshTasksIndirectCommandEXT> kGrids = {{3, 2, 4}, {5, 0, 1}, {1, 7, 2}, {2, 2, 2}};
const std::vector<VkDrawMeshTasksIndirectCommandNV> kRanges = {{4, 3}, {0, 9}, {6, 50}, {2, 0}};

// A workgroup is a dot at (x + 10 y, z) in the band of its draw.
void addDots(Dots& dots, const VkDrawMeshTasksIndirectCommandEXT& grid, uint32_t drawIndex) {
  const auto [columns, rows, slices] = grid;
  for (uint32_t i = 0; i < columns * rows * slices; ++i) {
    dots[{i % columns + 10 * (i / columns % rows), i / columns / rows + kBand * drawIndex}] = {columns, rows, slices};
  }
}

void addDots(Dots& dots, const VkDrawMeshTasksIndirectCommandNV& range, uint32_t drawIndex) {
  for (uint32_t i = 0; i < range.taskCount; ++i) dots[{range.firstTask + i, kBand * drawIndex}] = {255, 0, 0};
}

template <class Draw>
Dots dotsOfGroups(const std::vector<Draw>& draws, uint32_t count) {
  Dots dots;
  for (uint32_t i = 0; i < count; ++i) addDots(dots, draws[i], i);
  return dots;
}

class MeshDraws : public FullDevice {
 protected:
  Frame draw(bool isNv, const Commands& commands) {
    Scene scene;
    scene.state.vertex = "";
    scene.state.addStage(VK_SHADER_STAGE_MESH_BIT_EXT, (isNv ? kNv : kExt) + pixelFunction() + R"(
        layout(local_size_x = 1) in;
        layout(points, max_vertices = 1, max_primitives = 1) out;
        layout(location = 0) out vec4 shade[];
        void main() {
          ivec3 id = ivec3(gl_WorkGroupID);
          vec4 position = pixel(id.x + 10 * id.y, id.z + 16 * gl_DrawIDARB);)" +
                                                           (isNv ? R"(
          gl_PrimitiveCountNV = 1;
          gl_PrimitiveIndicesNV[0] = 0;
          gl_MeshVerticesNV[0].gl_Position = position;
          gl_MeshVerticesNV[0].gl_PointSize = 1;
          shade[0] = vec4(1, 0, 0, 1); })"
                                                                 : R"(
          SetMeshOutputsEXT(1, 1);
          gl_PrimitivePointIndicesEXT[0] = 0;
          gl_MeshVerticesEXT[0].gl_Position = position;
          gl_MeshVerticesEXT[0].gl_PointSize = 1;
          shade[0] = vec4(gl_NumWorkGroups, 255) / 255; })"));
    scene.draw = [&](const Pass& pass) { commands(pass.commands); };
    return render(gpu_, scene);
  }

  static constexpr uint32_t kGridStride = kSpacedStride<VkDrawMeshTasksIndirectCommandEXT>;
  static constexpr uint32_t kRangeStride = kSpacedStride<VkDrawMeshTasksIndirectCommandNV>;
  VkBuffer grids_ = makeSpacedBuffer(gpu_, kGrids).handle;
  VkBuffer ranges_ = makeSpacedBuffer(gpu_, kRanges).handle;
  VkBuffer counts_ = makeBuffer(gpu_, Words{1000, 3}).handle;
};

TEST_F(MeshDraws, DrawMeshTasks) {
  const Frame frame =
      draw(false, [&](VkCommandBuffer commands) { VKREEL_CALL(gpu_, vkCmdDrawMeshTasksEXT)(commands, 3, 2, 4); });
  EXPECT_TRUE(showsDots(frame, dotsOfGroups(kGrids, 1)));
}

TEST_F(MeshDraws, DrawMeshTasksIndirect) {
  const Frame frame = draw(false, [&](VkCommandBuffer commands) {
    VKREEL_CALL(gpu_, vkCmdDrawMeshTasksIndirectEXT)(commands, grids_, 4, 4, kGridStride);
  });
  EXPECT_TRUE(showsDots(frame, dotsOfGroups(kGrids, 4)));
}

TEST_F(MeshDraws, DrawMeshTasksIndirectCount) {
  const Frame frame = draw(false, [&](VkCommandBuffer commands) {
    VKREEL_CALL(gpu_, vkCmdDrawMeshTasksIndirectCountEXT)(commands, grids_, 4, counts_, 4, 4, kGridStride);
  });
  EXPECT_TRUE(showsDots(frame, dotsOfGroups(kGrids, 3)));
}

TEST_F(MeshDraws, DrawMeshTasksNv) {
  const Frame frame =
      draw(true, [&](VkCommandBuffer commands) { VKREEL_CALL(gpu_, vkCmdDrawMeshTasksNV)(commands, 4, 3); });
  EXPECT_TRUE(showsDots(frame, dotsOfGroups(kRanges, 1)));
}

TEST_F(MeshDraws, DrawMeshTasksIndirectNv) {
  const Frame frame = draw(true, [&](VkCommandBuffer commands) {
    VKREEL_CALL(gpu_, vkCmdDrawMeshTasksIndirectNV)(commands, ranges_, 4, 4, kRangeStride);
  });
  EXPECT_TRUE(showsDots(frame, dotsOfGroups(kRanges, 4)));
}

TEST_F(MeshDraws, DrawMeshTasksIndirectCountNv) {
  const Frame frame = draw(true, [&](VkCommandBuffer commands) {
    VKREEL_CALL(gpu_, vkCmdDrawMeshTasksIndirectCountNV)(commands, ranges_, 4, counts_, 4, 4, kRangeStride);
  });
  EXPECT_TRUE(showsDots(frame, dotsOfGroups(kRanges, 3)));
}

TEST_F(MeshDraws, TheFirstInvocationGivesTheCounts) {
  Scene scene;
  scene.state.vertex = "";
  scene.state.addStage(VK_SHADER_STAGE_TASK_BIT_EXT, kExt + std::string(R"(
      layout(local_size_x = 40) in;
      void main() { EmitMeshTasksEXT(3 + gl_LocalInvocationIndex, 1, 1); })"));
  scene.state.addStage(VK_SHADER_STAGE_MESH_BIT_EXT, kExt + pixelFunction() + R"(
      layout(local_size_x = 40) in;
      layout(points, max_vertices = 40, max_primitives = 40) out;
      layout(location = 0) out vec4 shade[];
      void main() {
        uint i = gl_LocalInvocationIndex;
        SetMeshOutputsEXT(i == 0 ? 1 : 40, i == 0 ? 1 : 40);
        if (i > 0) return;
        gl_PrimitivePointIndicesEXT[0] = 0;
        gl_MeshVerticesEXT[0].gl_Position = pixel(int(gl_WorkGroupID.x), 0);
        gl_MeshVerticesEXT[0].gl_PointSize = 1;
        shade[0] = vec4(0.2, 0, 0, 1);
      })");
  scene.state.attachments = {kAdd};
  scene.draw = [&](const Pass& pass) { VKREEL_CALL(gpu_, vkCmdDrawMeshTasksEXT)(pass.commands, 1, 1, 1); };
  EXPECT_TRUE(showsDots(render(gpu_, scene), {{{0, 0}, {51, 0, 0}}, {{1, 0}, {51, 0, 0}}, {{2, 0}, {51, 0, 0}}}));
}

// Blended, so that the order of tasks, workgroups and primitives shows. Each of 10 tasks starts 3 workgroups of 4
// triangles, which a mesh shader lists backwards.
TEST_F(MeshDraws, TasksDrawWhatAnOrdinaryDrawDoes) {
  Random random(1);
  Scene ordinary{.vertices = randomTriangles(random, 120)};
  ordinary.state.attachments = {kOver};
  ordinary.state.fragment = fragmentShader("result = shade * vec4(1, 1, (gl_PrimitiveID % 7) / 6.0, 1);");
  const Texels expected = render(gpu_, ordinary).colors[0];

  Scene scene = ordinary;
  scene.state.vertex = "";
  scene.descriptors = [&](Gpu& gpu) { return Descriptors{storage(makeBuffer(gpu, ordinary.vertices))}; };
  const std::string mesh = R"(
      layout(local_size_x = 12) in;
      layout(triangles, max_vertices = 12, max_primitives = 4) out;
      layout(binding = 0) readonly buffer Vertices { vec4 values[]; };
      layout(location = 0) out vec4 shade[];
      shared uint first;
      void main() {
        uint i = gl_LocalInvocationIndex;
        if (i == 11) first = task.first + gl_WorkGroupID.x * 4;
        barrier();
        COUNTS;
        VERTICES[11 - i].gl_Position = values[(first * 3 + i) * 2];
        shade[11 - i] = values[(first * 3 + i) * 2 + 1];
        if (i < 4) PRIMITIVES[i].gl_PrimitiveID = int(first + i);
        INDICES;
      })";
  const auto fill = [&](const char* counts, const std::string& suffix, const char* indices) {
    return substitute(substitute(substitute(substitute(mesh, "COUNTS", counts), "VERTICES", "gl_MeshVertices" + suffix),
                                 "PRIMITIVES", "gl_MeshPrimitives" + suffix),
                      "INDICES", indices);
  };

  const std::string payload = kExt + std::string("struct Task { uint first; }; taskPayloadSharedEXT Task task;");
  scene.state.addStage(VK_SHADER_STAGE_TASK_BIT_EXT, payload +
                                                         "layout(local_size_x = 1) in; void main() { task.first = "
                                                         "gl_WorkGroupID.x * 12; EmitMeshTasksEXT(3, 1, 1); }");
  scene.state.addStage(
      VK_SHADER_STAGE_MESH_BIT_EXT,
      payload + "perprimitiveEXT out gl_MeshPerPrimitiveEXT { int gl_PrimitiveID; } gl_MeshPrimitivesEXT[];" +
          fill("SetMeshOutputsEXT(12, 4)", "EXT",
               "if (i < 4) gl_PrimitiveTriangleIndicesEXT[i] = 11 - (3 * i + uvec3(0, 1, 2))"));
  scene.draw = [&](const Pass& pass) { VKREEL_CALL(gpu_, vkCmdDrawMeshTasksEXT)(pass.commands, 10, 1, 1); };
  EXPECT_TRUE(agree(render(gpu_, scene).colors[0], expected)) << "EXT";

  scene.state.addStage(VK_SHADER_STAGE_TASK_BIT_NV, kNv + std::string(R"(taskNV out Task { uint first; } task;
      layout(local_size_x = 1) in; void main() { task.first = (gl_WorkGroupID.x - 5) * 12; gl_TaskCountNV = 3; })"));
  scene.state.addStage(VK_SHADER_STAGE_MESH_BIT_NV, kNv + std::string("taskNV in Task { uint first; } task;") +
                                                        fill("gl_PrimitiveCountNV = 4", "NV",
                                                             "if (i < 8) gl_PrimitiveIndicesNV[i] = 11 - i; else if (i "
                                                             "== 8) writePackedPrimitiveIndices4x8NV(8, 0x00010203)"));
  scene.draw = [&](const Pass& pass) { VKREEL_CALL(gpu_, vkCmdDrawMeshTasksNV)(pass.commands, 10, 5); };
  EXPECT_TRUE(agree(render(gpu_, scene).colors[0], expected)) << "NV";
}

}  // namespace
}  // namespace vkreel::test
