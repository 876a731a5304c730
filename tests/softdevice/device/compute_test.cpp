// Dispatches, shared memory, barriers, atomics and storage images.
#include <numeric>

#include "tests/softdevice/device/harness/evaluate.h"

namespace vkreel::test {
namespace {

using Compute = AgainstLavapipe;

TEST_F(Compute, BuiltInsOfDirectIndirectAndBasedDispatches) {
  // 45 invocations fill no number of lanes.
  const std::string shader = R"(
      layout(local_size_x = 5, local_size_y = 3, local_size_z = 3) in;
      layout(binding = 0) buffer Results { uvec4 results[]; };
      uint digits(uvec3 id) { return id.x + 100 * id.y + 10000 * id.z; }
      void main() {
        uvec3 at = gl_GlobalInvocationID;
        results[at.x + 20 * (at.y + 9 * at.z)] += uvec4(digits(gl_LocalInvocationID), digits(gl_WorkGroupID), digits(gl_NumWorkGroups), gl_LocalInvocationIndex + 1);
      })";
  const auto run = [&](Gpu& gpu) {
    const Buffer results = makeBuffer(gpu, 20 * 9 * 6 * sizeof(Vec4));
    const Kernel kernel(gpu, shader, {storage(results)});
    gpu.run([&](VkCommandBuffer commands) {
      kernel.dispatch(commands, {4, 2, 2});
      fullBarrier(commands);
      vkCmdDispatch(commands, 3, 0, 1);
      vkCmdDispatchIndirect(commands, makeBuffer(gpu, Words{9, 2, 3, 1}).handle, 4);
      fullBarrier(commands);
      vkCmdDispatchBase(commands, 1, 2, 1, 2, 1, 1);
    });
    return results.words();
  };
  EXPECT_TRUE(sameWords(run(ours_), run(reference_)));
}

// A prefix sum needs every barrier, here in a loop in a function, and private values must live across them.
TEST(SharedMemory, APrefixSumAcrossBarriers) {
  Gpu gpu;
  for (const uint32_t size : {3u, 37u, 128u}) {
    constexpr uint32_t kGroups = 9;
    const Words values = Random(size).integers<uint32_t>(size_t{size} * kGroups);
    const Buffer buffer = makeBuffer(gpu, values);
    dispatch(gpu,
             substitute(R"(
        layout(local_size_x = $) in;
        layout(binding = 0) buffer Values { uint values[]; };
        shared uint sums[$];
        void addFrom(uint id, uint distance) {
          barrier();
          uint earlier[2] = uint[](0, 0);
          if (id >= distance) earlier[id & 1] = sums[id - distance];
          barrier();
          sums[id] += earlier[0] + earlier[1];
        }
        void main() {
          uint id = gl_LocalInvocationID.x;
          sums[id] = values[gl_GlobalInvocationID.x];
          if (gl_WorkGroupID.x != 4) {
            for (uint distance = 1; distance < $; distance *= 2) addFrom(id, distance);
          }
          values[gl_GlobalInvocationID.x] = sums[id];
        })",
                        "$", std::to_string(size)),
             {storage(buffer)}, {kGroups, 1, 1});
    Words expected = values;
    for (size_t group = 0; group < kGroups; ++group) {
      uint32_t* first = &expected[group * size];
      if (group != 4) std::partial_sum(first, first + size, first);
    }
    EXPECT_TRUE(sameWords(buffer.words(), expected)) << "workgroups of " << size;
  }
}

// These operations commute, so their end result does not depend on the order.
TEST_F(Compute, AtomicsOnBuffersSharedMemoryImagesAndTexelBuffers) {
  const std::string shader = R"(
      layout(local_size_x = 50) in;
      layout(binding = 0) buffer Words { uint words[64]; int signedWords[16]; uint groups[]; };
      layout(binding = 1, r32ui) uniform uimage2D image;
      layout(binding = 2, r32i) uniform iimageBuffer texels;
      shared uint sum;
      shared int least;
      void main() {
        uint id = gl_GlobalInvocationID.x, value = id * 2654435761u, slot = value >> 29;
        if (gl_LocalInvocationIndex == 0) { sum = 0; least = 0; }
        barrier();
        if (id % 3 != 0) {
          atomicAdd(words[slot], value);
          atomicMin(words[8 + slot], value << 3);
          atomicMax(words[16 + slot], value << 3);
          atomicAnd(words[24 + slot], ~(1u << id % 23));
          atomicOr(words[32 + slot], 1u << id % 23);
          atomicXor(words[40 + slot], value);
          atomicMin(signedWords[slot], int(value << 3));
          atomicMax(signedWords[8 + slot], int(value << 3));
          atomicAdd(sum, value);
          atomicMin(least, int(value));
          imageAtomicAdd(image, ivec2(slot, id & 1), value);
          imageAtomicMax(image, ivec2(slot, 2), value << 3);
          imageAtomicMin(texels, int(slot), int(value << 3));
        }
        barrier();
        if (gl_LocalInvocationIndex == 49) groups[gl_WorkGroupID.x] = sum ^ uint(least);
      })";
  const auto run = [&](Gpu& gpu) {
    const Buffer words = makeBuffer(gpu, Random(1).integers<uint32_t>(128));
    const Buffer texels = makeBuffer(gpu, Random(2).integers<uint32_t>(8));
    const Image image = makeRandomImage(
        gpu, {.format = VK_FORMAT_R32_UINT, .extent = {8, 3, 1}, .usage = VK_IMAGE_USAGE_STORAGE_BIT}, 3);
    dispatch(gpu, shader,
             {storage(words), storage(image),
              texelBuffer(gpu, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, texels, VK_FORMAT_R32_SINT)},
             {40, 1, 1});
    return std::array{words.words(), reinterpret<uint32_t>(download(gpu, image).bytes), texels.words()};
  };
  const auto actual = run(ours_);
  const auto expected = run(reference_);
  for (size_t binding = 0; binding < actual.size(); ++binding)
    EXPECT_TRUE(sameWords(actual[binding], expected[binding])) << "binding " << binding;
}

