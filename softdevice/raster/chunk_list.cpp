#include "softdevice/raster/chunk_list.h"

#include <utility>

namespace vkreel::soft {
namespace {

// A chunk of at least this many primitives ends with its draw, so that a small pass still has several.
constexpr uint32_t kSmallChunkPrimitives = 128;
constexpr size_t kMaxChunksAtOnce = 16;

}  // namespace

ChunkList::ChunkList() : chunks_(size_t{kMaxLoads} * (kMaxSegmentPrimitives / kSmallChunkPrimitives)) {}

void ChunkList::add(const Segment& segment) {
  const Draw& draw = *segment.draw;
  if (std::exchange(lastDraw_, &draw) != &draw && primitivesInChunk_ >= kSmallChunkPrimitives) close();
  amplifies_ |= draw.stages != nullptr;
  open_.push_back(segment);
  const uint32_t primitives = segment.primitiveCount * draw.linkage->weight;
  primitivesInChunk_ += primitives;
  primitivesInLoad_ += primitives;
  if (primitivesInLoad_ < kMaxSegmentPrimitives) return;
  close();
  ++loads_;
  primitivesInLoad_ = 0;
}

void ChunkList::close() {
  if (open_.empty()) return;
  auto* copy = memory_.allocate<Segment>(open_.size());
  chunks_[closed_++] = {copy, std::uninitialized_copy(open_.begin(), open_.end(), copy)};
  open_.clear();
  primitivesInChunk_ = 0;
}

bool ChunkList::release() {
  if (std::exchange(lastReleased_, closed_) == closed_) return false;
  // There is no telling how much memory one chunk takes, if a shader makes its primitives.
  mostAtOnce_.store(amplifies_ ? 1 : kMaxChunksAtOnce, std::memory_order_relaxed);
  released_.store(closed_, std::memory_order_release);
  return true;
}

ChunkList::Range ChunkList::take(size_t threads) {
  for (size_t first = taken_, end = released_; first < end;) {
    const size_t count = std::clamp<size_t>((end - first) / (4 * threads), 1, mostAtOnce_);
    if (taken_.compare_exchange_weak(first, first + count)) return {first, first + count};
  }
  return {};
}

void ChunkList::clear() {
  memory_.reset();
  lastDraw_ = nullptr;
  taken_ = released_ = closed_ = lastReleased_ = 0;
  loads_ = primitivesInLoad_ = 0;
  amplifies_ = false;
}

}  // namespace vkreel::soft
