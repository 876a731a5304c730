// Addresses that crash whoever reads more than the specification allows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "tests/programs/framework/owned.h"

namespace vkreel::programs {

inline constexpr size_t kPageBytes = 4096;

// Converts to any pointer or handle. The address lies in the second page, which Linux never maps.
struct Garbage {
  template <class T>
  operator T*() const {
    return reinterpret_cast<T*>(kPageBytes + 0xad0);
  }
  operator uint64_t() const { return kPageBytes + 0xad0; }  // most handles, in a 32-bit program
};
inline constexpr Garbage kGarbage;

// Zeroed bytes whose last one is followed by a page that cannot be read. A whole number of pages starts on a page.
class FencedBytes {
 public:
  explicit FencedBytes(size_t size);

  std::byte* data() const { return bytes_.data(); }
  std::byte* fence() const { return bytes_.data() + bytes_.size(); }
  void put(size_t offset, const void* source, size_t size) const;
  // Fills the bytes with a value that is neither null nor an address.
  void spoil() const;

 private:
  Owned<void*> pages_;
  std::span<std::byte> bytes_;
};

}  // namespace vkreel::programs
