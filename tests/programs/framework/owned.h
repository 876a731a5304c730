#pragma once

#include <functional>
#include <utility>

namespace vkreel::programs {

// A handle together with the call that destroys it.
template <class Handle>
class Owned {
 public:
  Owned() = default;
  Owned(Handle handle, std::function<void(Handle)> destroy) : handle_(handle), destroy_(std::move(destroy)) {}
  Owned(Owned&& other) noexcept { *this = std::move(other); }
  Owned& operator=(Owned&& other) noexcept {
    reset();
    handle_ = std::exchange(other.handle_, Handle{});
    destroy_ = std::move(other.destroy_);
    return *this;
  }
  ~Owned() { reset(); }

  void reset() {
    if (handle_ != Handle{}) destroy_(std::exchange(handle_, Handle{}));
  }

  operator Handle() const { return handle_; }
  Handle get() const { return handle_; }
  // For parameters that take an array of one.
  const Handle* pointer() const { return &handle_; }

 private:
  Handle handle_{};
  std::function<void(Handle)> destroy_;
};

}  // namespace vkreel::programs
