// Tessellation, geometry shaders, transform feedback and the queries that count their work.
#include <set>

#include "tests/softdevice/device/harness/everything.h"

namespace vkreel::test {
namespace {

using Levels = std::array<float, 6>;  // outer, then inner

// The vertices that `scene` captures in each of some buffers, as far as their counters say.
std::vector<Words> capture(Gpu& gpu, Scene scene, const std::vector<size_t>& sizes, const Commands& draw) {
  std::vector<Buffer> buffers;
  const Buffer counters = makeBuffer(gpu, 16, kFeedbackUsage);
  scene.draw = [&](const Pass& pass) {
    const VkDeviceSize offsets[] = {0, 4, 8, 12};
    for (const size_t size : sizes) {
      buffers.push_back(makeBuffer(gpu, size, kFeedbackUsage));
      VKREEL_CALL(gpu, vkCmdBindTransformFeedbackBuffersEXT)(pass.commands, countOf(buffers) - 1, 1,
                                                             &buffers.back().handle, offsets, nullptr);
    }
    VKREEL_CALL(gpu, vkCmdBeginTransformFeedbackEXT)(pass.commands, 0, 0, nullptr, nullptr);
    draw(pass.commands);
    VKREEL_CALL(gpu, vkCmdEndTransformFeedbackEXT)(pass.commands, 0, countOf(sizes),
                                                   std::vector(4, counters.handle).data(), offsets);
  };
  render(gpu, scene);
  std::vector<Words> captured;
  for (const Buffer& buffer : buffers) {
    captured.push_back(buffer.words());
    captured.back().resize(counters.words()[captured.size() - 1] / 4);
  }
  return captured;
}

Scene withoutAttributes(VkPrimitiveTopology topology, const std::string& vertex) {
  Scene scene;
  scene.state = {
      .vertex = vertex, .fragment = "", .bindings = {}, .attributes = {}, .assembly = {.topology = topology}};
  scene.state.raster.rasterizerDiscardEnable = VK_TRUE;
  return scene;
}

// The (u, v) of the vertices of each primitive.
std::vector<float> tessellate(Gpu& gpu, const std::string& mode, const Levels& levels) {
  Scene scene = withoutAttributes(VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, "void main() {}");
  scene.state.patchControlPoints = 1;
  scene.descriptors = [&](Gpu&) {
    return Descriptors{storage(makeBuffer(gpu, std::vector(levels.begin(), levels.end())))};
  };
  scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
      layout(vertices = 1) out;
      layout(binding = 0) readonly buffer Levels { float outer[4], inner[2]; };
      void main() { gl_TessLevelOuter = outer; gl_TessLevelInner = inner; })");
  scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, "layout(" + mode + R"() in;
      layout(location = 0, xfb_offset = 0) out vec2 place;
      void main() { place = gl_TessCoord.xy; gl_PointSize = 1; })");
  return reinterpret<float>(
      capture(gpu, scene, {1 << 20}, [](VkCommandBuffer commands) { vkCmdDraw(commands, 1, 1, 0, 0); })[0]);
}

const Levels kLevels[] = {{1, 1, 1, 1, 1, 1},
                          {3, 1, 2, 5, 1, 1},
                          {4, 4, 4, 4, 4, 4},
                          {2.3F, 7.9F, 13.5F, 5.1F, 6.4F, 9.7F},
                          {64, 90, 33.3F, 2, 21.2F, 2}};
const std::string kSpacings[] = {"equal_spacing", "fractional_even_spacing", "fractional_odd_spacing"};

using Tessellation = FullDeviceAndLavapipe;

