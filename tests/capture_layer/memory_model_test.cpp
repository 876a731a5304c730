// Random programs against a plain model of memory: what either side stored last is what both must see, and what a
// replay must hold when it applies the trace and repeats the device's writes itself.

#include <random>

#include "capture_layer/memory/memory_tracker.h"
#include "capture_layer/recorder.h"
#include "format/container/trace_reader.h"
#include "tests/capture_layer/tracking_method.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::layer {
namespace {

constexpr uint64_t kSize = 96 << 10;
constexpr int kUndefined = -1;

uint8_t* driverBytes = nullptr;

VKAPI_ATTR VkResult VKAPI_CALL mapMemory(VkDevice, VkDeviceMemory, VkDeviceSize, VkDeviceSize, VkMemoryMapFlags,
                                         void** data) {
  *data = driverBytes;
  return VK_SUCCESS;
}

// What the device must read at one submit, and what it then writes.
struct Submit {
  std::vector<int> visible;
  std::vector<std::pair<uint64_t, uint8_t>> writes;
};

class RandomProgram {
 public:
  explicit RandomProgram(uint32_t seed) : random_(seed), tracker_(device_, recorder_, true) {
    vk_.vkMapMemory = mapMemory;
    // Off a page boundary, and full of another program's bytes, as from malloc().
    driverBytes = heap_.get() + 64;
    for (uint64_t i = 0; i < kSize; ++i) driverBytes[i] = someByte();
    tracker_.add(memory_, {.allocationSize = kSize}, {});
    tracker_.stopPolling();
  }

  std::vector<Submit> run() {
    for (int step = 0; step < 300 && !testing::Test::HasFailure(); ++step) {
      constexpr void (RandomProgram::* kSteps[])() = {
          &RandomProgram::bind,  &RandomProgram::release, &RandomProgram::remap,  &RandomProgram::write,
          &RandomProgram::write, &RandomProgram::submit,  &RandomProgram::submit, &RandomProgram::wait};
      (this->*kSteps[random_() % std::size(kSteps)])();
    }
    return submits_;
  }

 private:
  struct Resource {
    ByteRange range;
    Access access;
  };

  // Few values, so that a write often stores what was there before.
  uint8_t someByte() { return static_cast<uint8_t>(random_() % 3); }

  ByteRange someRange(ByteRange within, uint64_t longest) {
    const uint64_t offset = within.offset + random_() % within.size;
    return {offset, 1 + random_() % std::min(longest, within.end() - offset)};
  }

  // One bit for each Access of the resources over each byte.
  std::vector<uint8_t> coverage() const {
    std::vector<uint8_t> bits(kSize);
    for (const auto& resource : resources_) {
      for (uint64_t i = resource->range.offset; i < resource->range.end(); ++i) {
        bits[i] |= static_cast<uint8_t>(1 << static_cast<int>(resource->access));
      }
    }
    return bits;
  }
  static constexpr uint8_t kHostBits = 3;
  static constexpr uint8_t kOpaqueBit = 4;

  // An optimal image's bytes mean nothing to the host, unless a buffer lies over them as well.
  void forgetOpaqueBytes() {
    const std::vector<uint8_t> bits = coverage();
    for (uint64_t i = 0; i < kSize; ++i) {
      if (bits[i] == kOpaqueBit) truth_[i] = kUndefined;
    }
  }

  void bind() {
    if (resources_.size() == 6) return;
    const auto& resource = resources_.emplace_back(
        std::make_unique<Resource>(Resource{someRange({0, kSize}, kSize / 2), static_cast<Access>(random_() % 3)}));
    tracker_.bind(resource.get(), memory_, resource->range, resource->access);
    if (resource->access == Access::Opaque) uncleared_.push_back(resource.get());
    forgetOpaqueBytes();
  }

  void release() {
    if (resources_.empty()) return;
    wait();
    const auto victim = resources_.begin() + static_cast<ptrdiff_t>(random_() % resources_.size());
    tracker_.release(victim->get());
    resources_.erase(victim);
    forgetOpaqueBytes();
  }

  void remap() {
    if (mapped_.size != 0) tracker_.unmap(memory_);
    const uint64_t choice = random_() % 4;
    mapped_ = choice == 0 ? ByteRange{} : choice == 1 ? someRange({0, kSize}, kSize) : ByteRange{0, kSize};
    if (mapped_.size == 0) return;
    ASSERT_EQ(tracker_.map(memory_, mapped_, &pointer_), VK_SUCCESS);
    checkHostView();
  }

  uint8_t& hostByte(uint64_t offset) { return static_cast<uint8_t*>(pointer_)[offset - mapped_.offset]; }

