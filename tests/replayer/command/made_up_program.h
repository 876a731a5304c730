#pragma once

#include "tests/replayer/command/command_fixture.h"
#include "tests/replayer/command/trace_builder.h"

namespace vkreel::test {

// Writes a trace call by call and replays it, for what a real program does only by chance or on another driver.
// The trace starts with a device, its queue and a command buffer.
class MadeUpProgram : public CommandTest {
 protected:
  struct Work {
    VkSemaphore timeline = VK_NULL_HANDLE;
    uint64_t awaits = 0;  // 0 for no wait
    uint64_t signals = 0;
    bool hasCommands = false;
    VkFence fence = VK_NULL_HANDLE;
  };

  MadeUpProgram();

  template <class Arguments>
  void call(const Arguments& arguments) {
    const char* name = typeOf(kTypeId<Arguments>).name;
    findCommand(name)->moment == Moment::InCommandBuffer ? trace_->recorded(name, &arguments)
                                                         : trace_->call(name, &arguments);
  }

  template <class Handle>
  Handle newHandle() {
    return toHandle<Handle>(++lastHandle_);
  }

  // For a command of the form vkCreate*(device, pCreateInfo, pAllocator, pHandle).
  template <class Arguments, class Handle, class Info>
  Handle create(const Info& info) {
    auto handle = newHandle<Handle>();
    call(Arguments{device_, &info, nullptr, &handle});
    return handle;
  }

  VkFence createFence() { return create<args::vkCreateFence, VkFence>(blank<VkFenceCreateInfo>()); }
  VkEvent createEvent() { return create<args::vkCreateEvent, VkEvent>(blank<VkEventCreateInfo>()); }
  VkSemaphore createTimeline();
  void submit(const Work& work);
  void signal(VkSemaphore timeline, uint64_t value);

  // These end the trace. `quirk` is one of tests/programs/quirks_layer/quirks.h.
  ProcessResult replay(const char* quirk = nullptr);
  ProcessResult replayValidated();
  // Expects a replay without a validation error, and gives its warnings.
  Words warningsOfValidReplay();

  std::unique_ptr<TraceBuilder> trace_ = std::make_unique<TraceBuilder>(folder_ / "t");
  uint64_t lastHandle_ = 0;
  VkDevice device_ = newHandle<VkDevice>();
  VkQueue queue_ = newHandle<VkQueue>();
  VkCommandBuffer commands_ = toHandle<VkCommandBuffer>(TraceBuilder::kCommandBuffer);

 private:
  VkPhysicalDevice describePhysicalDevice();
};

}  // namespace vkreel::test
