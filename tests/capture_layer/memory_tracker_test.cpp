// When the tracker moves bytes between the host and the device, case by case.

#include "capture_layer/memory/memory_tracker.h"

#include <gtest/gtest.h>

#include "capture_layer/recorder.h"
#include "format/capture_settings.h"
#include "format/container/trace_reader.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::layer {
namespace {

constexpr ByteRange kAll{0, 64 << 10};

// A driver's allocation, whose handle is the address of its bytes.
struct Allocation {
  uint8_t& device(uint64_t offset = 0) const { return bytes.get()[offset]; }

  std::shared_ptr<uint8_t> bytes = mapAnonymous(kAll.size);
  VkDeviceMemory handle = reinterpret_cast<VkDeviceMemory>(bytes.get());
};

template <class IsDone>
bool comesTrue(IsDone isDone) {
  for (int tries = 0; tries < 5000; ++tries) {
    if (isDone()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

class Tracker : public testing::Test {
 protected:
  Tracker() {
    vk_.vkMapMemory = [](VkDevice, VkDeviceMemory memory, VkDeviceSize, VkDeviceSize, VkMemoryMapFlags, void** data) {
      *data = memory;
      return VK_SUCCESS;
    };
    tracker_.add(memory_.handle, {.allocationSize = kAll.size}, {});
  }

  ~Tracker() override {
    tracker_.stopPolling();
    Recorder::closeAtExit();
    Recorder::leaveToParent();
  }

  Recorder& startRecording() const {
    ::setenv(settings::kOutput, path_.c_str(), 1);
    Recorder::ofThisProcess().addDevice({});
    return Recorder::ofThisProcess();
  }

  volatile uint8_t* map(const Allocation& memory) {
    void* pointer = nullptr;
    EXPECT_EQ(tracker_.map(memory.handle, kAll, &pointer), VK_SUCCESS);
    return static_cast<uint8_t*>(pointer);
  }

  size_t countInTrace(Event event) const {
    Recorder::ofThisProcess().makeDurable();
    size_t count = 0;
    TraceReader reader(path_);
    for (Record record; reader.next(record);) count += record.event == event;
    return count;
  }

  test::ScratchFolder folder_;
  std::string path_ = folder_ / "t.vkreel";
  DispatchTable vk_;
  DeviceAccess device_{&vk_,
                       toHandle<VkDevice>(1),
                       {.memoryTypeCount = 1,
                        .memoryTypes = {{VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT}}}};
  Allocation memory_;
  MemoryTracker tracker_{device_, startRecording(), false};
  char buffer_ = 0;  // their addresses stand for resources
  char image_ = 0;
};

TEST_F(Tracker, HostWritesFromBeforeAnImageComeBeforeItsContent) {
  volatile uint8_t* host = map(memory_);
  host[0] = 7;
  host[1] = 7;
  tracker_.bind(&image_, memory_.handle, kAll, Access::Opaque);
  tracker_.publishHostWrites();
  memory_.device(0) = 9;
  tracker_.fetchDeviceWrites();

  tracker_.bind(&buffer_, memory_.handle, kAll, Access::DeviceReads);
  tracker_.publishHostWrites();
  EXPECT_EQ(memory_.device(0), 9);
  EXPECT_EQ(memory_.device(1), 7) << "the image left this byte alone";
  EXPECT_EQ(+host[0], 9);
  EXPECT_EQ(+host[1], 7);
}

TEST_F(Tracker, ImagesThatTakeTurnsInOnePlaceAddNothingToTheTrace) {
  map(memory_)[0] = 7;
  for (int turn = 0; turn < 3; ++turn) {
    tracker_.bind(&image_, memory_.handle, kAll, Access::Opaque);
    tracker_.publishHostWrites();
    tracker_.release(&image_);
  }
  EXPECT_EQ(countInTrace(Event::MemoryWrite), 1);
}

TEST_F(Tracker, AnInvalidateOrAHostCopyFetchesOnlyWhatItNames) {
  constexpr uint64_t kHalf = kAll.size / 2;
  const Allocation other;
  tracker_.add(other.handle, {.allocationSize = kAll.size}, {});
  tracker_.bind(&image_, other.handle, kAll, Access::DeviceWrites);
  tracker_.bind(&buffer_, memory_.handle, kAll, Access::DeviceWrites);
  volatile uint8_t* host = map(memory_);
  volatile uint8_t* otherHost = map(other);
  memory_.device(0) = memory_.device(kHalf) = other.device(0) = 1;

  tracker_.invalidate(memory_.handle, {kHalf, kHalf});
  EXPECT_EQ(+host[kHalf], 1);
  EXPECT_EQ(+otherHost[0], 0);
  tracker_.fetchUnder(&image_);
  EXPECT_EQ(+otherHost[0], 1);
  EXPECT_EQ(+host[0], 0);

  host[1] = 2;
  otherHost[1] = 2;
  tracker_.publishUnder(&image_);
  EXPECT_EQ(other.device(1), 2);
  EXPECT_EQ(memory_.device(1), 0);
  tracker_.remove(other.handle);
}

// Work that writes a mapped buffer has been submitted, and the program does not wait for it.
class Polling : public Tracker {
 protected:
  Polling() {
    tracker_.bind(&buffer_, memory_.handle, kAll, Access::DeviceWrites);
    tracker_.publishHostWrites();
    host_ = map(memory_);
  }

  // Both race with the poller, as a device and a spinning program do.
  __attribute__((no_sanitize("thread"))) void writeOnDevice() const { memory_.device() = 1; }
  __attribute__((no_sanitize("thread"))) bool hasArrived() const { return *host_ == 1; }

  volatile uint8_t* host_;
};

TEST_F(Polling, DeliversWhileSubmitsKeepComing) {
  writeOnDevice();
  EXPECT_TRUE(comesTrue([&] {
    tracker_.publishHostWrites();
    return hasArrived();
  }));
}

TEST_F(Polling, DeliversToAProgramThatMapsForEachLook) {
  tracker_.unmap(memory_.handle);
  writeOnDevice();
  EXPECT_TRUE(comesTrue([&] {
    const uint8_t seen = *map(memory_);
    tracker_.unmap(memory_.handle);
    return seen == 1;
  }));
  EXPECT_EQ(countInTrace(Event::PolledDevice), 1);
}

TEST_F(Polling, IsInTheTraceBeforeTheProgramSeesTheBytesAndStaysThere) {
  writeOnDevice();
  ASSERT_TRUE(comesTrue([&] { return hasArrived(); }));
  EXPECT_EQ(countInTrace(Event::PolledDevice), 1);
  tracker_.fetchDeviceWrites();
  tracker_.publishHostWrites();
  EXPECT_EQ(countInTrace(Event::PolledDevice), 1);
}

TEST_F(Polling, IncludesAnInvalidateThatBringsSomething) {
  tracker_.invalidate(memory_.handle, kAll);
  EXPECT_EQ(countInTrace(Event::PolledDevice), 0);
  writeOnDevice();
  tracker_.invalidate(memory_.handle, kAll);
  EXPECT_EQ(+*host_, 1);
  EXPECT_EQ(countInTrace(Event::PolledDevice), 1);
}

TEST_F(Tracker, AWaitIsNotRecordedAsPolling) {
  tracker_.bind(&buffer_, memory_.handle, kAll, Access::DeviceWrites);
  volatile uint8_t* host = map(memory_);
  memory_.device() = 1;
  tracker_.fetchDeviceWrites();
  tracker_.invalidate(memory_.handle, kAll);
  EXPECT_EQ(+*host, 1);
  EXPECT_EQ(countInTrace(Event::PolledDevice), 0);
}

TEST_F(Tracker, AnImportWithinAnotherSharesItsStandInAndCausesAWarning) {
  const Allocation host;
  const auto outer = HostImport::standInFor(&host.device(), kAll.size, Recorder::ofThisProcess());
  EXPECT_EQ(countInTrace(Event::Warning), 0);
  const auto inner = HostImport::standInFor(&host.device(kPageSize), kPageSize, Recorder::ofThisProcess());
  EXPECT_EQ(inner.get(), outer.get() + kPageSize);
  EXPECT_EQ(countInTrace(Event::Warning), 1);
}

}  // namespace
}  // namespace vkreel::layer
