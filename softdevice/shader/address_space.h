// Buffer device addresses. They are virtual, so a buffer can have the address that it had on any other device, and a
// shader cannot make up one that reaches the driver's own memory.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <shared_mutex>
#include <span>

namespace vkreel::soft {

class AddressSpace {
 public:
  // Takes the `wanted` address, or picks one if that is 0. Ranges may overlap: as one, where they are bound to
  // the same bytes, and else the one that was bound last counts.
  uint64_t reserve(const void* owner, uint64_t wanted, uint64_t size);
  void bind(const void* owner, uint64_t address, uint8_t* memory);
  void release(const void* owner, uint64_t address);

  // Whether `accept` takes the owner of some range that has memory at `address`. None is released meanwhile.
  bool withOwner(uint64_t address, const std::function<bool(const void*)>& accept) const;
  // The memory at `address`, with the bytes from there to the end of its buffer in `size`: 0 if there is no buffer.
  static uint8_t* translate(const AddressSpace* space, uint64_t address, uint32_t* size) noexcept;

 private:
  struct Range {
    uint64_t size = 0;
    uint8_t* memory = nullptr;
    const void* owner = nullptr;
    uint64_t order = 0;             // of binding
    mutable bool overlaps = false;  // or did
  };
  using Key = std::pair<uint64_t, uintptr_t>;
  static Key keyOf(const void* owner, uint64_t address) { return {address, reinterpret_cast<uintptr_t>(owner)}; }
  // Visits the ranges that share a byte with [first, last], from the highest down, until `visit` returns true.
  template <class Visit>
  bool anyOverlapping(uint64_t first, uint64_t last, const Visit& visit) const;

  mutable std::shared_mutex mutex_;
  std::map<Key, Range> ranges_;
  uint64_t largest_ = 0;
  uint64_t binds_ = 0;
  uint64_t next_ = uint64_t{0x7e} << 56;  // above what GPUs hand out, so as not to be in the way of a replay
};

}  // namespace vkreel::soft
