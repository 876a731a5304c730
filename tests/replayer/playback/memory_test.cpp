// Placing resources on a device that wants other sizes, alignments and pitches than the capturing one.

#include <gmock/gmock.h>

#include "replayer/playback/memory/virtual_memory.h"

namespace vkreel::playback {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr VkMemoryPropertyFlags kMappable = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;

// A driver whose memory handles are strings, filled with dots.
std::string& contentOf(VkDeviceMemory memory) { return *reinterpret_cast<std::string*>(memory); }

DispatchTable stringDriver() {
  DispatchTable vk;
  vk.vkAllocateMemory = [](VkDevice, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks*,
                           VkDeviceMemory* memory) {
    *memory = reinterpret_cast<VkDeviceMemory>(new std::string(info->allocationSize, '.'));
    return VK_SUCCESS;
  };
  vk.vkFreeMemory = [](VkDevice, VkDeviceMemory memory, const VkAllocationCallbacks*) { delete &contentOf(memory); };
  vk.vkMapMemory = [](VkDevice, VkDeviceMemory memory, VkDeviceSize, VkDeviceSize, VkMemoryMapFlags, void** data) {
    *data = contentOf(memory).data();
    return VK_SUCCESS;
  };
  return vk;
}

Resource buffer(uint64_t handle, VkDeviceSize size, VkDeviceSize alignment) {
  return {.buffer = toHandle<VkBuffer>(handle), .needs = {size, alignment, 1}, .rows = {{0, size, 0, size, size, 1}}};
}

Resource optimalImage(uint64_t handle, VkDeviceSize capturedSize, VkDeviceSize size) {
  return {.image = toHandle<VkImage>(handle), .needs = {size, 1, 1}, .capturedSize = capturedSize};
}

class Placing : public testing::Test {
 protected:
  bool write(uint64_t offset, Bytes bytes, std::vector<uint8_t> mask = {}) {
    std::vector<uint8_t> data(bytes.begin(), bytes.end());
    return memory_.write({.ranges = {{offset, data.size()}}}, data, mask);
  }
  bool writeWord(uint64_t offset, uint64_t word, std::vector<uint8_t> mask = {}) {
    return write(offset, {reinterpret_cast<const uint8_t*>(&word), sizeof word}, std::move(mask));
  }