// Vulkan leaves the place of the shorter segments open. lavapipe, like GPUs, puts them where Direct3D does.
TEST_F(Tessellation, MakesThePointsThatLavapipeDoes) {
  for (const std::string domain : {"triangles", "quads", "isolines"}) {
    for (const std::string& spacing : kSpacings) {
      for (const Levels& levels : kLevels) {
        const std::string mode =
            domain + ", point_mode, " + spacing;  // NOLINT(performance-inefficient-string-concatenation)
        const std::vector<float> ours = tessellate(gpu_, mode, levels);
        const std::vector<float> theirs = tessellate(reference_, mode, levels);
        ASSERT_EQ(ours.size(), theirs.size()) << mode << ", " << levels[0];
        for (size_t i = 0; i < ours.size(); i += 2) {
          float nearest = 1;
          for (size_t j = 0; j < theirs.size(); j += 2)
            nearest = std::min(nearest, std::hypot(ours[i] - theirs[j], ours[i + 1] - theirs[j + 1]));
          ASSERT_LT(nearest, 1e-3) << mode << ", " << levels[0] << ": " << ours[i] << ", " << ours[i + 1];
        }
      }
    }
  }
}

// With the origin at the upper left, a clockwise triangle has a positive area.
TEST_F(Tessellation, CoversTheDomainOnceWithTheChosenWinding) {
  for (const auto& [mode, expected] :
       {std::pair("triangles, cw, ", 0.5), {"triangles, ccw, ", -0.5}, {"quads, cw, ", 1.0}, {"quads, ccw, ", -1.0}}) {
    for (const std::string& spacing : kSpacings) {
      for (const Levels& levels : kLevels) {
        const std::vector<float> p = tessellate(gpu_, mode + spacing, levels);
        double total = 0;
        for (size_t i = 0; i < p.size(); i += 6) {
          const double area =
              ((p[i + 2] - p[i]) * (p[i + 5] - p[i + 1]) - (p[i + 4] - p[i]) * (p[i + 3] - p[i + 1])) / 2;
          ASSERT_GE(area * expected, 0) << mode << spacing << ", " << levels[0];
          total += area;
        }
        EXPECT_NEAR(total, expected, 1e-5) << mode << spacing << ", " << levels[0];
      }
    }
  }
}

TEST_F(Tessellation, CutsAQuadAlongTheDiagonalsThatLavapipeDoes) {
  const auto edges = [](Gpu& gpu) {
    const std::vector<float> p = tessellate(gpu, "quads", {8, 8, 8, 8, 8, 8});
    std::set<std::pair<long, long>> middles;
    for (size_t i = 0; i < p.size(); i += 2) {
      const size_t next = i % 6 == 4 ? i - 4 : i + 2;
      const std::pair middle(std::lround((p[i] + p[next]) * 8),
                             std::lround(p[i + 1] * 8) * 100 + std::lround(p[next + 1] * 8));
      // Those that rise to the right, away from the outer ring.
      if (p[i] < p[next] && std::min(p[i], p[i + 1]) > 0.1 && std::max({p[next], p[next + 1], p[i + 1]}) < 0.9 &&
          p[next + 1] > 0.1)
        middles.insert(middle);
    }
    return middles;
  };
  EXPECT_EQ(edges(gpu_), edges(reference_));
}

// The inner triangles may not depend on the outer levels, and with outer levels of 1 there are none.
TEST_F(Tessellation, AnOddInnerLevelOfOneMakesNoInnerVertex) {
  const std::vector<float> p = tessellate(gpu_, "triangles, point_mode, fractional_odd_spacing", {5, 3, 7, 1, 1, 1});
  ASSERT_GE(p.size(), 2U * (5 + 3 + 7));
  for (size_t i = 0; i < p.size(); i += 2) EXPECT_EQ(std::min({p[i], p[i + 1], 1 - p[i] - p[i + 1]}), 0) << i;
}

TEST_F(Tessellation, DiscardsAPatchWithAnOuterLevelThatIsNotPositive) {
  EXPECT_TRUE(tessellate(gpu_, "quads", {2, 2, 2, 0, 2, 2}).empty());
  EXPECT_TRUE(tessellate(gpu_, "triangles", {2, NAN, 2, 2, 2, 2}).empty());
  EXPECT_FALSE(tessellate(gpu_, "triangles", {2, 2, 2, 0, -1, NAN}).empty());
}

