#include "format/codec/arena.h"

#include <cstring>
#include <utility>

#include "format/limits.h"

namespace vkreel {
namespace {

constexpr size_t kBlockSize = 64 << 10;
constexpr size_t kAlignment = 8;

}  // namespace

void* Arena::allocate(size_t count, size_t elementSize) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, elementSize, &bytes) || bytes > SIZE_MAX - size_)
    limits::kDecodedSize.refuse(UINT64_MAX);
  limits::kDecodedSize.check(size_ + bytes);
  bytes = (bytes + 2 * kAlignment - 1) / kAlignment * kAlignment;
  size_ += bytes;
  uint8_t* start = nullptr;
  if (bytes > kBlockSize / 4) {
    start = oversized_.emplace_back(std::make_unique<uint8_t[]>(bytes)).get();
  } else {
    if (bytes > static_cast<size_t>(end_ - at_)) nextBlock();
    start = std::exchange(at_, at_ + bytes);
  }
  std::memcpy(start + kAlignment - sizeof count, &count, sizeof count);
  return start + kAlignment;
}

void Arena::nextBlock() {
  if (blocksInUse_ == blocks_.size()) blocks_.push_back(std::make_unique_for_overwrite<uint8_t[]>(kBlockSize));
  at_ = blocks_[blocksInUse_++].get();
  end_ = at_ + kBlockSize;
  std::memset(at_, 0, kBlockSize);
}

void Arena::reset() {
  oversized_.clear();
  size_ = 0;
  // Some owners reset after every call, which uses a hundredth of a block.
  if (blocksInUse_ == 1) {
    std::memset(blocks_[0].get(), 0, static_cast<size_t>(at_ - blocks_[0].get()));
    at_ = blocks_[0].get();
    return;
  }
  blocksInUse_ = 0;
  at_ = end_ = nullptr;
}

}  // namespace vkreel
