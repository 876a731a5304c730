#include "replayer/playback/present/side_signals.h"

#include <algorithm>

#include "replayer/playback/patience.h"

namespace vkreel::playback {

SideSignals::~SideSignals() {
  for (const Submission& submission : submissions_)
    device_.vk->vkDestroyFence(device_.handle, submission.fence, nullptr);
}

SideSignals::Ticket SideSignals::submit(VkQueue queue, std::span<const VkSemaphore> waits,
                                        std::span<const VkSemaphore> signals) {
  const DispatchTable& vk = *device_.vk;
  VkFence fence = VK_NULL_HANDLE;
  if (!submissions_.empty() && vk.vkGetFenceStatus(device_.handle, submissions_.front().fence) == VK_SUCCESS) {
    fence = submissions_.front().fence;
    submissions_.pop_front();
    ++lastRecycled_;
    check(vk.vkResetFences(device_.handle, 1, &fence), "vkResetFences");
  } else {
    const auto create = blank<VkFenceCreateInfo>();
    check(vk.vkCreateFence(device_.handle, &create, nullptr, &fence), "vkCreateFence");
  }
  Submission& submission = submissions_.emplace_back(Submission{fence, {waits.begin(), waits.end()}});
  submission.semaphores.insert(submission.semaphores.end(), signals.begin(), signals.end());
  submitBatch(vk, queue, waits, VK_NULL_HANDLE, signals, fence);
  return lastTicket();
}

void SideSignals::waitUntilUnused(VkSemaphore semaphore) {
  for (Submission& submission : submissions_) {
    if (std::erase(submission.semaphores, semaphore) != 0 && !wait(submission.fence, kPatience)) throwTimeout();
  }
}

VkFence SideSignals::fenceOf(Ticket ticket) const {
  return ticket > lastRecycled_ ? submissions_[ticket - lastRecycled_ - 1].fence : VK_NULL_HANDLE;
}

bool SideSignals::waitFor(Ticket ticket, uint64_t nanoseconds) const {
  VkFence fence = fenceOf(ticket);
  return !fence || wait(fence, nanoseconds);
}

bool SideSignals::waitUpTo(Ticket last, uint64_t nanoseconds) const {
  for (Ticket ticket = lastRecycled_ + 1; ticket <= last; ++ticket) {
    if (!waitFor(ticket, nanoseconds)) return false;
  }
  return true;
}

bool SideSignals::wait(VkFence fence, uint64_t nanoseconds) const {
  const VkResult result = device_.vk->vkWaitForFences(device_.handle, 1, &fence, VK_TRUE, nanoseconds);
  check(result, "vkWaitForFences");
  return result == VK_SUCCESS;
}

}  // namespace vkreel::playback
