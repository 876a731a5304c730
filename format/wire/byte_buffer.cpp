#include "format/wire/byte_buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace vkreel {
namespace {

// Faulting a chunk in page by page takes longer than encoding the calls that fill it.
void* allocate(size_t size) {
  constexpr size_t kHugePage = 2 << 20;
  if (size < kHugePage) return std::malloc(size);
  void* start = nullptr;
  if (::posix_memalign(&start, kHugePage, size) != 0) return nullptr;
  ::madvise(start, size, MADV_HUGEPAGE);
  return start;
}

// The advice takes in the allocator's header, because the kernel moves a mapping without a copy only while it is whole.
void* reallocate(void* old, size_t size) {
  constexpr size_t kLarge = 16 << 20;
  constexpr uintptr_t kPage = 4096;
  auto* start = static_cast<uint8_t*>(std::realloc(old, size));
  if (start && size >= kLarge) {
    const size_t header = reinterpret_cast<uintptr_t>(start) % kPage;
    ::madvise(start - header, header + size, MADV_HUGEPAGE);
  }
  return start;
}

}  // namespace

void ByteBuffer::dropFront(size_t count) {
  if (count == 0) return;
  std::memmove(begin_, begin_ + count, size() - count);
  end_ -= count;
}

void ByteBuffer::grow(size_t count) {
  const size_t used = size();
  if (count > SIZE_MAX / 2 - used) throw std::bad_alloc();
  const size_t newCapacity = std::max({used + count, 2 * capacity(), size_t{256}});
  auto* grown = static_cast<uint8_t*>(begin_ ? reallocate(begin_, newCapacity) : allocate(newCapacity));
  if (!grown) throw std::bad_alloc();
  begin_ = grown;
  end_ = grown + used;
  limit_ = grown + newCapacity;
}

}  // namespace vkreel
