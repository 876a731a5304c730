#include "replayer/playback/queue_map.h"

#include <fmt/core.h>

#include <algorithm>

#include "replayer/requirements/treatment.h"

namespace vkreel::playback {
namespace {

constexpr uint32_t kNoFamily = UINT32_MAX;

VkQueueFlags abilitiesOf(const VkQueueFamilyProperties& family) {
  const VkQueueFlags flags = family.queueFlags & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT);
  return flags != 0 ? flags | VK_QUEUE_TRANSFER_BIT : 0;
}

// The same family if it is alike; else the most specialised one that can do as much. A program may well not use what
// else its family had, so that only decides between such families.
uint32_t matchFamily(uint32_t index, const VkQueueFamilyProperties& captured,
                     std::span<const VkQueueFamilyProperties> here) {
  const auto shortfall = [&](const VkQueueFamilyProperties& family) {
    const auto grain = [](const VkQueueFamilyProperties& of) { return of.minImageTransferGranularity.width - 1; };
    return std::tuple((captured.queueFlags & ~family.queueFlags & VK_QUEUE_SPARSE_BINDING_BIT) != 0,
                      grain(family) > grain(captured),
                      captured.timestampValidBits != 0 && family.timestampValidBits == 0);
  };
  if (index < here.size() && here[index].queueFlags == captured.queueFlags &&
      shortfall(here[index]) == shortfall(captured))
    return index;
  const auto cost = [&](uint32_t i) { return std::pair(shortfall(here[i]), std::popcount(abilitiesOf(here[i]))); };
  uint32_t best = kNoFamily;
  for (uint32_t i = 0; i < here.size(); ++i) {
    if (abilitiesOf(here[i]) == 0 || (abilitiesOf(captured) & ~abilitiesOf(here[i])) != 0) continue;
    if (best == kNoFamily || cost(i) < cost(best)) best = i;
  }
  return best;
}

}  // namespace

QueueMap::QueueMap(const VkDeviceCreateInfo& captured, const DeviceTraits& capturing, const DeviceTraits& replaying) {
  for (uint32_t i = 0; i < capturing.queueFamilies.size(); ++i) {
    families_.push_back(matchFamily(i, capturing.queueFamilies[i], replaying.queueFamilies));
  }
  for (const VkDeviceQueueCreateInfo& info : std::span(captured.pQueueCreateInfos, captured.queueCreateInfoCount)) {
    if (info.flags & VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT) throw Error(requirements::kProtectedQueues);
    const uint32_t target = family(info.queueFamilyIndex);
    if (target >= replaying.queueFamilies.size()) throw Error("a queue is created in no family");
    mergesFamilies_ = mergesFamilies_ || priorities_.contains(target);
    std::vector<float>& priorities = priorities_[target];
    for (uint32_t i = 0; i < info.queueCount; ++i) {
      const bool isSpent = priorities.size() >= replaying.queueFamilies[target].queueCount;
      if (!isSpent) priorities.push_back(info.pQueuePriorities[i]);
      sharesQueues_ = sharesQueues_ || isSpent;
      queues_[{info.queueFamilyIndex, i}] = {target, static_cast<uint32_t>(priorities.size() - 1)};
    }
  }
  for (const auto& [target, priorities] : priorities_) {
    if (priorities.empty()) continue;
    VkDeviceQueueCreateInfo& info = createInfos_.emplace_back(blank<VkDeviceQueueCreateInfo>());
    info.queueFamilyIndex = target;
    info.queueCount = static_cast<uint32_t>(priorities.size());
    info.pQueuePriorities = priorities.data();
  }
  if (createInfos_.empty()) throw Error("the device is created without a queue");
}

uint32_t QueueMap::family(uint32_t captured) const {
  if (captured >= VK_QUEUE_FAMILY_FOREIGN_EXT) return captured;
  if (captured >= families_.size()) throw Error(fmt::format("the capturing device has no queue family {}", captured));
  if (families_[captured] == kNoFamily) {
    throw Error(fmt::format("no queue family of this device can do what the program's family {} can", captured));
  }
  return families_[captured];
}

bool QueueMap::becameOne(uint32_t first, uint32_t second) const {
  return first != second && std::max(first, second) < families_.size() && families_[first] == families_[second];
}

QueueMap::Place QueueMap::queue(uint32_t capturedFamily, uint32_t capturedIndex) const {
  const auto found = queues_.find({capturedFamily, capturedIndex});
  if (found == queues_.end())
    throw Error(fmt::format("the device has no queue {} in family {}", capturedIndex, capturedFamily));
  return found->second;
}

}  // namespace vkreel::playback
