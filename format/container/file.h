#pragma once

#include <string>

#include "format/wire/byte_buffer.h"

namespace vkreel {

// An open file descriptor, read and written at explicit offsets.
class File {
 public:
  File() = default;
  // Adds O_CLOEXEC. On failure the result is not open, and errno says why.
  File(const std::string& path, int flags);
  explicit File(int descriptor) : descriptor_(descriptor) {}
  File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~File() { close(); }

  bool isOpen() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }
  void close();

  uint64_t size() const;
  // Fewer than `size` bytes only at the end of the file. Throws Error if the system fails.
  size_t readAt(uint64_t offset, void* to, size_t size) const;

  // These return 0 or an errno value. Writing past RLIMIT_FSIZE gives EFBIG without the signal that would end a game.
  [[nodiscard]] int writeAt(uint64_t offset, Bytes bytes, Bytes more = {}) const;
  [[nodiscard]] int truncate(uint64_t size) const;

  // Takes the advisory lock that marks a trace as being written. False if another process has it.
  bool tryLock() const;

 private:
  int descriptor_ = -1;
};

}  // namespace vkreel
