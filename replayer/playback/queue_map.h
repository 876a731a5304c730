#pragma once

#include <map>

#include "replayer/playback/instance.h"

namespace vkreel::playback {

// Which of the replaying device's queues stands for each of the program's.
class QueueMap {
 public:
  struct Place {
    uint32_t family;
    uint32_t index;
  };

  // Throws Error if the device has no family that can do what one of the program's can.
  QueueMap(const VkDeviceCreateInfo& captured, const DeviceTraits& capturing, const DeviceTraits& replaying);

  std::span<const VkDeviceQueueCreateInfo> createInfos() const { return createInfos_; }
  // Whether several of the program's queues became one.
  bool sharesQueues() const { return sharesQueues_; }
  // The same for the families that it has queues in.
  bool mergesFamilies() const { return mergesFamilies_; }
  // Whether these are two families at capture, and one here.
  bool becameOne(uint32_t first, uint32_t second) const;

  // Special values, such as VK_QUEUE_FAMILY_IGNORED, stay as they are.
  uint32_t family(uint32_t captured) const;
  // Throws Error for a queue that the program did not create.
  Place queue(uint32_t capturedFamily, uint32_t capturedIndex) const;

 private:
  std::vector<uint32_t> families_;
  std::map<std::pair<uint32_t, uint32_t>, Place> queues_;
  std::map<uint32_t, std::vector<float>> priorities_;
  std::vector<VkDeviceQueueCreateInfo> createInfos_;
  bool sharesQueues_ = false;
  bool mergesFamilies_ = false;
};

}  // namespace vkreel::playback
