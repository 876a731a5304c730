// Memory for things that all die together, such as the draws of one pass. Addresses never move, and no destructor runs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

#include "softdevice/common/prefetch.h"

namespace vkreel::soft {

class Arena {
 public:
  static constexpr size_t kAlignment = 64;

  // Uninitialised room for `count` objects.
  template <class T>
  T* allocate(size_t count = 1) {
    static_assert(std::is_trivially_destructible_v<T>);
    const size_t lines = (count * sizeof(T) + kAlignment - 1) / kAlignment;
    while (current_ < blocks_.size() && used_ + lines > blocks_[current_].size) {
      ++current_;
      used_ = 0;
    }
    if (current_ == blocks_.size()) {
      const size_t size = std::max(lines, kBlockLines);
      blocks_.push_back({std::make_unique_for_overwrite<Line[]>(size), size});
    }
    used_ += lines;
    total_ += lines;
    return reinterpret_cast<T*>(blocks_[current_].lines.get() + used_ - lines);
  }

  template <class T>
  T* copy(const T& value) {
    return new (allocate<T>()) T(value);
  }

  // For memory that other threads have read since its last use: asks for the `bytes` that come after the next
  // `skipped`.
  void prefetchAhead(size_t skipped, size_t bytes) const {
    if (current_ < blocks_.size() && used_ + (skipped + bytes) / kAlignment <= blocks_[current_].size)
      prefetchToWrite(blocks_[current_].lines.get() + used_ + skipped / kAlignment, bytes);
  }

  // Forgets the contents and keeps the memory.
  void reset() { current_ = used_ = total_ = 0; }
  size_t bytesUsed() const { return total_ * kAlignment; }

 private:
  struct alignas(kAlignment) Line {
    std::byte bytes[kAlignment];
  };
  struct Block {
    std::unique_ptr<Line[]> lines;
    size_t size;
  };
  static constexpr size_t kBlockLines = 4096;

  std::vector<Block> blocks_;
  size_t current_ = 0;
  size_t used_ = 0;  // lines of the current block
  size_t total_ = 0;
};

}  // namespace vkreel::soft
