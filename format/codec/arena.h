#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace vkreel {

// Zeroed memory for decoded calls, all freed at once.
class Arena {
 public:
  // An array that remembers its length: see countOf(). Throws Error beyond limits::kDecodedSize.
  void* allocate(size_t count, size_t elementSize);

  template <class T>
  T* allocate(size_t count = 1) {
    return static_cast<T*>(allocate(count, sizeof(T)));
  }

  // The length of an array from allocate(); 0 for null.
  static size_t countOf(const void* array) { return array ? static_cast<const size_t*>(array)[-1] : 0; }

  size_t size() const { return size_; }

  // Frees everything, keeping the ordinary blocks for the next round.
  void reset();

 private:
  void nextBlock();

  std::vector<std::unique_ptr<uint8_t[]>> blocks_;
  std::vector<std::unique_ptr<uint8_t[]>> oversized_;
  size_t blocksInUse_ = 0;
  uint8_t* at_ = nullptr;
  uint8_t* end_ = nullptr;
  size_t size_ = 0;
};

}  // namespace vkreel
