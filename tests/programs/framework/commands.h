// Recording, submitting and waiting.
#pragma once

#include "tests/programs/framework/gpu.h"
#include "tests/programs/framework/words.h"

namespace vkreel::programs {

using Recorder = std::function<void(VkCommandBuffer)>;

// Long enough for a busy machine, and short enough to tell a hang from a slow test.
inline constexpr uint64_t kPatienceNanoseconds = 60'000'000'000;

// A recorded command buffer in a pool of its own, so that any thread can make one.
class CommandBuffer {
 public:
  CommandBuffer(const Gpu& gpu, const Recorder& record, VkCommandBufferLevel level = VK_COMMAND_BUFFER_LEVEL_PRIMARY,
                VkCommandBufferUsageFlags usage = 0, const VkCommandBufferInheritanceInfo* inheritance = nullptr,
                uint32_t family = Gpu::kQueueFamily);

  operator VkCommandBuffer() const { return commands_; }
  const VkCommandBuffer* pointer() const { return &commands_; }
  VkCommandPool pool() const { return pool_; }

 private:
  Owned<VkCommandPool> pool_;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;
};

// Work on the queue. It sees everything written before it, and the host sees what it wrote. The destructor waits.
class Submission {
 public:
  // `info` supplies semaphores and a chain; its sType and command buffers are filled in here.
  Submission(const Gpu& gpu, const Recorder& record, const VkSubmitInfo& info = {});
  Submission(const Submission&) = delete;
  Submission& operator=(const Submission&) = delete;
  ~Submission() { wait(); }

  void wait() const;
  void submitAgain() const;
  VkFence fence() const { return fence_; }

 private:
  void submit(VkSubmitInfo info) const;

  const Gpu& gpu_;
  CommandBuffer commands_;
  Owned<VkFence> fence_;
};

// Submits and waits.
void run(const Gpu& gpu, const Recorder& record, const VkSubmitInfo& info = {});

class Timeline {
 public:
  explicit Timeline(const Gpu& gpu);

  operator VkSemaphore() const { return semaphore_; }

  void signal(uint64_t value) const;
  void wait(uint64_t value) const;
  uint64_t value() const;

  // Submit information that waits for, or signals, a value. It is valid until the next of these calls.
  VkSubmitInfo waitingFor(uint64_t value);
  VkSubmitInfo signalling(uint64_t value);

 private:
  const Gpu& gpu_;
  Owned<VkSemaphore> semaphore_;
  uint64_t submitValue_ = 0;
  VkTimelineSemaphoreSubmitInfo submitValues_{};
};

inline constexpr VkPipelineStageFlags kAllCommands = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

Owned<VkSemaphore> createSemaphore(const Gpu& gpu, const void* next = nullptr);
Owned<VkEvent> createEvent(const Gpu& gpu);
Owned<VkQueryPool> createTimestampQuery(const Gpu& gpu);

// Orders everything before it, on the device and the host, before everything after it.
void barrier(VkCommandBuffer commands);

void copyBuffer(VkCommandBuffer commands, VkBuffer source, VkBuffer destination,
                const VkBufferCopy& region = {.size = kSheetBytes});

}  // namespace vkreel::programs
