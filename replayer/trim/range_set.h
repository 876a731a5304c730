#pragma once

#include <map>

#include "format/container/record.h"

namespace vkreel::trim {

// Up to the largest offset, however large `size` is.
inline ByteRange rangeFrom(uint64_t offset, uint64_t size = UINT64_MAX) {
  return {offset, std::min(size, UINT64_MAX - offset)};
}

// A set of bytes, or of anything else that can be numbered.
class RangeSet {
 public:
  void add(ByteRange range);
  // Adds the part of `range` that `other` lacks.
  void addUnlessIn(ByteRange range, const RangeSet& other);

  bool isEmpty() const { return ends_.empty(); }
  bool overlaps(ByteRange range) const;
  // What it has of `range`, ascending.
  std::vector<ByteRange> within(ByteRange range) const;

 private:
  std::map<uint64_t, uint64_t> ends_;  // the start of each run, by its end. Runs do not touch.
};

}  // namespace vkreel::trim
