// The primitives of every topology, against the equations of "Primitive Topologies".
#include "tests/replayer/analysis/captured_scenes.h"

namespace vkreel::test {
namespace {

using Numbers = std::vector<int>;

constexpr uint16_t kRestart = 0xffff;
constexpr int kPatchSize = 5;

struct Equation {
  const char* name;
  int (*count)(int vertices);
  Numbers (*primitive)(int i, int n);
  int (*firstProvoking)(int i);
  int (*lastProvoking)(int i);
};

Numbers stripWithAdjacency(int i, int n) {
  if (n == 1) return {0, 1, 2, 5, 4, 3};
  if (i == 0) return {0, 1, 2, 6, 4, 3};
  const int far = i == n - 1 ? 2 * i + 5 : 2 * i + 6;
  if (i % 2 == 0) return {2 * i, 2 * i - 2, 2 * i + 2, far, 2 * i + 4, 2 * i + 3};
  return {2 * i, 2 * i + 3, 2 * i + 4, far, 2 * i + 2, 2 * i - 2};
}

// In the order of VkPrimitiveTopology.
const Equation kEquations[] = {
    {"POINT_LIST", [](int v) { return v; }, [](int i, int) { return Numbers{i}; }, [](int i) { return i; },
     [](int i) { return i; }},
    {"LINE_LIST", [](int v) { return v / 2; }, [](int i, int) { return Numbers{2 * i, 2 * i + 1}; },
     [](int i) { return 2 * i; }, [](int i) { return 2 * i + 1; }},
    {"LINE_STRIP", [](int v) { return std::max(0, v - 1); }, [](int i, int) { return Numbers{i, i + 1}; },
     [](int i) { return i; }, [](int i) { return i + 1; }},
    {"TRIANGLE_LIST", [](int v) { return v / 3; }, [](int i, int) { return Numbers{3 * i, 3 * i + 1, 3 * i + 2}; },
     [](int i) { return 3 * i; }, [](int i) { return 3 * i + 2; }},
    {"TRIANGLE_STRIP", [](int v) { return std::max(0, v - 2); },
     [](int i, int) { return Numbers{i, i + (1 + i % 2), i + (2 - i % 2)}; }, [](int i) { return i; },
     [](int i) { return i + 2; }},
    {"TRIANGLE_FAN", [](int v) { return std::max(0, v - 2); }, [](int i, int) { return Numbers{i + 1, i + 2, 0}; },
     [](int i) { return i + 1; }, [](int i) { return i + 2; }},
    {"LINE_LIST_WITH_ADJACENCY", [](int v) { return v / 4; },
     [](int i, int) { return Numbers{4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3}; }, [](int i) { return 4 * i + 1; },
     [](int i) { return 4 * i + 2; }},
    {"LINE_STRIP_WITH_ADJACENCY", [](int v) { return std::max(0, v - 3); },
     [](int i, int) { return Numbers{i, i + 1, i + 2, i + 3}; }, [](int i) { return i + 1; },
     [](int i) { return i + 2; }},
    {"TRIANGLE_LIST_WITH_ADJACENCY", [](int v) { return v / 6; },
     [](int i, int) { return Numbers{6 * i, 6 * i + 1, 6 * i + 2, 6 * i + 3, 6 * i + 4, 6 * i + 5}; },
     [](int i) { return 6 * i; }, [](int i) { return 6 * i + 4; }},
    {"TRIANGLE_STRIP_WITH_ADJACENCY", [](int v) { return std::max(0, v - 4) / 2; }, stripWithAdjacency,
     [](int i) { return 2 * i; }, [](int i) { return 2 * i + 4; }},
    {"PATCH_LIST", [](int v) { return v / kPatchSize; },
     [](int i, int) { return Numbers{5 * i, 5 * i + 1, 5 * i + 2, 5 * i + 3, 5 * i + 4}; }, nullptr, nullptr},
};

// The draw starts at position 2. Its runs have 13, 1, 0, 6 and 1,103 indices; the last is long enough to be cut up.
std::vector<uint16_t> makeIndices() {
  std::vector<uint16_t> indices = {99, kRestart};
  for (const int length : {13, 1, 0, 6, 1103}) {
    for (int i = 0; i < length; ++i) indices.push_back(100 + indices.size() * 37 % 1500);
    indices.push_back(kRestart);
  }
  indices.pop_back();
  return indices;
}

class Assembly : public CapturedScenes, public testing::WithParamInterface<int> {
 protected:
  Scene sceneFor(const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT& mode) const {
    Scene scene;
    scene.state = {.vertex =
                       "layout(location = 0) out ivec2 who; void main() { who = ivec2(gl_VertexIndex, "
                       "gl_InstanceIndex); gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; }",
                   .fragment = "",
                   .bindings = {},
                   .attributes = {},
                   .assembly = {.topology = VkPrimitiveTopology(GetParam()), .primitiveRestartEnable = VK_TRUE}};
    scene.state.raster.pNext = &mode;
    if (GetParam() == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) {
      scene.state.patchControlPoints = kPatchSize;
      scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, "layout(vertices = 1) out; void main() {}");
      scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, "layout(quads) in; void main() {}");
    }
    scene.draw = [this](const Pass& pass) {
      vkCmdBindIndexBuffer(pass.commands, makeBuffer(pass.gpu, indices_).handle, 0, VK_INDEX_TYPE_UINT16);
      vkCmdDrawIndexed(pass.commands, countOf(indices_) - 2, 2, 2, -90, 7);
      vkCmdDraw(pass.commands, 17, 1, 4, 0);
    };
    return scene;
  }

