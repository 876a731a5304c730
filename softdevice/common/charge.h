// Counts what a program makes the devices of this process allocate, before it is allocated.
#pragma once

#include <cstdint>
#include <utility>

namespace vkreel::soft {

// Objects are written when they are made. Device memory costs nothing until it is used, so only the user bounds it.
inline constexpr uint64_t kMaxObjectBytes = uint64_t{4} << 30;

// For objects and device memory together; 0 is no limit.
void limitTotalMemory(uint64_t bytes);

// Some bytes that count until it is destroyed. Whatever adds to them throws an Error rather than pass a limit.
class Charge {
 public:
  enum Kind : uint8_t { kObject, kDeviceMemory };

  Charge() = default;
  explicit Charge(uint64_t bytes, Kind kind = kObject) : kind_(kind) { add(bytes); }
  Charge(const Charge& other) : Charge(other.bytes_, other.kind_) {}
  Charge(Charge&& other) noexcept : bytes_(std::exchange(other.bytes_, 0)), kind_(other.kind_) {}
  Charge& operator=(Charge other) noexcept {
    std::swap(bytes_, other.bytes_);
    std::swap(kind_, other.kind_);
    return *this;
  }
  ~Charge() {
    if (bytes_ != 0) refund();
  }

  void add(uint64_t bytes);

 private:
  void refund() const;

  uint64_t bytes_ = 0;
  Kind kind_ = kObject;
};

}  // namespace vkreel::soft
