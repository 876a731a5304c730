// "Primitive Topologies": the vertices of each primitive and its provoking vertex, by the specification's equations.
#include "tests/softdevice/device/harness/everything.h"

namespace vkreel::test {
namespace {

constexpr uint32_t kPatchSize = 5;

struct Rule {
  const char* name;
  VkPrimitiveTopology topology;
  const char* geometryInput;
  int (*count)(int vertices);
  Words (*vertices)(uint32_t i, uint32_t count);
  // Among those vertices, when the first provokes and when the last does.
  uint32_t (*provoking)(uint32_t i, bool isLast);
};

Words stripWithAdjacency(uint32_t i, uint32_t n) {
  const uint32_t v = 2 * i;
  if (i == 0) return {0, 1, 2, n == 1 ? 5U : 6U, 4, 3};
  const uint32_t beyond = i == n - 1 ? v + 5 : v + 6;
  return i % 2 == 0 ? Words{v, v - 2, v + 2, beyond, v + 4, v + 3} : Words{v, v + 3, v + 4, beyond, v + 2, v - 2};
}

const Rule kRules[] = {
    {"PointList", VK_PRIMITIVE_TOPOLOGY_POINT_LIST, "points", [](int v) { return v; },
     [](uint32_t i, uint32_t) { return Words{i}; }, [](uint32_t i, bool) { return i; }},
    {"LineList", VK_PRIMITIVE_TOPOLOGY_LINE_LIST, "lines", [](int v) { return v / 2; },
     [](uint32_t i, uint32_t) { return Words{2 * i, 2 * i + 1}; },
     [](uint32_t i, bool isLast) { return 2 * i + isLast; }},
    {"LineStrip", VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, "lines", [](int v) { return v - 1; },
     [](uint32_t i, uint32_t) { return Words{i, i + 1}; }, [](uint32_t i, bool isLast) { return i + isLast; }},
    {"TriangleList", VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, "triangles", [](int v) { return v / 3; },
     [](uint32_t i, uint32_t) { return Words{3 * i, 3 * i + 1, 3 * i + 2}; },
     [](uint32_t i, bool isLast) { return 3 * i + 2 * isLast; }},
    {"TriangleStrip", VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, "triangles", [](int v) { return v - 2; },
     [](uint32_t i, uint32_t) { return Words{i, i + 1 + i % 2, i + 2 - i % 2}; },
     [](uint32_t i, bool isLast) { return i + 2 * isLast; }},
    {"TriangleFan", VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, "triangles", [](int v) { return v - 2; },
     [](uint32_t i, uint32_t) { return Words{i + 1, i + 2, 0}; },
     [](uint32_t i, bool isLast) { return i + 1 + isLast; }},
    {"LineListWithAdjacency", VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, "lines_adjacency",
     [](int v) { return v / 4; }, [](uint32_t i, uint32_t) { return Words{4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3}; },
     [](uint32_t i, bool isLast) { return 4 * i + 1 + isLast; }},
    {"LineStripWithAdjacency", VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY, "lines_adjacency",
     [](int v) { return v - 3; }, [](uint32_t i, uint32_t) { return Words{i, i + 1, i + 2, i + 3}; },
     [](uint32_t i, bool isLast) { return i + 1 + isLast; }},
    {"TriangleListWithAdjacency", VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY, "triangles_adjacency",
     [](int v) { return v / 6; },
     [](uint32_t i, uint32_t) { return Words{6 * i, 6 * i + 1, 6 * i + 2, 6 * i + 3, 6 * i + 4, 6 * i + 5}; },
     [](uint32_t i, bool isLast) { return 6 * i + 4 * isLast; }},
    {"TriangleStripWithAdjacency", VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, "triangles_adjacency",
     [](int v) { return (v - 4) / 2; }, stripWithAdjacency, [](uint32_t i, bool isLast) { return 2 * i + 4 * isLast; }},
    {"PatchList", VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, nullptr, [](int v) { return v / int{kPatchSize}; },
     [](uint32_t i, uint32_t) { return Words{5 * i, 5 * i + 1, 5 * i + 2, 5 * i + 3, 5 * i + 4}; }, nullptr},
};

// Restarts divide these, and leave incomplete primitives behind.
std::vector<Words> runs() {
  std::vector<Words> result;
  uint32_t next = 200;
  for (const size_t length : {13, 1, 0, 6, 11}) {
    for (uint32_t& index : result.emplace_back(length)) index = next -= 3;
  }
  return result;
}

class Topologies : public FullDevice, public testing::WithParamInterface<Rule> {
 protected:
  Topologies() {
    scene_.state.assembly = {.topology = GetParam().topology, .primitiveRestartEnable = VK_TRUE};
    scene_.state.patchControlPoints = kPatchSize;
    scene_.state.bindings.clear();
    scene_.state.attributes.clear();
    // Any three of these positions make a triangle that covers some pixel.
    scene_.state.vertex = R"(
        layout(location = 0) flat out int index;
        void main() { index = gl_VertexIndex; gl_Position = vec4(cos(index * 0.8), sin(index * 0.8), 0, 1.1); gl_PointSize = 1; })";
  }

