#pragma once

#include <map>
#include <memory>

#include "replayer/playback/memory/allocation.h"

namespace vkreel::playback {

// Packs optimal images into one allocation, since a device may allow no more than 4,096.
class ImageHeap {
 public:
  ImageHeap(std::shared_ptr<Allocation> memory, VkDeviceSize size) : allocation(std::move(memory)), free_{{0, size}} {}

  // The first offset that has room.
  std::optional<VkDeviceSize> take(const VkMemoryRequirements& needs);
  void giveBack(VkDeviceSize offset, VkDeviceSize size);

  std::shared_ptr<Allocation> allocation;

 private:
  std::map<VkDeviceSize, VkDeviceSize> free_;  // from each gap's start to its end
};

}  // namespace vkreel::playback
