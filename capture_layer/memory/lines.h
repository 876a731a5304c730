// Comparing memory in lines of up to 64 bytes, with one bit for each byte.
#pragma once

#include <emmintrin.h>

#include <bit>

#include "capture_layer/memory/mapping.h"
#include "capture_layer/memory/ranges.h"

namespace vkreel::layer {

inline constexpr uint64_t kLineSize = 64;

inline uint64_t allBytesOf(uint64_t lineSize) {
  return lineSize == kLineSize ? ~uint64_t{0} : (uint64_t{1} << lineSize) - 1;
}

inline uint64_t differingBytes(const uint8_t* a, const uint8_t* b, uint64_t size) {
  uint64_t mask = 0;
  if (size < kLineSize) {
    for (unsigned i = 0; i < size; ++i) mask |= uint64_t{a[i] != b[i]} << i;
    return mask;
  }
  for (unsigned i = 0; i < kLineSize; i += 16) {
    const __m128i equal = _mm_cmpeq_epi8(load<__m128i>(a + i), load<__m128i>(b + i));
    mask |= static_cast<uint64_t>(_mm_movemask_epi8(equal)) << i;
  }
  return ~mask;
}

inline void copyLine(uint8_t* to, const uint8_t* from, uint64_t size) {
  // The constant size lets the compiler do without a call.
  size == kLineSize ? std::memcpy(to, from, kLineSize) : std::memcpy(to, from, static_cast<size_t>(size));
}

// Another thread may be writing `live`. The next comparison finds whatever this reading misses.
inline void takeAsReference(const uint8_t* live, uint8_t* reference, ByteRange range) {
  std::memcpy(reference + range.offset, live + range.offset, static_cast<size_t>(range.size));
}

// Stores only the masked bytes: somebody else may be writing the others.
inline void copyMasked(uint8_t* to, const uint8_t* from, uint64_t mask, uint64_t size) {
  if (mask == allBytesOf(size)) return copyLine(to, from, size);
  for (; mask != 0; mask &= mask - 1) to[std::countr_zero(mask)] = from[std::countr_zero(mask)];
}

// Calls `visit(part)` for each page's part of the range in which `live` differs from `reference`.
template <class Visit>
void forEachChangedPage(const uint8_t* live, const uint8_t* reference, ByteRange range, Visit visit) {
  for (uint64_t at = range.offset; at < range.end();) {
    const ByteRange part = between(at, std::min(range.end(), roundDownToPage(at) + kPageSize));
    at = part.end();
    // The processor's own prefetching stops at a page's end.
    for (uint64_t ahead = at; ahead < std::min(range.end(), at + 8 * kLineSize); ahead += kLineSize) {
      __builtin_prefetch(live + ahead);
      __builtin_prefetch(reference + ahead);
    }
    if (std::memcmp(live + part.offset, reference + part.offset, static_cast<size_t>(part.size)) != 0) visit(part);
  }
}

// Calls `visit(line, bytes, mask)` for each line in which `live` differs from `reference`, then brings `reference` up
// to date. `bytes` is one reading of the line, which another thread may be changing.
template <class Visit>
void forEachChangedLine(const uint8_t* live, uint8_t* reference, ByteRange range, Visit visit) {
  forEachChangedPage(live, reference, range, [&](ByteRange page) {
    for (uint64_t at = page.offset; at < page.end();) {
      const ByteRange line = between(at, std::min(page.end(), at / kLineSize * kLineSize + kLineSize));
      uint8_t bytes[kLineSize];
      copyLine(bytes, live + at, line.size);
      if (const uint64_t mask = differingBytes(bytes, reference + at, line.size)) {
        visit(line, bytes, mask);
        copyLine(reference + at, bytes, line.size);
      }
      at = line.end();
    }
  });
}

}  // namespace vkreel::layer
