#include "softdevice/api/ownership.h"

#include <algorithm>

#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"

namespace vkreel::soft {
namespace {

size_t offsetFor(size_t alignment) { return roundUp(sizeof(ObjectHeader), alignment); }

}  // namespace

void* ObjectHeader::allocate(size_t size, size_t alignment, void (*destruct)(const void*)) {
  alignment = std::max(alignment, alignof(ObjectHeader));
  Charge charge(offsetFor(alignment) + size);
  auto* room = static_cast<char*>(::operator new(offsetFor(alignment) + size, std::align_val_t{alignment}));
  room += offsetFor(alignment);
  new (&of(room)) ObjectHeader{destruct, std::move(charge), static_cast<uint32_t>(alignment)};
  return room;
}

void ObjectHeader::deallocate(const void* object) {
  const size_t alignment = of(object).alignment;
  of(object).~ObjectHeader();
  ::operator delete(static_cast<char*>(const_cast<void*>(object)) - offsetFor(alignment), std::align_val_t{alignment});
}

void release(const void* object) {
  if (object == nullptr || ObjectHeader::of(object).holds.fetch_sub(1, std::memory_order_acq_rel) != 1) return;
  ObjectHeader::of(object).destruct(object);
  ObjectHeader::deallocate(object);
}

}  // namespace vkreel::soft
