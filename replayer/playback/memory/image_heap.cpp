#include "replayer/playback/memory/image_heap.h"

#include "format/numbers.h"

namespace vkreel::playback {

std::optional<VkDeviceSize> ImageHeap::take(const VkMemoryRequirements& needs) {
  for (const auto& gap : free_) {
    const VkDeviceSize start = gap.first;
    const VkDeviceSize end = gap.second;
    const VkDeviceSize offset = roundUp(start, needs.alignment);
    if (offset + needs.size > end || !allocation->fits(needs, offset)) continue;
    free_.erase(start);
    if (start < offset) free_[start] = offset;
    if (offset + needs.size < end) free_[offset + needs.size] = end;
    return offset;
  }
  return std::nullopt;
}

void ImageHeap::giveBack(VkDeviceSize offset, VkDeviceSize size) {
  const auto after = free_.extract(offset + size);
  const auto gap = free_.insert_or_assign(offset, after ? after.mapped() : offset + size).first;
  if (gap == free_.begin() || std::prev(gap)->second != offset) return;
  std::prev(gap)->second = gap->second;
  free_.erase(gap);
}

}  // namespace vkreel::playback
