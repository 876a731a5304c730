#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <memory>
#include <new>

namespace vkreel::layer {

inline constexpr uint64_t kPageSize = 4096;

inline uint64_t roundDownToPage(uint64_t value) { return value & ~(kPageSize - 1); }
inline uint64_t roundUpToPage(uint64_t value) { return roundDownToPage(value + kPageSize - 1); }

// Zeroed pages that take no memory until they are touched. Throws std::bad_alloc.
inline std::shared_ptr<uint8_t> mapAnonymous(uint64_t size) {
  const auto length = static_cast<size_t>(size);
  if (length != size) throw std::bad_alloc();
  void* pages = ::mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  // With huge pages one written byte would look like two written megabytes.
  ::madvise(pages, length, MADV_NOHUGEPAGE);
  return {static_cast<uint8_t*>(pages), [length](uint8_t* start) { ::munmap(start, length); }};
}

}  // namespace vkreel::layer
