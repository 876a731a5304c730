// The shader compiler: random programs in each stage, specialisation, and the layouts of blocks.
#include "tests/softdevice/device/harness/evaluate.h"
#include "tests/softdevice/device/harness/random_shader.h"
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

using Shaders = AgainstLavapipe;

class RandomShaders : public AgainstLavapipe, public testing::WithParamInterface<uint32_t> {
 protected:
  // The programs are split among several tests so that they can run side by side.
  uint32_t seed(uint32_t index) const { return 100 * GetParam() + index; }
};

TEST_P(RandomShaders, Compute) {
  for (uint32_t index = 0; index < 5; ++index) {
    const std::string program = randomProgram(seed(index));
    const auto run = [&](Gpu& gpu) { return evaluate(gpu, program, "scramble(i)", {}, 203, kUvec4); };
    EXPECT_TRUE(agree(run(ours_), run(reference_))) << "seed " << seed(index);
  }
}

TEST_P(RandomShaders, VertexAndFragment) {
  Random random(seed(50));
  Scene scene{.colorFormats = {kUvec4}, .vertices = randomTriangles(random, 15)};
  scene.state.vertex =
      vertexShader("key = scramble(gl_VertexIndex);", randomProgram(seed(50)) + "layout(location = 1) out uvec4 key;");
  scene.state.fragment = randomProgram(seed(51)) + R"(
        layout(location = 1) flat in uvec4 key;
        layout(location = 0) out uvec4 result;
        void main() {
          result = scramble(uint(gl_FragCoord.x) + 256 * uint(gl_FragCoord.y)) + key;
          for (uint turn = 0; turn < (result.x & 3); ++turn) if ((result[turn + 1] & 7) == 0) discard;
        })";
  EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {})) << "seed " << seed(50);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomShaders, testing::Range(0u, 4u));

TEST(Specialization, SetsConstantsExpressionsArraySizesAndTheWorkgroupSize) {
  Gpu gpu;
  const std::string shader = R"(
      layout(local_size_x = 2, local_size_x_id = 9) in;
      layout(constant_id = 0) const int kCount = 2;
      layout(constant_id = 1) const bool kNegate = false;
      layout(constant_id = 2) const float kScale = 1;
      layout(constant_id = 3) const uint kUntouched = 1000;
      const int kLength = kCount * 2 + 1;
      const ivec2 kPair = ivec2(kLength, kCount << 4).yx;
      const int kSign = kNegate && kCount > 1 ? -1 : 1;
      layout(binding = 0) buffer Results { int results[]; };
      void main() {
        int squares[kLength];
        for (int i = 0; i < kLength; ++i) squares[i] = i * i;
        uint id = gl_LocalInvocationIndex;
        results[id] = kSign * int(kScale * squares[kLength - 1 - id]) + kPair.x + int(kUntouched + gl_WorkGroupSize.x);
      })";
  struct Values {
    uint32_t groupSize;
    float scale;
    VkBool32 negate;
    int count;
  };
  // No shader has constant 77.
  const VkSpecializationMapEntry entries[] = {{0, offsetof(Values, count), 4},
                                              {1, offsetof(Values, negate), 4},
                                              {2, offsetof(Values, scale), 4},
                                              {9, offsetof(Values, groupSize), 4},
                                              {77, 0, 4}};
  const Values defaults{2, 1, VK_FALSE, 2};
  for (const Values& values : {defaults, Values{5, 2, VK_TRUE, 3}, Values{19, 3, VK_FALSE, 10}}) {
    const VkSpecializationInfo info{countOf(entries), entries, sizeof values, &values};
    const Buffer results = makeBuffer(gpu, 32 * 4);
    const Kernel kernel(gpu, shader, {storage(results)}, values.count == defaults.count ? nullptr : &info);
    gpu.run([&](VkCommandBuffer commands) { kernel.dispatch(commands); });
    Words expected(32);
    for (uint32_t id = 0; id < values.groupSize; ++id) {
      const uint32_t scaled = static_cast<uint32_t>(values.scale) * (2 * values.count - id) * (2 * values.count - id);
      expected[id] = (values.negate ? -scaled : scaled) + 16 * values.count + 1000 + values.groupSize;
    }
    EXPECT_TRUE(sameWords(results.words(), expected));
  }
}

// Whole structures and single members are copied from std140 to std430, and padding must stay as it was.
TEST_F(Shaders, BlocksAreReadAndWrittenByTheirLayouts) {
  const std::string shader = R"(
      layout(local_size_x = 6) in;
      struct Inner { vec3 direction; uint id; ivec2 pair[2]; };
      struct Item { float weights[3]; mat3x2 columns; Inner inner[2]; uint last; };
      layout(binding = 0, std140) uniform From { Item items[6]; layout(row_major) mat4x3 rows[2]; } from;
      layout(binding = 1, std430) buffer To { uint count; layout(row_major) mat2x3 rows[6]; vec4 picked[6]; Item items[]; } to;
      void main() {
        uint i = gl_LocalInvocationID.x;
        Item item = from.items[5 - i];
        item.inner[i & 1].pair[i / 3].y = int(i);
        item.columns[i % 3] = item.inner[i / 3].direction.zx;
        to.items[i] = item;
        to.rows[i] = mat2x3(from.rows[i & 1]);
        to.rows[i][i & 1][i % 3] = from.items[i].weights[i % 3];
        to.picked[i] = vec4(from.rows[i / 3][i % 4], from.items[i].columns[i % 3][i & 1]);
        if (i == 0) to.count = to.items.length();
      })";
  const auto run = [&](Gpu& gpu) {
    Random random(1);
    const Buffer from = makeBuffer(gpu, random.vec4s(128));
    const Buffer to = makeBuffer(gpu, random.vec4s(128));
    dispatch(gpu, shader, {withType(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, storage(from)), storage(to, 256, 1500)});
    return to.words();
  };
  EXPECT_TRUE(sameWords(run(ours_), run(reference_)));
}

TEST_F(Shaders, SpecialFloatsCompareAndConvert) {
  const std::string declarations = R"(
      layout(binding = 0) buffer Values { float values[]; };
      uvec4 classify(float a, float b) {
        uint finite = uint(!isnan(a) && !isnan(b));
        uvec4 tests = uvec4(a < b, a == b, a >= b, a != b) * finite;
        return uvec4(tests.x + 2 * tests.y + 4 * tests.z + 8 * tests.w, uint(isnan(a)) + 2 * uint(isinf(a)),
                     abs(a) < 2e9 ? uint(int(a)) : 0, a >= 0 && a < 4.2e9 ? uint(a) ^ floatBitsToUint(float(uint(a))) : 0);
      })";
  const std::vector<float> values = {0,    -0.0f, 1.5f,  -1.5f,    0.99f,     1e9f, -1e9f,
                                     3e9f, 4e9f,  3e38f, INFINITY, -INFINITY, NAN};
  const auto run = [&](Gpu& gpu) {
    return evaluate(gpu, declarations, "classify(values[i / 13], values[i % 13])", {storage(makeBuffer(gpu, values))},
                    13 * 13, kUvec4);
  };
  EXPECT_TRUE(agree(run(ours_), run(reference_)));
}

}  // namespace
}  // namespace vkreel::test
