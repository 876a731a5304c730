#pragma once

#include <algorithm>
#include <vector>

#include "format/container/record.h"

namespace vkreel::layer {

using vkreel::intersect;

inline std::vector<ByteRange> intersect(const std::vector<ByteRange>& ranges, ByteRange window) {
  std::vector<ByteRange> parts;
  for (const ByteRange& range : ranges) {
    if (const ByteRange part = intersect(range, window); part.size != 0) parts.push_back(part);
  }
  return parts;
}

// The smallest range that holds both.
inline ByteRange hull(ByteRange a, ByteRange b) {
  if (a.size == 0 || b.size == 0) return a.size == 0 ? b : a;
  return between(std::min(a.offset, b.offset), std::max(a.end(), b.end()));
}

// Appends a range, joining it to the last one if no more than `gap` bytes lie between them.
inline void appendJoined(std::vector<ByteRange>& ranges, ByteRange range, uint64_t gap = 0) {
  if (range.size == 0) return;
  if (ranges.empty() || ranges.back().end() + gap < range.offset) return ranges.push_back(range);
  ranges.back() = hull(ranges.back(), range);
}

}  // namespace vkreel::layer
