#pragma once

#include <algorithm>
#include <atomic>

#include "format/limits.h"

namespace vkreel::playback {

// One allocation's share of the total that all live objects of the class `Owner` have in this process.
template <class Owner>
class MemoryShare {
 public:
  // Throws Error if the total would pass limits::kAllocation.
  explicit MemoryShare(uint64_t bytes) : bytes_(std::max(bytes, kLeast)) {
    limits::kAllocation.check(bytes_);
    limits::kAllocation.check(total_ + bytes_);
    total_ += bytes_;
  }
  MemoryShare(const MemoryShare&) = delete;
  MemoryShare& operator=(const MemoryShare&) = delete;
  ~MemoryShare() { total_ -= bytes_; }

 private:
  static constexpr uint64_t kLeast = 16 << 10;  // so that the number of allocations is bounded too
  static inline std::atomic<uint64_t> total_ = 0;

  uint64_t bytes_;
};

}  // namespace vkreel::playback
