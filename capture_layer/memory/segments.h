#pragma once

#include <map>

#include "capture_layer/memory/ranges.h"

namespace vkreel::layer {

// What a resource means for the memory under it.
enum class Access : uint8_t {
  DeviceReads,   // a buffer or linear image that only the host can change
  DeviceWrites,  // one that either side can change
  Opaque,        // an optimal image, whose bytes mean nothing to the host
};

// A stretch of an allocation whose bytes are all in the same situation.
struct Segment {
  uint32_t resources[3] = {};  // by Access
  // The reference copy holds what the device's memory, and a replay's, hold here, but for `needsFetch`.
  bool isKnown = false;
  bool needsFetch = false;      // the device may have written since the last comparison
  bool holdsImageData = false;  // an optimal image lies here, and the device has run since it was bound

  uint32_t& count(Access access) { return resources[static_cast<size_t>(access)]; }
  bool has(Access access) const { return resources[static_cast<size_t>(access)] != 0; }
  bool concernsHost() const { return has(Access::DeviceReads) || has(Access::DeviceWrites); }
  bool isDeviceWritable() const { return has(Access::DeviceWrites) || (concernsHost() && has(Access::Opaque)); }
  // Its resources are gone, and one more fetch gets the last that the device wrote.
  bool isRetired() const { return needsFetch && !isDeviceWritable(); }
  bool operator==(const Segment&) const = default;
};

// An allocation, cut into segments. Neighbours that are alike are one.
class Segments {
 public:
  explicit Segments(uint64_t size) : size_(size), byOffset_{{0, {}}} {}

  // `visit(ByteRange, const Segment&)`, for the parts that lie within the range.
  template <class Visit>
  void forEach(ByteRange range, Visit visit) const {
    range = intersect(range, {0, size_});
    if (range.size == 0) return;
    for (auto at = std::prev(byOffset_.upper_bound(range.offset)); at != byOffset_.end() && at->first < range.end();
         ++at) {
      visit(intersect(rangeOf(at), range), at->second);
    }
  }

  // `change(ByteRange, Segment&)`, likewise.
  template <class Change>
  void update(ByteRange range, Change change) {
    range = intersect(range, {0, size_});
    if (range.size == 0) return;
    const auto first = splitAt(range.offset);
    const auto last = splitAt(range.end());
    ByteRange changed;
    for (auto at = first; at != last; ++at) {
      const Segment before = at->second;
      change(rangeOf(at), at->second);
      if (before.needsFetch != at->second.needsFetch || before.isRetired() != at->second.isRetired() || before.concernsHost() != at->second.concernsHost()) {
        changed = hull(changed, rangeOf(at));
      }
    }
    auto at = first == byOffset_.begin() ? std::next(first) : first;
    while (at != byOffset_.end() && at->first <= range.end()) {
      at = at->second == std::prev(at)->second ? byOffset_.erase(at) : std::next(at);
    }
    summarize(changed);
  }

  // `visit(ByteRange, bool hasRetired)`, in order, for ranges that hold all that needs fetching and little else.
  // A game has thousands of small buffers, which take too long to walk through after every wait.
  template <class Visit>
  void forEachToFetch(ByteRange range, Visit visit) const {
    for (uint64_t i = range.offset / kBlock; i < blocks_.size() && i * kBlock < range.end(); ++i) {
      const Block& block = blocks_[static_cast<size_t>(i)];
      if (block.size == 0) continue;
      const ByteRange part = intersect({i * kBlock + block.offset, block.size}, range);
      if (part.size != 0) visit(part, block.hasRetired);
    }
  }

  // The stretches of the range that hold all that concerns the host, joined where `gap` bytes or fewer lie between.
  std::vector<ByteRange> aroundHostResources(ByteRange range, uint64_t gap) const {
    std::vector<ByteRange> stretches;
    for (uint64_t i = range.offset / kBlock; i < blocks_.size() && i * kBlock < range.end(); ++i) {
      if (blocks_[static_cast<size_t>(i)].concernsHost) appendJoined(stretches, intersect({i * kBlock, kBlock}, range), gap);
    }
    return stretches;
  }

 private:
  using Map = std::map<uint64_t, Segment>;

  static constexpr uint64_t kBlock = 32 << 10;

  // A summary of the segments in one block of the allocation. Its range holds all that needs fetching.
  struct Block {
    uint16_t offset = 0;
    uint16_t size = 0;
    bool hasRetired = false;
    bool concernsHost = false;
  };

  void summarize(ByteRange range) {
    if (range.size == 0) return;
    blocks_.resize(std::max(blocks_.size(), static_cast<size_t>((range.end() + kBlock - 1) / kBlock)));
    for (uint64_t start = range.offset / kBlock * kBlock; start < range.end(); start += kBlock) {
      ByteRange all;
      Block block;
      forEach({start, kBlock}, [&](ByteRange part, const Segment& segment) {
        if (segment.needsFetch) all = hull(all, part);
        block.hasRetired = block.hasRetired || segment.isRetired();
        block.concernsHost = block.concernsHost || segment.concernsHost();
      });
      block.offset = static_cast<uint16_t>(all.offset % kBlock);
      block.size = static_cast<uint16_t>(all.size);
      blocks_[static_cast<size_t>(start / kBlock)] = block;
    }
  }

  ByteRange rangeOf(Map::const_iterator at) const {
    const auto next = std::next(at);
    return between(at->first, next == byOffset_.end() ? size_ : next->first);
  }

  Map::iterator splitAt(uint64_t offset) {
    if (offset == size_) return byOffset_.end();
    const auto holder = std::prev(byOffset_.upper_bound(offset));
    return byOffset_.try_emplace(holder, offset, holder->second);
  }

  uint64_t size_;
  Map byOffset_;
  std::vector<Block> blocks_;
};

}  // namespace vkreel::layer