// In whatever order they run, the values that these return must be those of some order.
TEST(Atomics, ReturnEachValueOnce) {
  Gpu gpu;
  constexpr uint32_t kCount = 999;
  const Buffer counters = makeBuffer(gpu, 3 * 4);
  const Texels returned = evaluate(gpu, R"(
      layout(binding = 0) coherent buffer Counters { uint added, exchanged, compared; };
      uint takeByComparing() {
        for (uint seen = 0;;) {
          uint before = atomicCompSwap(compared, seen, seen + 1);
          if (before == seen) return seen;
          seen = before;
        }
      })",
                                   "uvec4(atomicAdd(added, 1), atomicExchange(exchanged, i + 1), takeByComparing(), 0)",
                                   {storage(counters)}, kCount, kUvec4);
  Words everyValue(kCount + 1);
  std::iota(everyValue.begin(), everyValue.end(), 0);
  for (int operation = 0; operation < 3; ++operation) {
    Words seen = {counters.words()[operation]};
    for (uint32_t index = 0; index < kCount; ++index)
      seen.push_back(static_cast<uint32_t>(returned.at(index)[operation]));
    std::ranges::sort(seen);
    EXPECT_TRUE(sameWords(seen, everyValue)) << "operation " << operation;
  }
}

TEST(StorageImages, OfEveryTypeAreAddressedByTexel) {
  Gpu gpu;
  const struct {
    const char* suffix;
    const char* coordinates;
    ImageShape shape;
  } kinds[] = {
      {"1D", "i", {.extent = {36, 1, 1}, .type = VK_IMAGE_VIEW_TYPE_1D}},
      {"1DArray", "ivec2(i % 9, i / 9)", {.extent = {9, 1, 1}, .type = VK_IMAGE_VIEW_TYPE_1D_ARRAY, .layers = 4}},
      {"2DArray",
       "ivec3(i % 3, i / 3 % 4, i / 12)",
       {.extent = {3, 4, 1}, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY, .layers = 3}},
      {"3D", "ivec3(i % 3, i / 3 % 4, i / 12)", {.extent = {3, 4, 3}, .type = VK_IMAGE_VIEW_TYPE_3D}},
      {"Cube", "ivec3(i % 3, i / 3 % 3, i / 9)", {.extent = {3, 3, 1}, .type = VK_IMAGE_VIEW_TYPE_CUBE, .layers = 6}},
  };
  for (auto [suffix, coordinates, shape] : kinds) {
    shape.format = VK_FORMAT_R32_UINT;
    shape.usage = VK_IMAGE_USAGE_STORAGE_BIT;
    const Image image = makeRandomImage(gpu, shape, 1);
    Words expected = reinterpret<uint32_t>(download(gpu, image).bytes);
    dispatch(gpu,
             substitute(substitute(R"(
        layout(binding = 0, r32ui) uniform uimage$ image;
        void main() {
          int i = int(gl_GlobalInvocationID.x);
          imageStore(image, #, imageLoad(image, #) * 3 + i + imageSize(image).x);
        })",
                                   "$", suffix),
                        "#", coordinates),
             {storage(image)}, {countOf(expected), 1, 1});
    for (uint32_t index = 0; index < expected.size(); ++index)
      expected[index] = expected[index] * 3 + index + shape.extent.width;
    EXPECT_TRUE(sameWords(reinterpret<uint32_t>(download(gpu, image).bytes), expected)) << suffix;
  }
}

}  // namespace
}  // namespace vkreel::test
