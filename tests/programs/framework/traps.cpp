#include "tests/programs/framework/traps.h"

#include <sys/mman.h>

#include <cstring>

#include "tests/programs/framework/checks.h"

namespace vkreel::programs {

FencedBytes::FencedBytes(size_t size) {
  const size_t usable = (size + kPageBytes - 1) / kPageBytes * kPageBytes;
  void* pages = mmap(nullptr, usable + kPageBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  require(pages != MAP_FAILED && mprotect(pages, usable, PROT_READ | PROT_WRITE) == 0, "to map pages");
  pages_ = {pages, [usable](void* dying) { munmap(dying, usable + kPageBytes); }};
  bytes_ = {static_cast<std::byte*>(pages) + usable - size, size};
}

void FencedBytes::put(size_t offset, const void* source, size_t size) const {
  std::memcpy(bytes_.data() + offset, source, size);
}

void FencedBytes::spoil() const { std::memset(bytes_.data(), 0xa5, bytes_.size()); }

}  // namespace vkreel::programs
