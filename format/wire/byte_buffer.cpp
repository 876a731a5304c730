#include "format/wire/byte_buffer.h"

#include <algorithm>
#include <new>

namespace vkreel {

void ByteBuffer::dropFront(size_t count) {
  if (count == 0) return;
  std::memmove(begin_, begin_ + count, size() - count);
  end_ -= count;
}

void ByteBuffer::grow(size_t count) {
  const size_t used = size();
  if (count > SIZE_MAX / 2 - used) throw std::bad_alloc();
  const size_t newCapacity = std::max({used + count, 2 * capacity(), size_t{256}});
  auto* grown = static_cast<uint8_t*>(std::realloc(begin_, newCapacity));
  if (!grown) throw std::bad_alloc();
  begin_ = grown;
  end_ = grown + used;
  limit_ = grown + newCapacity;
}

}  // namespace vkreel
