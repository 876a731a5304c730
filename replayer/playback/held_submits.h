#pragma once

#include <deque>
#include <map>

#include "replayer/playback/host_signals.h"

namespace vkreel::playback {

// A program may submit work that waits for a signal which it submits later, to another queue. Where the two queues have
// become one, that work would block the signal for ever. So it is held back, with all that follows it on the program's
// queue, until its signals are on their way.
class HeldSubmits {
 public:
  struct Batch {
    Batch() = default;
    explicit Batch(const VkSubmitInfo& info);
    explicit Batch(const VkSubmitInfo2& info);

    VkSubmitInfo2 asSubmitInfo2() const;
    // With the command that the program used. Throws Error.
    void submit(const DispatchTable& vk) const;

    VkQueue queue = VK_NULL_HANDLE;
    VkFence fence = VK_NULL_HANDLE;
    bool isVersion2 = false;
    std::vector<VkSemaphoreSubmitInfo> waits;
    std::vector<VkCommandBufferSubmitInfo> commands;
    std::vector<VkSemaphoreSubmitInfo> signals;
  };

  explicit HeldSubmits(const HostSignals& signals) : signals_(signals) {}

  bool isBlocked(uint64_t capturedQueue, const Batch& batch) const;
  void add(uint64_t capturedQueue, Batch batch) { byQueue_[capturedQueue].push_back(std::move(batch)); }
  // Whether held work signals the semaphore.
  bool signals(VkSemaphore semaphore) const;
  // Gives the batches that may go now, one by one, or all.
  std::optional<Batch> takeNext(bool evenIfBlocked);

 private:
  bool waits(const Batch& batch) const;

  const HostSignals& signals_;
  std::map<uint64_t, std::deque<Batch>> byQueue_;  // none is empty
};

}  // namespace vkreel::playback
