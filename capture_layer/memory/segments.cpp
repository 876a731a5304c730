#include "capture_layer/memory/segments.h"

#include "format/numbers.h"

namespace vkreel::layer {
namespace {

constexpr uint64_t kBlock = 32 << 10;
// Scanning this many bytes' pages costs about as much as one more system call.
constexpr uint64_t kHostGap = 2 << 20;
// What the device writes in between must not be watched needlessly. It is more than a page, so no page is scanned
// twice.
constexpr uint64_t kFetchGap = 64 << 10;

}  // namespace

void Segments::summarize(ByteRange range) {
  if (range.size == 0) return;
  blocks_.resize(std::max(blocks_.size(), static_cast<size_t>(divideRoundingUp(range.end(), kBlock))));
  for (uint64_t start = range.offset / kBlock * kBlock; start < range.end(); start += kBlock) {
    ByteRange fetched;
    Block block;
    forEach({start, kBlock}, [&](ByteRange part, const Segment& segment) {
      if (segment.needsFetch) fetched = hull(fetched, part);
      block.hasRetired = block.hasRetired || segment.isRetired();
      block.concernsHost = block.concernsHost || segment.concernsHost();
    });
    block.offset = static_cast<uint16_t>(fetched.offset % kBlock);
    block.size = static_cast<uint16_t>(fetched.size);
    if (std::exchange(blocks_[static_cast<size_t>(start / kBlock)], block) != block) isOutlineStale_ = true;
  }
}

const Segments::Outline& Segments::outline() {
  if (!std::exchange(isOutlineStale_, false)) return outline_;
  outline_ = {};
  for (uint64_t start = 0; const Block& block : blocks_) {
    if (block.concernsHost) appendJoined(outline_.concernsHost, {start, kBlock}, kHostGap);
    if (block.size != 0) appendJoined(outline_.needsFetch, {start + block.offset, block.size}, kFetchGap);
    if (block.hasRetired) appendJoined(outline_.retired, {start + block.offset, block.size});
    start += kBlock;
  }
  return outline_;
}

}  // namespace vkreel::layer