  void write() {
    if (mapped_.size == 0) return;
    const ByteRange range = someRange(mapped_, random_() % 2 ? 200 : kSize);
    const std::vector<uint8_t> bits = coverage();
    for (uint64_t i = range.offset; i < range.end(); ++i) {
      if (!inFlight_[i] && bits[i] != kOpaqueBit) truth_[i] = hostByte(i) = someByte();
    }
  }

  void submit() {
    tracker_.publishHostWrites();
    recorder_.append({.event = Event::Call, .boundaries = kSubmit});
    Submit& submit = submits_.emplace_back(Submit{truth_});
    const std::vector<uint8_t> bits = coverage();
    for (uint64_t i = 0; i < kSize; ++i) {
      if (!(bits[i] & kHostBits)) submit.visible[i] = kUndefined;
      if (submit.visible[i] != kUndefined && driverBytes[i] != truth_[i])
        FAIL() << "the device sees a wrong byte " << i;
    }
    for (const auto& resource : resources_) {
      if (resource->access == Access::DeviceReads) continue;
      // Like a real program, this one clears an image before it relies on it.
      const bool clears = std::erase(uncleared_, resource.get()) != 0;
      const ByteRange range = clears ? resource->range : someRange(resource->range, 3000);
      for (uint64_t i = range.offset; i < range.end(); i += clears ? 1 : 1 + random_() % 4) {
        submit.writes.emplace_back(i, driverBytes[i] = someByte());
        truth_[i] = bits[i] & kHostBits ? driverBytes[i] : kUndefined;
        inFlight_[i] = true;
      }
    }
  }

  void wait() {
    if (!uncleared_.empty()) submit();
    tracker_.fetchDeviceWrites();
    inFlight_.assign(kSize, false);
    checkHostView();
  }

  void checkHostView() {
    for (uint64_t i = mapped_.offset; i < mapped_.end(); ++i) {
      if (truth_[i] != kUndefined && !inFlight_[i] && hostByte(i) != truth_[i])
        FAIL() << "the host sees a wrong byte " << i;
    }
  }

  std::mt19937_64 random_;
  std::shared_ptr<uint8_t> heap_ = mapAnonymous(kSize + kPageSize);
  DispatchTable vk_;
  DeviceAccess device_{&vk_,
                       toHandle<VkDevice>(1),
                       {.memoryTypeCount = 1,
                        .memoryTypes = {{VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT}}}};
  Recorder& recorder_ = Recorder::ofThisProcess();
  MemoryTracker tracker_;
  VkDeviceMemory memory_ = toHandle<VkDeviceMemory>(2);

  std::vector<std::unique_ptr<Resource>> resources_;
  std::vector<const Resource*> uncleared_;
  ByteRange mapped_;
  void* pointer_ = nullptr;
  std::vector<int> truth_ = std::vector<int>(kSize, kUndefined);
  std::vector<bool> inFlight_ = std::vector<bool>(kSize);
  std::vector<Submit> submits_;
};

void expectReplayAgrees(const std::string& path, const std::vector<Submit>& submits) {
  std::vector<uint8_t> memory(kSize, 0xEE);
  auto submit = submits.begin();
  TraceReader reader(path);
  for (Record record; reader.next(record);) {
    if (record.event == Event::MemoryWrite) {
      const MemoryWrite write = reader.memoryWrite(record);
      write.forEachRun([&](uint64_t offset, uint64_t at, uint64_t size) {
        for (uint64_t i = 0; i < size; ++i) memory.at(offset + i) = write.data.empty() ? 0 : write.data[at + i];
      });
    }
    if (record.event != Event::Call) continue;
    for (uint64_t i = 0; i < kSize; ++i) {
      if (submit->visible[i] != kUndefined && memory[i] != submit->visible[i])
        FAIL() << "the replay has a wrong byte " << i;
    }
    for (const auto& [offset, value] : submit->writes) memory[offset] = value;
    ++submit;
  }
  EXPECT_EQ(submit, submits.end());
}

class MemoryModel : public WithTrackingMethod {};

TEST_P(MemoryModel, HostDeviceAndReplayAgreeOnEveryDefinedByte) {
  const test::ScratchFolder folder;
  for (uint32_t seed = 1; seed <= 30 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const std::string path = folder / (std::to_string(seed) + ".vkreel");
    ::setenv(settings::kOutput, path.c_str(), 1);
    Recorder::ofThisProcess().addDevice({});
    const std::vector<Submit> submits = RandomProgram(seed).run();
    Recorder::closeAtExit();
    Recorder::leaveToParent();
    if (!HasFailure()) expectReplayAgrees(path, submits);
  }
}

INSTANTIATE_TEST_SUITE_P(Methods, MemoryModel, trackingMethods(), methodName);

}  // namespace
}  // namespace vkreel::layer
