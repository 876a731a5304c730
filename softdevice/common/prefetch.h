// A cache line that another core has touched can take longer to get than a triangle takes to draw, so it is asked for
// early.
#pragma once

#include <cstddef>

namespace vkreel::soft {

inline constexpr size_t kCacheLineBytes = 64;

inline void prefetchToRead(const void* first, size_t bytes) {
  for (size_t offset = 0; offset < bytes; offset += kCacheLineBytes)
    __builtin_prefetch(static_cast<const char*>(first) + offset);
}

// Also takes the lines away from other cores. For plain x86-64 the compiler's own prefetch would only share them.
inline void prefetchToWrite(const void* first, size_t bytes) {
  for (size_t offset = 0; offset < bytes; offset += kCacheLineBytes)
    asm volatile("prefetchw (%0)" : : "r"(static_cast<const char*>(first) + offset));
}

}  // namespace vkreel::soft
