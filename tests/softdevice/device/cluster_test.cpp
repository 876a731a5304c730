// Cluster culling, against the ordinary draws that its clusters stand for.
#include "tests/softdevice/device/harness/parameters.h"

namespace vkreel::test {
namespace {

// No compiler knows the stage, so this makes one from a compute shader. Its private variables named "out0" to "out7"
// become the built-ins from 6274 on, and each memory barrier becomes OpDispatchClusterHUAWEI.
Words compileCluster(const std::string& glsl) {
  enum : uint32_t {
    kName = 5,
    kEntryPoint = 15,
    kCapability = 17,
    kTypePointer = 32,
    kVariable = 59,
    kDecorate = 71,
    kMemoryBarrier = 225
  };
  enum : uint32_t {
    kOutput = 3,
    kPrivate = 6,
    kBuiltIn = 11,
    kModel = 6272,
    kClusterCulling = 6273,
    kIndexCount = 6274,
    kDispatch = 6282
  };
  const Words& compute = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, glsl);
  std::vector<Words> instructions = {{kCapability, kClusterCulling}};
  for (auto at = compute.begin() + 5; at != compute.end(); at += *at >> 16)
    instructions.emplace_back(at, at + (*at >> 16)).front() &= 0xffff;

  std::vector<Words> decorations;
  for (Words& words : instructions) {
    if (words[0] == kName && std::memcmp(&words[2], "out", 3) == 0)
      decorations.push_back({kDecorate, words[1], kBuiltIn, kIndexCount + (words[2] >> 24) - '0'});
    if (words[0] == kTypePointer && words[2] == kPrivate) words[2] = kOutput;
    if (words[0] == kVariable && words[3] == kPrivate) words[3] = kOutput;
    if (words[0] == kMemoryBarrier) words = {kDispatch};
  }
  Words& entry = *std::ranges::find(instructions, kEntryPoint, [](const Words& words) { return words[0]; });
  entry[1] = kModel;
  for (const Words& decoration : decorations) entry.push_back(decoration[1]);
  instructions.insert(std::ranges::find(instructions, kDecorate, [](const Words& words) { return words[0]; }),
                      decorations.begin(), decorations.end());

  Words spirv(compute.begin(), compute.begin() + 5);
  for (Words& words : instructions) {
    words[0] |= countOf(words) << 16;
    spirv.insert(spirv.end(), words.begin(), words.end());
  }
  return spirv;
}

constexpr uint32_t kInvocations = 20;
constexpr uint32_t kWorkgroups = 6;

// The validation layer cannot read the shaders.
class ClusterDraws : public testing::Test {
 protected:
  ClusterDraws() {
    Random random(1);
    scene_.vertices = randomTriangles(random, 2 * kInvocations * kWorkgroups + 2);
    for (Vertex& vertex : scene_.vertices) vertex.color[3] *= 0.2F;
    for (size_t i = 0; i + 6 < scene_.vertices.size(); ++i) indices_.push_back(scene_.vertices.size() - 7 - i);
    scene_.state.attachments = {kOver};
    scene_.state.vertex = vertexShader(
        "shade.r = (ID % 5) / 4.0; shade.g *= gl_InstanceIndex % 3;",
        "#extension GL_ARB_shader_draw_parameters : require\nlayout(push_constant) uniform Pushed { int id; };");
  }

  Texels draw(const char* id, const std::function<void(const Pass&)>& commands) {
    Scene scene = scene_;
    scene.state.vertex = substitute(scene.state.vertex, "ID %", id + std::string(" %"));
    scene.draw = [&](const Pass& pass) {
      vkCmdBindIndexBuffer(pass.commands, makeBuffer(gpu_, indices_).handle, 0, VK_INDEX_TYPE_UINT32);
      commands(pass);
    };
    return render(gpu_, scene).colors[0];
  }

  // Workgroups come in order, and within one, every invocation's first cluster comes before any second.
  Texels drawOrdinarily() {
    return draw("id", [](const Pass& pass) {
      for (uint32_t group = 0; group < kWorkgroups; ++group) {
        for (const bool isIndexed : {true, false}) {
          for (uint32_t n = group * kInvocations; n < (group + 1) * kInvocations; ++n) {
            if (n % 3 == 1) continue;
            pass.bindings.push(pass.commands, {n});
            isIndexed ? vkCmdDrawIndexed(pass.commands, 3, 1, 6 * n, 6, n) : vkCmdDraw(pass.commands, 6, 2, 6 * n, 1);
          }
        }
      }
    });
  }

  Texels drawClusters(const Commands& commands) {
    scene_.state.otherStages[VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI] = compileCluster(R"(
        layout(local_size_x = 20) in;
        uint out0, out1, out2, out3, out4, out5, out6, out7;
        void main() {
          uint n = (gl_WorkGroupID.x + gl_WorkGroupID.y * gl_NumWorkGroups.x) * 20 + gl_LocalInvocationID.x;
          if (n % 3 == 1) return;
          out7 = n;
          out0 = 3, out2 = 1, out3 = 6 * n, out5 = 6, out6 = n;
          memoryBarrier();
          out0 = 0, out1 = 6, out2 = 2, out4 = 6 * n, out6 = 1;
          memoryBarrier();
        })");
    return draw("gl_DrawIDARB", [&](const Pass& pass) { commands(pass.commands); });
  }

  Gpu gpu_{withEverything(driverUnderTestUnvalidated())};
  Scene scene_;
  Words indices_;
};

TEST_F(ClusterDraws, DrawCluster) {
  const Texels expected = drawOrdinarily();
  EXPECT_TRUE(agree(
      drawClusters([&](VkCommandBuffer commands) { VKREEL_CALL(gpu_, vkCmdDrawClusterHUAWEI)(commands, 3, 2, 1); }),
      expected));
}

TEST_F(ClusterDraws, DrawClusterIndirect) {
  const Texels expected = drawOrdinarily();
  VkBuffer grid = makeBuffer(gpu_, Words{99, 2, 3, 1}).handle;
  EXPECT_TRUE(agree(drawClusters([&](VkCommandBuffer commands) {
                      VKREEL_CALL(gpu_, vkCmdDrawClusterIndirectHUAWEI)(commands, grid, 4);
                    }),
                    expected));
}

}  // namespace
}  // namespace vkreel::test
