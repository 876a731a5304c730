#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <span>
#include <string_view>
#include <utility>

namespace vkreel {

using Bytes = std::span<const uint8_t>;

inline Bytes asBytes(std::string_view text) { return {reinterpret_cast<const uint8_t*>(text.data()), text.size()}; }
inline std::string_view asText(Bytes bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }

template <class T>
T load(const void* from) {
  T value;
  std::memcpy(static_cast<void*>(&value), from, sizeof(T));  // NOLINT(bugprone-sizeof-expression)
  return value;
}

template <class T>
void store(void* to, T value) {
  std::memcpy(to, static_cast<const void*>(&value), sizeof(T));  // NOLINT(bugprone-sizeof-expression)
}

// A growing array of bytes that, unlike a vector, hands out its spare room uninitialised.
class ByteBuffer {
 public:
  ByteBuffer() = default;
  ByteBuffer(ByteBuffer&& other) noexcept { *this = std::move(other); }
  ByteBuffer& operator=(ByteBuffer&& other) noexcept {
    std::swap(begin_, other.begin_);
    std::swap(end_, other.end_);
    std::swap(limit_, other.limit_);
    return *this;
  }
  ~ByteBuffer() { std::free(begin_); }

  uint8_t* data() { return begin_; }
  size_t size() const { return static_cast<size_t>(end_ - begin_); }
  size_t capacity() const { return static_cast<size_t>(limit_ - begin_); }
  bool empty() const { return end_ == begin_; }
  Bytes bytes() const { return {begin_, end_}; }

  // Makes room for `count` more bytes and returns where they go; commit() then says where they ended.
  uint8_t* reserve(size_t count) {
    if (static_cast<size_t>(limit_ - end_) < count) [[unlikely]] {
      grow(count);
    }
    return end_;
  }
  void commit(uint8_t* end) { end_ = end; }

  void append(Bytes more) {
    if (more.empty()) return;
    std::memcpy(reserve(more.size()), more.data(), more.size());
    end_ += more.size();
  }
  void truncate(size_t newSize) { end_ = begin_ + newSize; }
  void clear() { end_ = begin_; }
  void dropFront(size_t count);

 private:
  void grow(size_t count);

  uint8_t* begin_ = nullptr;
  uint8_t* end_ = nullptr;
  uint8_t* limit_ = nullptr;
};

}  // namespace vkreel
