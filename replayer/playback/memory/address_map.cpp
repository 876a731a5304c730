#include "replayer/playback/memory/address_map.h"

#include <algorithm>

namespace vkreel::playback {

bool AddressMap::add(VkBuffer buffer, uint64_t captured, uint64_t size, uint64_t replayed) {
  if (captured == 0 || byBuffer_.contains(buffer)) return false;
  byBuffer_[buffer] = ranges_.insert({captured, {size, replayed}});
  longest_ = std::max(longest_, size);
  lowest_ = std::min(lowest_, captured);
  highest_ = std::max(highest_, captured + size);
  hasMoved_ = hasMoved_ || captured != replayed;
  return true;
}

void AddressMap::remove(VkBuffer buffer) {
  if (const auto entry = byBuffer_.extract(buffer)) ranges_.erase(entry.mapped());
}

std::optional<uint64_t> AddressMap::translate(uint64_t captured) const {
  std::optional<uint64_t> atAnEnd;
  for (auto at = std::make_reverse_iterator(ranges_.upper_bound(captured));
       at != ranges_.rend() && captured - at->first <= longest_; ++at) {
    const uint64_t offset = captured - at->first;
    if (offset < at->second.size) return at->second.replayed + offset;
    if (offset == at->second.size) atAnEnd = at->second.replayed + offset;
  }
  return atAnEnd;
}

}  // namespace vkreel::playback