  DispatchTable vk_ = stringDriver();
  DeviceAccess device_{
      &vk_,
      nullptr,
      {.memoryTypeCount = 1, .memoryTypes = {{kMappable, 0}}, .memoryHeapCount = 1, .memoryHeaps = {{1024}}}};
  AddressMap addresses_;
  VirtualMemory memory_{device_, addresses_, {.size = 32, .properties = kMappable, .imageGranularity = 1}};
};

TEST_F(Placing, ResourcesThatFitKeepTheirPlacesAndAlias) {
  const auto first = memory_.place(buffer(1, 16, 4), 4);
  const auto second = memory_.place(optimalImage(2, 16, 12), 8);
  EXPECT_EQ(first.memory, second.memory);
  EXPECT_EQ(first.offset, 4);
  EXPECT_EQ(second.offset, 8);
  write(4, asBytes("abcdefgh"), {0b1000'0110});
  EXPECT_EQ(contentOf(first.memory).substr(0, 14), ".....bc....h..");
}

TEST_F(Placing, AMisalignedBufferMovesAndTakesItsContentBothWays) {
  const auto stayed = memory_.place(buffer(1, 32, 4), 0);
  write(4, asBytes("earlier"));
  const auto moved = memory_.place(buffer(2, 8, 16), 4);
  ASSERT_NE(moved.memory, stayed.memory);
  write(10, asBytes("LATER"));
  EXPECT_EQ(contentOf(moved.memory).substr(moved.offset, 8), "earlieLA");
  contentOf(moved.memory)[moved.offset] = '#';
  memory_.release(toHandle<VkBuffer>(2), VK_NULL_HANDLE);
  EXPECT_EQ(contentOf(stayed.memory).substr(0, 16), "....#arlieLATER.");
}

TEST_F(Placing, ImagesThatGrewMoveAndStillAliasEachOther) {
  const auto neighbour = memory_.place(buffer(1, 16, 1), 16);
  const auto first = memory_.place(optimalImage(2, 16, 24), 0);
  EXPECT_NE(first.memory, neighbour.memory);
  const auto alias = memory_.place(optimalImage(3, 16, 20), 0);
  EXPECT_EQ(alias.memory, first.memory);
  EXPECT_EQ(alias.offset, first.offset);
}

TEST_F(Placing, ImagesThatMoveShareAnAllocationAndReuseItsGaps) {
  const auto first = memory_.place(optimalImage(1, 8, 20), 0);
  const auto second = memory_.place(optimalImage(2, 8, 20), 8);
  const auto third = memory_.place(optimalImage(3, 8, 20), 16);
  EXPECT_EQ(third.memory, first.memory);
  EXPECT_THAT((std::array{first.offset, second.offset, third.offset}), testing::ElementsAre(0, 20, 40));
  for (const uint64_t image : {2U, 1U}) memory_.release(VK_NULL_HANDLE, toHandle<VkImage>(image));
  const auto large = memory_.place(optimalImage(4, 8, 40), 24);
  EXPECT_EQ(large.memory, first.memory);
  EXPECT_EQ(large.offset, 0);
}

TEST_F(Placing, RowsOfALinearImageGoToThisDevicesPitch) {
  const Resource image{.image = toHandle<VkImage>(1), .needs = {18, 1, 1}, .rows = {{0, 4, 0, 6, 3, 3}}};
  const auto place = memory_.place(image, 8);
  write(8, asBytes("abc-def-ghi-"));
  EXPECT_EQ(contentOf(place.memory), "abc...def...ghi...");
  write(13, asBytes("XY-Z"));
  EXPECT_EQ(contentOf(place.memory), "abc...dXY...Zhi...");
}

TEST_F(Placing, NothingReachesOutsideTheAllocation) {
  EXPECT_THAT([&] { memory_.place(buffer(1, 16, 1), 17); }, ThrowsMessage<Error>(HasSubstr("does not lie within")));
  EXPECT_THAT([&] { memory_.place(buffer(1, 16, 1), UINT64_MAX - 4); },
              ThrowsMessage<Error>(HasSubstr("does not lie within")));
  EXPECT_THAT([&] { write(30, asBytes("abc")); }, ThrowsMessage<Error>(HasSubstr("up to byte 33")));
}

TEST_F(Placing, AnAddressIsStoredWholeAndSoIsWhatReplacesIt) {
  addresses_.add(toHandle<VkBuffer>(9), 0x1111'1111'1100, 0x100, 0x2222'2222'2200);
  const std::string& content = contentOf(memory_.place(buffer(1, 32, 1), 0).memory);
  // At capture only the lowest byte changed, both times.
  EXPECT_TRUE(writeWord(8, 0x1111'1111'1140, {1}));
  EXPECT_EQ(load<uint64_t>(&content[8]), 0x2222'2222'2240);
  EXPECT_FALSE(writeWord(8, 0x1111'1111'0040, {2}));
  EXPECT_EQ(load<uint64_t>(&content[8]), 0x1111'1111'0040);
}

TEST_F(Placing, AStoredAddressFollowsTheNextBufferThatHasIt) {
  constexpr ByteRange kCaptured{0x1111'1111'1100, 0x100};
  std::string& stayed = contentOf(memory_.place(buffer(1, 32, 1), 0).memory);
  const auto moved = memory_.place(buffer(2, 8, 16), 24);
  addresses_.add(toHandle<VkBuffer>(8), kCaptured.offset, kCaptured.size, 0x2222'2222'2200);
  for (const uint64_t offset : {0U, 8U, 16U, 24U}) writeWord(offset, kCaptured.offset + offset);
  writeWord(8, 5);
  store(&stayed[16], uint64_t{6});  // as the device would

  addresses_.remove(toHandle<VkBuffer>(8));
  addresses_.add(toHandle<VkBuffer>(9), kCaptured.offset, kCaptured.size, 0x3333'3333'3300);
  memory_.translateAgain(kCaptured);
  EXPECT_EQ(load<uint64_t>(stayed.data()), 0x3333'3333'3300);
  EXPECT_EQ(load<uint64_t>(&stayed[8]), 5);
  EXPECT_EQ(load<uint64_t>(&stayed[16]), 6);
  EXPECT_EQ(load<uint64_t>(&contentOf(moved.memory)[moved.offset]), 0x3333'3333'3318);
}

TEST_F(Placing, AnAddressIsFoundInABufferAtAnOddOffsetAndAcrossTwoWrites) {
  addresses_.add(toHandle<VkBuffer>(9), 0x1111'1111'1100, 0x100, 0x2222'2222'2200);
  const std::string& content = contentOf(memory_.place(buffer(1, 20, 1), 3).memory);
  writeWord(7, 0x1111'1111'0040);
  EXPECT_TRUE(write(8, asBytes("\x11")));
  EXPECT_EQ(load<uint64_t>(&content[7]), 0x2222'2222'2240);
}

TEST_F(Placing, ReadingGivesTheAddressesOfTheCapture) {
  addresses_.add(toHandle<VkBuffer>(8), 0x1111'1111'1100, 0x100, 0x2222'2222'2200);
  addresses_.add(toHandle<VkBuffer>(9), 0x3333'3333'3300, 0x100, 0x4444'4444'4400);
  std::string& content = contentOf(memory_.place(buffer(1, 32, 1), 0).memory);
  for (const uint64_t offset : {0U, 8U, 16U}) writeWord(offset, 0x1111'1111'1100 + offset);
  addresses_.remove(toHandle<VkBuffer>(8));
  // As the device would.
  store(&content[8], uint64_t{7});
  store(&content[24], uint64_t{0x4444'4444'4420});

  std::array<uint64_t, 4> words{};
  auto* bytes = reinterpret_cast<uint8_t*>(words.data());
  memory_.read({0, 19}, bytes);
  memory_.read({19, 13}, bytes + 19);
  EXPECT_THAT(words, testing::ElementsAre(0x1111'1111'1100, 7, 0x1111'1111'1110, 0x3333'3333'3320));

  words = {0x4444'4444'4408, 0x3333'3333'3308};
  EXPECT_TRUE(addresses_.restoreIn({bytes, sizeof words}));
  EXPECT_THAT(words, testing::ElementsAre(0x3333'3333'3308, 0x3333'3333'3308, 0, 0));
}

}  // namespace
}  // namespace vkreel::playback