  // `vertexAt` takes a position, and gives its VertexIndex.
  void addRun(Json& primitives, int start, int length, int instance, bool provokesLast,
              const std::function<int(int)>& vertexAt) const {
    const int count = equation_.count(length);
    for (int i = 0; i < count; ++i) {
      Json& primitive = primitives.emplace_back(Json{{"instance", instance}, {"provoking", nullptr}});
      for (const int v : equation_.primitive(i, count)) {
        primitive["positions"].push_back(start + v);
        primitive["vertices"].push_back(vertexAt(start + v));
      }
      if (const auto provoking = provokesLast ? equation_.lastProvoking : equation_.firstProvoking)
        primitive["provoking"] = vertexAt(start + provoking(i));
    }
  }

  int droppedOf(int length) const {
    const int count = equation_.count(length);
    return length - (count == 0 ? 0 : std::ranges::max(equation_.primitive(count - 1, count)) + 1);
  }

  void expectPrimitives(const Json& draw, const Json& expected) const {
    EXPECT_EQ(draw["topology"], std::string("VK_PRIMITIVE_TOPOLOGY_") + equation_.name);
    ASSERT_EQ(draw["primitives"].size(), expected.size());
    const Json& shaded = draw["stages"][1]["primitives"];
    for (size_t i = 0; i < expected.size(); ++i) {
      for (const auto& [key, value] : expected[i].items())
        ASSERT_EQ(draw["primitives"][i][key], value) << key << " of primitive " << i;
      // Nothing reads this output, and without a geometry shader no adjacent vertex is shaded.
      const Json adjacent = draw["primitives"][i].value("adjacent", Json::array());
      for (size_t corner = 0; corner < expected[i]["vertices"].size(); ++corner) {
        const Json& vertex = expected[i]["vertices"][corner];
        const Json& outputs = shaded[i]["corners"][corner];
        ASSERT_EQ(outputs.is_null(), std::ranges::count(adjacent, vertex) != 0) << "primitive " << i;
        ASSERT_TRUE(outputs.is_null() || outputs["who"] == Json({vertex, expected[i]["instance"]}))
            << outputs << " in primitive " << i;
      }
    }
  }

  const Equation& equation_ = kEquations[GetParam()];
  const std::vector<uint16_t> indices_ = makeIndices();
};

TEST_P(Assembly, FollowsTheEquations) {
  constexpr auto kType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT;
  const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT first{kType, nullptr,
                                                                       VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT};
  const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT last{kType, nullptr,
                                                                      VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT};
  capture({sceneFor(first), sceneFor(last)});

  const std::pair<int, int> runs[] = {{2, 13}, {16, 1}, {18, 0}, {19, 6}, {26, 1103}};
  for (const bool provokesLast : {false, true}) {
    Json expected = Json::array();
    for (const int instance : {7, 8}) {
      for (const auto& [start, length] : runs)
        addRun(expected, start, length, instance, provokesLast, [&](int position) { return indices_[position] - 90; });
    }
    const Json indexed = draw(1 + provokesLast, 1);
    expectPrimitives(indexed, expected);
    Json ends = Json::array();
    for (const auto& [start, length] : runs) {
      const bool isRestart = start + length < std::ssize(indices_);
      if (isRestart || droppedOf(length) > 0)
        ends.push_back({{"position", start + length}, {"restart", isRestart}, {"dropped", droppedOf(length)}});
    }
    EXPECT_EQ(indexed["runEnds"], ends);

    expected.clear();
    addRun(expected, 4, 17, 0, provokesLast, std::identity());
    expectPrimitives(draw(1 + provokesLast, 2), expected);
  }
}

INSTANTIATE_TEST_SUITE_P(Each, Assembly, testing::Range(0, 11),
                         [](const auto& info) { return std::string(kEquations[info.param].name); });

}  // namespace
}  // namespace vkreel::test
