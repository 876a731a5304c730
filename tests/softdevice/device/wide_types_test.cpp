// Types of 8, 16 and 64 bits, and subgroup operations, against the same arithmetic in C++.
#include "tests/softdevice/device/harness/everything.h"

namespace vkreel::test {
namespace {

constexpr uint32_t kCount = 96;

class WideTypes : public FullDevice {
 protected:
  // `expression` has `uint i`, and the random `uint64_t a` and `b`. The result is widened to 64 bits.
  void expect(const std::string& expression, const std::function<uint64_t(uint64_t, uint64_t)>& equation) {
    const std::vector<uint64_t> inputs = reinterpret<uint64_t>(Random(1).integers<uint32_t>(4 * kCount));
    const Buffer results = makeBuffer(gpu_, 8 * kCount);
    dispatch(gpu_,
             R"(#extension GL_EXT_shader_explicit_arithmetic_types : require
        layout(local_size_x = 32) in;
        layout(binding = 0) readonly buffer Inputs { u64vec2 inputs[]; };
        layout(binding = 0) readonly buffer Bytes { uint8_t bytes[]; };
        layout(binding = 0) readonly buffer Shorts { int16_t shorts[]; };
        layout(binding = 1) buffer Results { uint64_t results[]; };
        void main() {
          uint i = gl_GlobalInvocationID.x;
          uint64_t a = inputs[i].x, b = inputs[i].y;
          results[i] = uint64_t()" +
                 expression + "); }",
             {storage(makeBuffer(gpu_, inputs)), storage(results)}, {kCount / 32, 1, 1});
    std::vector<uint64_t> expected(kCount);
    for (size_t i = 0; i < kCount; ++i) expected[i] = equation(inputs[2 * i], inputs[2 * i + 1]);
    EXPECT_TRUE(sameWords(results.words(), reinterpret<uint32_t>(expected))) << expression;
  }
};

TEST_F(WideTypes, NarrowIntegersWrapAndKeepTheirSign) {
  expect("uint8_t(a) * uint8_t(b) + uint8_t(200)", [](auto a, auto b) { return uint8_t(a * b + 200); });
  expect("int64_t(int8_t(a) >> int8_t(b & 7))", [](auto a, auto b) { return int8_t(a) >> (b & 7); });
  expect("int64_t(min(int16_t(a), int16_t(b)))", [](auto a, auto b) { return std::min(int16_t(a), int16_t(b)); });
  expect("uint16_t(a) / uint16_t(b % 50 + 1)", [](auto a, auto b) { return uint16_t(a) / (b % 50 + 1); });
  expect("bytes[16 * i + 3] + int64_t(shorts[8 * i + 5])",
         [](auto a, auto b) { return uint8_t(a >> 24) + int16_t(b >> 16); });
}

TEST_F(WideTypes, LongIntegers) {
  expect("a * b + (a >> (b & 63))", [](auto a, auto b) { return a * b + (a >> (b & 63)); });
  expect("int64_t(a) / int64_t(b >> 40 | 1)", [](auto a, auto b) { return int64_t(a) / int64_t(b >> 40 | 1); });
  expect("packUint2x32(unpackUint2x32(a).yx)", [](auto a, auto) { return std::rotl(a, 32); });
}

TEST_F(WideTypes, DoublesAreExactlyRounded) {
  expect("doubleBitsToUint64(sqrt(double(a)) / double(b))",
         [](auto a, auto b) { return std::bit_cast<uint64_t>(std::sqrt(double(a)) / double(b)); });
  expect("floatBitsToUint(float(double(a >> 12)))",
         [](auto a, auto) { return std::bit_cast<uint32_t>(float(a >> 12)); });
}

// Between 2048 and 4096 a half holds only even numbers, and a tie goes to a multiple of 4.
TEST_F(WideTypes, HalvesRoundAfterEachOperation) {
  expect("float16_t(a % 1024 + 1024) + float16_t(b % 1024 + 1024) - float16_t(2048)", [](auto a, auto b) {
    const uint64_t sum = a % 1024 + b % 1024;
    return sum % 2 == 0 ? sum : (sum + 1) / 4 * 4;
  });
}

using Subgroups = FullDevice;

TEST_F(Subgroups, OperationsSeeOnlyActiveInvocations) {
  const Buffer results = makeBuffer(gpu_, 16 * kCount + 4);
  dispatch(gpu_, R"(#extension GL_KHR_shader_subgroup_arithmetic : require
      #extension GL_KHR_shader_subgroup_ballot : require
      #extension GL_KHR_shader_subgroup_shuffle : require
      layout(local_size_x = 96) in;
      layout(binding = 0) buffer Results { uvec4 results[96]; uint size; };
      void main() {
        uint i = gl_SubgroupID * gl_SubgroupSize + gl_SubgroupInvocationID;
        size = gl_SubgroupSize;
        uint neighbour = subgroupShuffleXor(i * i, 1);
        if (i % 3 != 0)
          results[i] = uvec4(subgroupExclusiveAdd(i), subgroupBallot(i % 5 != 0).x, subgroupBroadcastFirst(i), neighbour);
      })",
           {storage(results)});
  const uint32_t size = results.words().back();
  Words expected(4 * kCount);
  for (uint32_t i = 0; i < kCount; ++i) {
    if (i % 3 == 0) continue;
    const uint32_t first = i / size * size;
    for (uint32_t other = first; other < first + size; ++other) {
      if (other % 3 == 0) continue;
      expected[4 * i] += other < i ? other : 0;
      expected[4 * i + 1] |= uint32_t{other % 5 != 0} << (other - first);
    }
    expected[4 * i + 2] = first + (first % 3 == 0);
    expected[4 * i + 3] = (i ^ 1) * (i ^ 1);
  }
  expected.push_back(size);
  EXPECT_TRUE(sameWords(results.words(), expected));
}

}  // namespace
}  // namespace vkreel::test
