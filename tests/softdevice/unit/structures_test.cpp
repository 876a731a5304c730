// Input assembly, image layouts, device addresses and the thread pool.
#include <gtest/gtest.h>

#include "softdevice/common/error.h"
#include "softdevice/geometry/assembly.h"
#include "softdevice/queue/thread_pool.h"
#include "softdevice/queue/work_meter.h"
#include "softdevice/shader/address_space.h"
#include "softdevice/texture/image_layout.h"

namespace vkreel::soft {
namespace {

using Triangles = std::vector<std::array<uint32_t, 3>>;

Triangles assemble(VkPrimitiveTopology topology, std::vector<uint16_t> indices) {
  Draw draw = {
      .range = {static_cast<uint32_t>(indices.size()), 1}, .topology = Topology(topology), .restartsPrimitives = true};
  indices.push_back(0);  // the padding of device memory
  draw.indices = {reinterpret_cast<const uint8_t*>(indices.data()), draw.range.count, 2};
  Triangles triangles;
  const auto collect = [&](const Segment& segment) {
    EXPECT_EQ(segment.firstPrimitiveId, triangles.size());
    for (uint32_t i = 0; i < segment.primitiveCount; ++i) {
      const Topology::Positions positions = draw.topology.positions(segment.firstPrimitive + i, segment.runPrimitives);
      triangles.push_back({positions[0], positions[1], positions[2]});
      for (uint32_t& vertex : triangles.back()) vertex = draw.indices[segment.runStart + vertex];
    }
  };
  forEachSegment(draw, kMaxSegmentPrimitives, collect, [] {});
  return triangles;
}

TEST(Assembly, FollowsTheEquationsAcrossRestarts) {
  const std::vector<uint16_t> indices = {0, 1, 2, 3, 0xffff, 4, 5, 0xffff, 0xffff, 6, 7, 8};
  EXPECT_EQ(assemble(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, indices), (Triangles{{0, 1, 2}, {1, 3, 2}, {6, 7, 8}}));
  EXPECT_EQ(assemble(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, indices), (Triangles{{1, 2, 0}, {2, 3, 0}, {7, 8, 6}}));
}

TEST(Assembly, AFanKeepsItsCentreFromSegmentToSegment) {
  std::vector<uint16_t> indices(3 * kMaxSegmentPrimitives);
  for (size_t i = 0; i < indices.size(); ++i) indices[i] = i + 10;
  const Triangles triangles = assemble(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, indices);
  ASSERT_EQ(triangles.size(), indices.size() - 2);
  for (uint32_t i = 0; i < triangles.size(); ++i) ASSERT_EQ(triangles[i], (std::array{i + 11, i + 12, 10U}));
}

VkImageCreateInfo imageOf(VkFormat format, uint32_t width, uint32_t height) {
  return {.format = format,
          .extent = {width, height, 1},
          .mipLevels = 3,
          .arrayLayers = 2,
          .samples = VK_SAMPLE_COUNT_1_BIT};
}

TEST(ImageLayout, RoundsCompressedLevelsUpToWholeBlocks) {
  const ImageLayout layout(imageOf(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 20, 10));
  const VkSubresourceLayout second = layout.subresourceLayout({VK_IMAGE_ASPECT_COLOR_BIT, 1, 0});
  EXPECT_EQ(second.rowPitch, 3 * 8);  // 10 x 5 texels, in blocks of 8 bytes
  EXPECT_EQ(second.size, 3 * 2 * 8);
}

TEST(ImageLayout, RefusesWhatItCannotHold) {
  EXPECT_THROW(ImageLayout(imageOf(VK_FORMAT_R32G32B32A32_SFLOAT, 16384, 16384)), Error);
  EXPECT_THROW(ImageLayout(imageOf(VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, 4, 4)), Error);
  EXPECT_THROW(ImageLayout(imageOf(VK_FORMAT_R8_UNORM, 4, 4)).resolve({VK_IMAGE_ASPECT_COLOR_BIT, 2, 2, 0, 1}), Error);
}

TEST(AddressSpace, FindsOnlyBytesInsideABoundBuffer) {
  std::array<uint8_t, 1000> outer = {};
  std::array<uint8_t, 10> inner = {};
  AddressSpace space;
  space.bind(&outer, space.reserve(&outer, 0x5000, outer.size()), outer.data());
  space.bind(&inner, space.reserve(&inner, 0x5010, inner.size()), inner.data());
  uint32_t size = 0;
  EXPECT_EQ(AddressSpace::translate(&space, 0x5000 + 900, &size), &outer[900]);
  EXPECT_EQ(size, 100);
  for (const uint64_t outside : {uint64_t{0}, uint64_t{0x4fff}, uint64_t{0x5000 + 1000}, ~uint64_t{0}}) {
    AddressSpace::translate(&space, outside, &size);
    EXPECT_EQ(size, 0) << outside;
  }
  space.release(&outer, 0x5000);
  EXPECT_EQ(AddressSpace::translate(&space, 0x5000, &size), nullptr);
}

TEST(ThreadPool, RunsEachIndexOnceAndPassesOnAFailure) {
  ThreadPool threads(4);
  std::vector<std::atomic<int>> visits(1000);
  const auto fail = [](uint32_t index) {
    if (index == 50) unsupported("this");
  };
  EXPECT_THROW(threads.forEach(100, 1, fail), Error);
  for (int round = 0; round < 50; ++round) threads.forEach(visits.size(), 7, [&](uint32_t index) { ++visits[index]; });
  EXPECT_TRUE(std::ranges::all_of(visits, [](const std::atomic<int>& count) { return count == 50; }));
}

TEST(ThreadPool, TakesSharesOfAnySize) {
  ThreadPool threads(4);
  std::vector<std::atomic<int>> visits(100);
  threads.forEach(std::array{0U, 97U, 97U, 100U}, [&](uint32_t index) { ++visits[index]; });
  EXPECT_TRUE(std::ranges::all_of(visits, [](const std::atomic<int>& count) { return count == 1; }));
}

TEST(ThreadPool, AnInvitedWorkerStartsAtOnceAndItsFailureComesBeforeTheNextLoop) {
  ThreadPool threads(2);
  std::atomic<bool> hasStarted = false;
  const std::function<void(uint32_t)> body = [&](uint32_t thread) {
    if (thread == 0) return;
    hasStarted = true;
    hasStarted.notify_one();
    unsupported("this");
  };
  threads.invite(body);
  hasStarted.wait(false);
  EXPECT_THROW(threads.forEach(1, 1, [](uint32_t) { ADD_FAILURE(); }), Error);
}

void useCpu(int milliseconds) {
  const auto now = [] {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * 1'000'000 + time.tv_nsec / 1000;
  };
  for (const auto end = now() + int64_t{milliseconds} * 1000; now() < end;) continue;
}

TEST(WorkMeter, TheTimeBetweenLoopsAndTheLastThreadsRestAreSerial) {
  WorkMeter meter(2);
  meter.take();
  useCpu(20);
  meter.enter(0);
  std::jthread([&] {
    meter.enter(1);
    useCpu(40);
    meter.leave(1);
  }).join();
  useCpu(10);
  meter.leave(0);
  useCpu(30);  // as if it were spinning
  meter.resume();
  const auto [work, serial] = meter.take();
  EXPECT_NEAR(work, 70, 8);
  EXPECT_NEAR(serial, 30, 8);
}

}  // namespace
}  // namespace vkreel::soft
