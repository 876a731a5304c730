#include "replayer/playback/memory/address_map.h"

#include <algorithm>

namespace vkreel::playback {

bool AddressMap::add(VkBuffer buffer, uint64_t captured, uint64_t size, uint64_t replayed) {
  if (captured == 0 || byBuffer_.contains(buffer)) return false;
  byBuffer_[buffer] = {forward_.add(captured, {size, replayed}), backward_.add(replayed, {size, captured})};
  hasMoved_ = hasMoved_ || captured != replayed;
  return true;
}

void AddressMap::remove(VkBuffer buffer) {
  const auto entry = byBuffer_.extract(buffer);
  if (!entry) return;
  forward_.ranges.erase(entry.mapped().first);
  backward_.ranges.erase(entry.mapped().second);
}

AddressMap::Ranges::iterator AddressMap::Direction::add(uint64_t source, const Range& range) {
  longest = std::max(longest, range.size);
  lowest = std::min(lowest, source);
  highest = std::max(highest, source + range.size);
  return ranges.insert({source, range});
}

std::optional<uint64_t> AddressMap::Direction::find(uint64_t source) const {
  std::optional<uint64_t> atAnEnd;
  for (auto at = std::make_reverse_iterator(ranges.upper_bound(source));
       at != ranges.rend() && source - at->first <= longest; ++at) {
    const uint64_t offset = source - at->first;
    if (offset < at->second.size) return at->second.target + offset;
    if (offset == at->second.size) atAnEnd = at->second.target + offset;
  }
  return atAnEnd;
}

}  // namespace vkreel::playback
