#include "softdevice/shader/address_space.h"

#include <mutex>

#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"

namespace vkreel::soft {

template <class Visit>
bool AddressSpace::anyOverlapping(uint64_t first, uint64_t last, const Visit& visit) const {
  for (auto at = std::make_reverse_iterator(ranges_.upper_bound({last, UINTPTR_MAX})); at != ranges_.rend(); ++at) {
    const uint64_t start = at->first.first;
    if (start < first && first - start >= largest_) break;
    if ((start >= first || first - start < at->second.size) && visit(start, at->second)) return true;
  }
  return false;
}

uint64_t AddressSpace::reserve(const void* owner, uint64_t wanted, uint64_t size) {
  constexpr uint64_t kGap = 65536;  // so that running off one buffer does not land in the next
  const std::lock_guard lock(mutex_);
  uint64_t address = wanted;
  while (address == 0) {
    if (!anyOverlapping(next_, next_ + size, [](uint64_t, const Range&) { return true; })) address = next_;
    next_ += roundUp(size, kGap) + kGap;
  }
  ranges_[keyOf(owner, address)] = {.size = size, .owner = owner};
  largest_ = std::max(largest_, size);
  return address;
}

void AddressSpace::bind(const void* owner, uint64_t address, uint8_t* memory) {
  const std::lock_guard lock(mutex_);
  Range& bound = ranges_.at(keyOf(owner, address));
  bound.memory = memory;
  bound.order = ++binds_;
  anyOverlapping(address, address + bound.size - 1, [&](uint64_t, const Range& other) {
    if (&other != &bound) other.overlaps = bound.overlaps = true;
    return false;
  });
}

void AddressSpace::release(const void* owner, uint64_t address) {
  const std::lock_guard lock(mutex_);
  ranges_.erase(keyOf(owner, address));
}

bool AddressSpace::withOwner(uint64_t address, const std::function<bool(const void*)>& accept) const {
  const std::shared_lock lock(mutex_);
  return anyOverlapping(address, address,
                        [&](uint64_t, const Range& range) { return range.memory != nullptr && accept(range.owner); });
}

uint8_t* AddressSpace::translate(const AddressSpace* space, uint64_t address, uint32_t* size) noexcept {
  const std::shared_lock lock(space->mutex_);
  uint8_t* memory = nullptr;
  uint64_t newest = 0;
  *size = 0;
  space->anyOverlapping(address, address, [&](uint64_t start, const Range& range) {
    if (range.memory == nullptr) return false;
    uint8_t* here = range.memory + (address - start);
    if (here != memory) {
      if (range.order < newest) return false;
      memory = here;
      *size = 0;
    }
    newest = std::max(newest, range.order);
    *size = std::max<uint32_t>(*size, range.size - (address - start));
    return !range.overlaps;
  });
  return memory;
}

}  // namespace vkreel::soft