class Feedback : public FullDevice {
 protected:
  // Invocation n of point p emits p + 1 points to stream 0, and one more to stream 2.
  Feedback() {
    scene_.state.addStage(VK_SHADER_STAGE_GEOMETRY_BIT, R"(
        layout(points, invocations = 2) in;
        layout(points, max_vertices = 8) out;
        layout(location = 0) in int index[];
        layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 4, xfb_stride = 8) out int first;
        layout(location = 1, stream = 2, xfb_buffer = 1, xfb_offset = 0) out double second;
        void main() {
          for (int i = 0; i <= index[0] % 4; ++i) { first = index[0] * 100 + gl_InvocationID * 10 + i; gl_PointSize = 1; EmitStreamVertex(0); }
          second = index[0] + 0.5 * gl_InvocationID;
          EmitStreamVertex(2);
        })");
  }

  Scene scene_ = withoutAttributes(VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                                   "layout(location = 0) out int index; void main() { index = gl_VertexIndex; }");
};

TEST_F(Feedback, KeepsPrimitiveOrderInEachStreamUntilItsBufferIsFull) {
  constexpr uint32_t kPoints = 3000;
  Words first;
  std::vector<double> second;
  for (uint32_t n = 0; n < 2 * kPoints; ++n) {
    for (uint32_t i = 0; i <= n / 2 % 4; ++i) first.insert(first.end(), {0, n / 2 * 100 + n % 2 * 10 + i});
    if (n < 1000) second.push_back(n / 2.0);
  }
  const std::vector<Words> captured =
      capture(gpu_, scene_, {1 << 20, 8004}, [](VkCommandBuffer commands) { vkCmdDraw(commands, kPoints, 1, 0, 0); });
  EXPECT_TRUE(sameWords(captured[0], first));
  EXPECT_TRUE(sameWords(captured[1], reinterpret<uint32_t>(second)));
}

TEST_F(Feedback, AnOutputThatIsNeverWrittenStillTakesItsRoom) {
  const Scene scene =
      withoutAttributes(VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                        "layout(location = 0, xfb_offset = 0) out vec3 unwritten; void main() { gl_PointSize = 1; }");
  EXPECT_EQ(capture(gpu_, scene, {400}, [](VkCommandBuffer commands) { vkCmdDraw(commands, 5, 1, 0, 0); })[0].size(),
            15U);
}

TEST_F(Feedback, QueriesCountWhatEachStageDid) {
  constexpr VkQueryPipelineStatisticFlags kStatistics =
      2 * VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_PRIMITIVES_BIT - 1;
  const struct {
    VkQueryType type;
    uint32_t stream;
    Words expected;
  } queries[] = {{VK_QUERY_TYPE_PIPELINE_STATISTICS, 0, {8, 8, 8, 16, 56}},
                 {VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT, 0, {10, 40}},
                 {VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT, 2, {16}}};
  for (const auto& query : queries) {
    VkQueryPool pool =
        gpu_.create(VkQueryPoolCreateInfo{.queryType = query.type, .queryCount = 1, .pipelineStatistics = kStatistics});
    vkResetQueryPool(gpu_.device(), pool, 0, 1);
    capture(gpu_, scene_, {80, 800}, [&](VkCommandBuffer commands) {
      VKREEL_CALL(gpu_, vkCmdBeginQueryIndexedEXT)(commands, pool, 0, 0, query.stream);
      vkCmdDraw(commands, 4, 2, 0, 0);
      VKREEL_CALL(gpu_, vkCmdEndQueryIndexedEXT)(commands, pool, 0, query.stream);
      vkCmdDraw(commands, 4, 1, 0, 0);
    });
    Words results(query.expected.size());
    check(vkGetQueryPoolResults(gpu_.device(), pool, 0, 1, results.size() * 4, results.data(), 0, 0));
    EXPECT_EQ(results, query.expected) << query.type;
  }
}

}  // namespace
}  // namespace vkreel::test
