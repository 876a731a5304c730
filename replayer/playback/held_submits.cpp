#include "replayer/playback/held_submits.h"

#include <algorithm>

#include "format/codec/arena.h"

namespace vkreel::playback {
namespace {

std::vector<VkSemaphoreSubmitInfo> infosOf(std::span<const VkSemaphore> semaphores, const uint64_t* values,
                                           const VkPipelineStageFlags* stages) {
  std::vector infos(semaphores.size(), blank<VkSemaphoreSubmitInfo>());
  for (size_t i = 0; i < infos.size(); ++i) {
    infos[i].semaphore = semaphores[i];
    infos[i].value = i < Arena::countOf(values) ? values[i] : 0;
    infos[i].stageMask = stages ? stages[i] : 0;
  }
  return infos;
}

// Their chains do not outlive the call.
template <class Info>
std::vector<Info> withoutChains(const Info* first, uint32_t count) {
  std::vector<Info> infos(first, first + count);
  for (Info& info : infos) info.pNext = nullptr;
  return infos;
}

template <class To, class Info, class From>
std::vector<To> column(const std::vector<Info>& infos, From Info::* member) {
  std::vector<To> values;
  values.reserve(infos.size());
  for (const Info& info : infos) values.push_back(static_cast<To>(info.*member));
  return values;
}

}  // namespace

HeldSubmits::Batch::Batch(const VkSubmitInfo& info) {
  const auto* values = findInChain<VkTimelineSemaphoreSubmitInfo>(info.pNext);
  waits = infosOf({info.pWaitSemaphores, info.waitSemaphoreCount}, values ? values->pWaitSemaphoreValues : nullptr,
                  info.pWaitDstStageMask);
  signals = infosOf({info.pSignalSemaphores, info.signalSemaphoreCount},
                    values ? values->pSignalSemaphoreValues : nullptr, nullptr);
  for (VkCommandBuffer buffer : std::span(info.pCommandBuffers, info.commandBufferCount))
    commands.emplace_back(blank<VkCommandBufferSubmitInfo>()).commandBuffer = buffer;
}

HeldSubmits::Batch::Batch(const VkSubmitInfo2& info)
    : isVersion2(true),
      waits(withoutChains(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)),
      commands(withoutChains(info.pCommandBufferInfos, info.commandBufferInfoCount)),
      signals(withoutChains(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {}

VkSubmitInfo2 HeldSubmits::Batch::asSubmitInfo2() const {
  return {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
          .waitSemaphoreInfoCount = static_cast<uint32_t>(waits.size()),
          .pWaitSemaphoreInfos = waits.data(),
          .commandBufferInfoCount = static_cast<uint32_t>(commands.size()),
          .pCommandBufferInfos = commands.data(),
          .signalSemaphoreInfoCount = static_cast<uint32_t>(signals.size()),
          .pSignalSemaphoreInfos = signals.data()};
}

void HeldSubmits::Batch::submit(const DispatchTable& vk) const {
  const VkSubmitInfo2 all = asSubmitInfo2();
  if (isVersion2 && !vk.vkQueueSubmit2) throw Error("it needs synchronization2, which this device lacks");
  if (isVersion2) return check(vk.vkQueueSubmit2(queue, 1, &all, fence), "vkQueueSubmit2");
  const auto awaited = column<VkSemaphore>(waits, &VkSemaphoreSubmitInfo::semaphore);
  const auto awaitedValues = column<uint64_t>(waits, &VkSemaphoreSubmitInfo::value);
  const auto stages = column<VkPipelineStageFlags>(waits, &VkSemaphoreSubmitInfo::stageMask);
  const auto buffers = column<VkCommandBuffer>(commands, &VkCommandBufferSubmitInfo::commandBuffer);
  const auto signalled = column<VkSemaphore>(signals, &VkSemaphoreSubmitInfo::semaphore);
  const auto signalledValues = column<uint64_t>(signals, &VkSemaphoreSubmitInfo::value);
  const VkTimelineSemaphoreSubmitInfo values{VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                                             nullptr,
                                             all.waitSemaphoreInfoCount,
                                             awaitedValues.data(),
                                             all.signalSemaphoreInfoCount,
                                             signalledValues.data()};
  const VkSubmitInfo info{
      VK_STRUCTURE_TYPE_SUBMIT_INFO, &values,        all.waitSemaphoreInfoCount,   awaited.data(),  stages.data(),
      all.commandBufferInfoCount,    buffers.data(), all.signalSemaphoreInfoCount, signalled.data()};
  check(vk.vkQueueSubmit(queue, 1, &info, fence), "vkQueueSubmit");
}

bool HeldSubmits::signals(VkSemaphore semaphore) const {
  return std::ranges::any_of(byQueue_, [&](const auto& queue) {
    return std::ranges::any_of(queue.second, [&](const Batch& batch) {
      return std::ranges::count(batch.signals, semaphore, &VkSemaphoreSubmitInfo::semaphore) != 0;
    });
  });
}

// The signal of a binary semaphore may not be held when its wait is submitted, so only timelines count.
bool HeldSubmits::waits(const Batch& batch) const {
  return std::ranges::any_of(batch.waits, [&](const VkSemaphoreSubmitInfo& wait) {
    return signals_.isTimeline(wait.semaphore) && !signals_.isOnItsWay(wait.semaphore, wait.value);
  });
}

bool HeldSubmits::isBlocked(uint64_t capturedQueue, const Batch& batch) const {
  return byQueue_.contains(capturedQueue) || waits(batch);
}

std::optional<HeldSubmits::Batch> HeldSubmits::takeNext(bool evenIfBlocked) {
  auto queue = std::ranges::find_if(byQueue_, [&](const auto& each) { return !waits(each.second.front()); });
  if (queue == byQueue_.end() && evenIfBlocked) queue = byQueue_.begin();
  if (queue == byQueue_.end()) return std::nullopt;
  Batch batch = std::move(queue->second.front());
  queue->second.pop_front();
  if (queue->second.empty()) byQueue_.erase(queue);
  return batch;
}

}  // namespace vkreel::playback
