// From the trace's handles, addresses, queues and device to this machine's.

#include <gmock/gmock.h>

#include "replayer/playback/handle_table.h"
#include "replayer/playback/memory/address_map.h"
#include "replayer/playback/queue_map.h"

namespace vkreel::playback {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Handles, AValueThatTwoLiveObjectsShareSurvivesTheFirstDestroy) {
  HandleTable table;
  const HandleTable::Key sampler{VK_OBJECT_TYPE_SAMPLER, 5};
  table.addCreated(sampler, 100);
  table.addCreated(sampler, 101);
  EXPECT_EQ(table.find({VK_OBJECT_TYPE_BUFFER, 5}), 0);
  table.remove(sampler);
  EXPECT_EQ(table.find(sampler), 100);
  table.remove(sampler);
  EXPECT_EQ(table.find(sampler), 0);
}

TEST(Handles, AnOwnerTakesOnlyWhatIsStillItsOwn) {
  HandleTable table;
  table.addBorrowed({VK_OBJECT_TYPE_IMAGE, 1}, 100, 7);
  table.addBorrowed({VK_OBJECT_TYPE_IMAGE, 2}, 101, 7);
  table.addBorrowed({VK_OBJECT_TYPE_IMAGE, 2}, 102, 8);
  table.removeBorrowedFrom(7);
  EXPECT_EQ(table.find({VK_OBJECT_TYPE_IMAGE, 1}), 0);
  EXPECT_EQ(table.find({VK_OBJECT_TYPE_IMAGE, 2}), 102);
}

TEST(Handles, ARetiredObjectAnswersUntilItsValueIsTakenAndIsDestroyedOnce) {
  HandleTable table;
  const HandleTable::Key layout{VK_OBJECT_TYPE_PIPELINE_LAYOUT, 5};
  size_t destroyed = 0;
  for (uint64_t handle = 1; handle <= 1000; ++handle) {
    table.addCreated(layout, handle);
    EXPECT_EQ(table.find(layout), handle);
    destroyed += table.retire(layout).handle != 0;
    EXPECT_EQ(table.find(layout), handle);
  }
  EXPECT_GT(destroyed, 0);
  EXPECT_EQ(destroyed + table.takeAll().size(), 1000);
}

TEST(Addresses, FollowTheBufferThatHoldsThem) {
  AddressMap map;
  map.add(toHandle<VkBuffer>(1), 0x1000, 0x1000, 0x71000);
  map.add(toHandle<VkBuffer>(2), 0x1400, 0x100, 0x71400);
  map.add(toHandle<VkBuffer>(3), 0x2000, 0x100, 0x90000);
  EXPECT_EQ(map.translate(0x1800), 0x71800) << "past a smaller buffer inside the first";
  EXPECT_EQ(map.translate(0x2000), 0x90000) << "a start wins over an end";
  EXPECT_EQ(map.translate(0x2100), 0x90100);
  EXPECT_EQ(map.translate(0x2101), std::nullopt);
  map.remove(toHandle<VkBuffer>(1));
  EXPECT_EQ(map.translate(0x1800), std::nullopt);
}

TEST(Queues, ATransferFamilyGoesToTheNearestThatThereIs) {
  constexpr VkQueueFlags kAll = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
  const DeviceTraits capturing{.queueFamilies = {{kAll, 1}, {VK_QUEUE_TRANSFER_BIT, 2}}};
  const float priorities[] = {1, 1};
  const VkDeviceQueueCreateInfo queues[] = {{.queueFamilyIndex = 0, .queueCount = 1, .pQueuePriorities = priorities},
                                            {.queueFamilyIndex = 1, .queueCount = 2, .pQueuePriorities = priorities}};
  const VkDeviceCreateInfo info{.queueCreateInfoCount = 2, .pQueueCreateInfos = queues};

  const QueueMap roomy(info, capturing, {.queueFamilies = {{VK_QUEUE_COMPUTE_BIT, 4}, {kAll, 1}}});
  EXPECT_EQ(roomy.family(0), 1);
  EXPECT_EQ(roomy.family(1), 0);
  EXPECT_EQ(roomy.queue(1, 1).index, 1);
  EXPECT_EQ(roomy.family(VK_QUEUE_FAMILY_IGNORED), VK_QUEUE_FAMILY_IGNORED);
  EXPECT_FALSE(roomy.sharesQueues());

  const QueueMap single(info, capturing, {.queueFamilies = {{kAll, 1}}});
  EXPECT_TRUE(single.sharesQueues());
  ASSERT_EQ(single.createInfos().size(), 1);
  EXPECT_EQ(single.createInfos()[0].queueCount, 1);
  EXPECT_THAT([&] { single.queue(1, 2); }, ThrowsMessage<Error>(HasSubstr("no queue 2 in family 1")));
  EXPECT_THAT([&] { QueueMap(info, capturing, {.queueFamilies = {{VK_QUEUE_COMPUTE_BIT, 1}}}); },
              ThrowsMessage<Error>(HasSubstr("family 0")));
}

TEST(DeviceChoice, TakesAKindAnIndexOrPartOfAName) {
  const DeviceInfo devices[] = {{.index = 0, .name = "llvmpipe 15", .type = VK_PHYSICAL_DEVICE_TYPE_CPU},
                                {.index = 1, .name = "Small GPU", .type = VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU},
                                {.index = 2, .name = "Large GPU", .type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU},
                                {.index = 3, .name = "vkreel software device", .type = VK_PHYSICAL_DEVICE_TYPE_CPU}};
  const auto indexFor = [&](const std::string& choice) { return chooseDevice(devices, choice).index; };
  EXPECT_EQ(indexFor(""), 2);
  EXPECT_EQ(indexFor("gpu"), 2);
  EXPECT_EQ(indexFor("soft"), 3);
  EXPECT_EQ(indexFor("1"), 1);
  EXPECT_EQ(indexFor("LLVM"), 0);
  EXPECT_THAT([&] { indexFor("15"); }, ThrowsMessage<Error>(HasSubstr("no device matches \"15\"")));
  EXPECT_THAT([&] { indexFor(" GPU"); }, ThrowsMessage<Error>(HasSubstr("several devices")));
}

}  // namespace
}  // namespace vkreel::playback