  // Visits each primitive's run and its number within the run, in order.
  static void forEachPrimitive(const std::function<void(const Words& run, uint32_t i, uint32_t count)>& visit) {
    for (const Words& run : runs()) {
      const int count = std::max(GetParam().count(static_cast<int>(run.size())), 0);
      for (int i = 0; i < count; ++i) visit(run, i, count);
    }
  }

  template <class Index>
  Frame draw(VkIndexType type, const Commands& before = [](VkCommandBuffer) {}) {
    std::vector<Index> indices;
    for (const Words& run : runs()) {
      indices.insert(indices.end(), run.begin(), run.end());
      indices.push_back(static_cast<Index>(~0U));
    }
    scene_.draw = [&](const Pass& pass) {
      before(pass.commands);
      vkCmdBindIndexBuffer(pass.commands, makeBuffer(gpu_, indices).handle, 0, type);
      vkCmdDrawIndexed(pass.commands, countOf(indices), 1, 0, 0, 0);
    };
    return render(gpu_, scene_);
  }

  // Vertex k of primitive p becomes a dot at (k, p), with its index as red.
  void showVertices() {
    const std::string shown = pixelFunction() + R"(
        layout(location = 0) in int index[];
        layout(location = 0) out vec4 shade;
        void show(int k, int p) { gl_Position = pixel(k, p); gl_PointSize = 1; shade = vec4(index[k], 0, 0, 255) / 255; })";
    if (GetParam().geometryInput) {
      return scene_.state.addStage(
          VK_SHADER_STAGE_GEOMETRY_BIT,
          std::string("layout(") + GetParam().geometryInput + ") in; layout(points, max_vertices = 6) out;" + shown +
              "void main() { for (int k = 0; k < index.length(); ++k) { show(k, gl_PrimitiveIDIn); EmitVertex(); } }");
    }
    scene_.state.addStage(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
        layout(vertices = 5) out;
        layout(location = 0) in int index[];
        layout(location = 0) out int passed[];
        void main() { passed[gl_InvocationID] = index[gl_InvocationID]; gl_TessLevelOuter[0] = 1; gl_TessLevelOuter[1] = gl_PatchVerticesIn - 1; })");
    scene_.state.addStage(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
                          "layout(isolines, point_mode) in;" + shown +
                              "void main() { show(int(round(gl_TessCoord.x * 4)), gl_PrimitiveID); }");
  }

  Scene scene_;
};

TEST_P(Topologies, AssembleTheirPrimitivesAcrossRestarts) {
  Dots dots;
  uint32_t primitive = 0;
  forEachPrimitive([&](const Words& run, uint32_t i, uint32_t count) {
    const Words positions = GetParam().vertices(i, count);
    for (uint32_t k = 0; k < positions.size(); ++k) dots[{k, primitive}] = {run.at(positions[k]), 0, 0};
    ++primitive;
  });
  showVertices();
  EXPECT_TRUE(showsDots(draw<uint8_t>(VK_INDEX_TYPE_UINT8), dots));
  EXPECT_TRUE(showsDots(draw<uint16_t>(VK_INDEX_TYPE_UINT16), dots));

  scene_.state.assembly.primitiveRestartEnable = VK_FALSE;
  scene_.state.dynamic = {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE};
  if (GetParam().topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN)
    scene_.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  const auto setState = [](VkCommandBuffer commands) {
    vkCmdSetPrimitiveTopology(commands, GetParam().topology);
    vkCmdSetPrimitiveRestartEnable(commands, VK_TRUE);
  };
  EXPECT_TRUE(showsDots(draw<uint32_t>(VK_INDEX_TYPE_UINT32, setState), dots));
}

class ProvokingVertices : public Topologies {};

TEST_P(ProvokingVertices, GiveFlatValues) {
  for (const bool isLast : {false, true}) {
    Words expected;
    forEachPrimitive(
        [&](const Words& run, uint32_t i, uint32_t) { expected.push_back(run.at(GetParam().provoking(i, isLast))); });
    const Buffer seen = makeBuffer(gpu_, expected.size() * 4);
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT mode{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
        VkProvokingVertexModeEXT(isLast)};
    scene_.state.raster.pNext = &mode;
    scene_.descriptors = [&](Gpu&) { return Descriptors{storage(seen)}; };
    scene_.state.fragment = R"(
        layout(location = 0) flat in int index;
        layout(location = 0) out vec4 result;
        layout(binding = 0) buffer Seen { int seen[]; };
        void main() { seen[gl_PrimitiveID] = index; result = vec4(index / 255.0); })";
    draw<uint16_t>(VK_INDEX_TYPE_UINT16);
    EXPECT_TRUE(sameWords(seen.words(), expected)) << (isLast ? "last" : "first");
  }
}

std::string nameOf(const testing::TestParamInfo<Rule>& info) { return info.param.name; }
void PrintTo(const Rule& rule, std::ostream* stream) { *stream << rule.name; }

INSTANTIATE_TEST_SUITE_P(Every, Topologies, testing::ValuesIn(kRules), nameOf);
INSTANTIATE_TEST_SUITE_P(Every, ProvokingVertices, testing::ValuesIn(std::begin(kRules), std::end(kRules) - 1), nameOf);

}  // namespace
}  // namespace vkreel::test
