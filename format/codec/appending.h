#pragma once

#include <vector>

namespace vkreel {

// For a vector that another core has read since it was last filled.
template <class T>
void prefetchForAppending(const std::vector<T>& items) {
  constexpr size_t kAhead = 512 / sizeof(T) + 1;
  if (items.capacity() - items.size() > kAhead) __builtin_prefetch(items.data() + items.size() + kAhead, 1);
}

}  // namespace vkreel
