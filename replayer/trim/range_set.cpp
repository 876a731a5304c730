#include "replayer/trim/range_set.h"

#include <algorithm>

namespace vkreel::trim {

void RangeSet::add(ByteRange range) {
  if (range.size == 0) return;
  uint64_t start = range.offset;
  uint64_t end = range.end();
  for (auto run = ends_.lower_bound(start); run != ends_.end() && run->second <= end; run = ends_.erase(run)) {
    start = std::min(start, run->second);
    end = std::max(end, run->first);
  }
  ends_[end] = start;
}

void RangeSet::addUnlessIn(ByteRange range, const RangeSet& other) {
  uint64_t at = range.offset;
  for (const ByteRange& hole : other.within(range)) {
    add({at, hole.offset - at});
    at = hole.end();
  }
  add({at, range.end() - at});
}

bool RangeSet::overlaps(ByteRange range) const {
  const auto run = ends_.upper_bound(range.offset);
  return range.size != 0 && run != ends_.end() && run->second < range.end();
}

std::vector<ByteRange> RangeSet::within(ByteRange range) const {
  std::vector<ByteRange> parts;
  if (range.size == 0) return parts;
  for (auto run = ends_.upper_bound(range.offset); run != ends_.end() && run->second < range.end(); ++run) {
    parts.push_back(intersect(between(run->second, run->first), range));
  }
  return parts;
}

}  // namespace vkreel::trim
